// Finds test files as `node --test` does: by walking folders on Node 20, and by globs since.
import fs from 'node:fs';
import path from 'node:path';
import { findTestFiles, relativeName } from '@faultline/plugin-kit';
import type { CommandLine } from './command-line.js';

const { globSync } = fs as { globSync?(patterns: string[], options: object): string[] };

export function listTestFiles(root: string, { program, paths }: CommandLine): string[] {
  if (program === 'borp') return findTestFiles(root, paths.length > 0 ? paths : ['**/*.test.{js,mjs,cjs}']).sort();
  const hasTypes = program === 'tsx' || Boolean((process.features as { typescript?: unknown }).typescript);
  const standard = `**/{test,test/**/*,test-*,*[._-]test}.{js,mjs,cjs${hasTypes ? ',ts,mts,cts' : ''}}`;
  const exclude = (name: string): boolean => path.basename(name) === 'node_modules';
  const files = globSync
    ? globSync(paths.length > 0 ? paths : [standard], { cwd: root, exclude })
    : (paths.length > 0 ? paths : ['.']).flatMap((given) => expand(root, given));
  return [...new Set(files.map((file) => relativeName(root, file)))].sort();
}

function expand(root: string, given: string): string[] {
  const entry = path.resolve(root, given);
  const stats = fs.statSync(entry, { throwIfNoEntry: false });
  // A glob that the shell has left: Windows' does, and the script may be meant for a later Node.
  if (!stats) return findTestFiles(root, [given]);
  return stats.isDirectory() ? walk(entry, false) : [entry];
}

function walk(folder: string, isBelowTest: boolean): string[] {
  const inTest = isBelowTest || path.basename(folder) === 'test';
  return fs.readdirSync(folder).flatMap((name) => {
    const entry = path.join(folder, name);
    if (fs.statSync(entry, { throwIfNoEntry: false })?.isDirectory())
      return name === 'node_modules' ? [] : walk(entry, inTest);
    return (inTest ? /\.[cm]?js$/ : /^(test(-.+)?|.+[._-]test)\.[cm]?js$/).test(name) ? entry : [];
  });
}
