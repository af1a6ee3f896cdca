// Finds out what a step's program gets. Where the text does not say, the real shell and the real wrappers do, by
// starting a stand-in for the program.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { lineOf, literalWord, pathFor } from './line.js';
import type { Step, TestCommand } from './types.js';

const STAND_IN = fileURLToPath(new URL('../../dist/script/stand-in.cjs', import.meta.url));
const LONGEST_WAIT_MS = 120_000;
const SHOWN_OUTPUT = 500;
/** Every shell sets these anew. */
const OF_THE_SHELL = /^(_|SHLVL|PWD|OLDPWD)$/;

/**
 * `root` is the project in a mirror, since a wrapper may write files. If the stand-in is never started, the command is
 * what the text says, and `failure` holds the end of the output.
 */
export function resolveStep(step: Step, root: string, outer: NodeJS.ProcessEnv): TestCommand & { failure?: string } {
  const written = { words: step.words.map(({ value }) => value), env: step.env };
  if (step.isLiteral) return written;
  const temp = fs.mkdtempSync(path.join(os.tmpdir(), 'faultline-script-'));
  try {
    const answerFile = path.join(temp, 'answer.json');
    const words = [...[...starterIn(temp), process.execPath, STAND_IN, answerFile].map(literalWord), ...step.words];
    const env: NodeJS.ProcessEnv = { ...outer, ...pathFor(path.join(root, step.folder), outer), PWD: root };
    const { stdout, stderr, error } = spawnSync(lineOf({ ...step, words }), {
      ...{ cwd: root, env, shell: true, timeout: LONGEST_WAIT_MS },
      encoding: 'utf8',
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    if (!fs.existsSync(answerFile))
      return { ...written, failure: (error?.message ?? stdout + stderr).trim().slice(-SHOWN_OUTPUT) };
    const seen = JSON.parse(fs.readFileSync(answerFile, 'utf8')) as TestCommand;
    const changed = Object.entries(seen.env).filter(([name, value]) => value !== env[name] && !OF_THE_SHELL.test(name));
    return { words: seen.words, env: Object.fromEntries(changed) };
  } finally {
    fs.rmSync(temp, { recursive: true, force: true });
  }
}

/** Keeps the stand-in from loading what NODE_OPTIONS names, which may be the project's code. */
function starterIn(folder: string): string[] {
  if (process.platform === 'win32') return [];
  const file = path.join(folder, 'stand-in.sh');
  fs.writeFileSync(file, 'FAULTLINE_NODE_OPTIONS="$NODE_OPTIONS" NODE_OPTIONS= exec "$@"\n');
  return ['/bin/sh', file];
}
