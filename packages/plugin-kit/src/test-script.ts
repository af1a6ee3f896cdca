// Reads how the project's own test script starts a framework, so that tests see the same flags and environment.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type { FaultlineOptions } from '@faultline/api';
import type { ParseEntry } from 'shell-quote';

export interface TestScript {
  /** The framework's own arguments, with globs expanded where the shell would. */
  args: string[];
  /** Flags for Node: those before the framework's path, and those in NODE_OPTIONS. */
  nodeArgs: string[];
  env: Record<string, string>;
}

const require = createRequire(import.meta.url);
const DEEPEST_CHAIN = 5;

/**
 * Finds the command that runs `binary`, following `npm run` chains. Once a project has a config file, that file says
 * how tests run: then only the script's environment and experimental Node flags apply, unless `testScript` names it.
 */
export function testScript(
  options: Pick<FaultlineOptions, 'root' | 'configFile' | 'testScript'>,
  binary: string,
  isMatch: (args: string[]) => boolean = () => true,
): TestScript {
  const found = options.testScript === false ? [] : commandsOf(options.root, options.testScript ?? 'test', 0);
  const program = new RegExp(`(^|[\\\\/])_?${binary}(\\.[cm]?js)?$`);
  for (const words of found) {
    const at = words.findIndex((word, index) => program.test(word) && !/^-|=/.test(word) && words[index - 1] !== 'run');
    if (at < 0 || !isMatch(words.slice(at + 1))) continue;
    const before = words.slice(0, at);
    const assignments = before.flatMap((word) => (/^\w+=/.test(word) ? [word.split(/=(.*)/s, 2)] : []));
    const { NODE_OPTIONS = '', ...env } = Object.fromEntries(assignments) as Record<string, string>;
    const nodeFlags = before.includes('node') ? before.slice(before.indexOf('node') + 1) : [];
    const nodeArgs = [...NODE_OPTIONS.split(/\s+/).filter(Boolean), ...nodeFlags];
    if (options.testScript !== undefined || options.configFile === undefined)
      return { args: words.slice(at + 1), nodeArgs, env };
    return { args: [], nodeArgs: nodeArgs.filter((flag) => /^--experimental-(?!loader)/.test(flag)), env };
  }
  return { args: [], nodeArgs: [], env: {} };
}

/** The simple commands of a script, each as its words. */
function commandsOf(root: string, name: string, depth: number): string[][] {
  const script = depth < DEEPEST_CHAIN ? scriptsOf(root)[name] : undefined;
  if (typeof script !== 'string') return [];
  const commands: string[][] = [[]];
  for (const entry of parse(script)) {
    if (typeof entry === 'string') commands.at(-1)!.push(entry);
    else if ('pattern' in entry) commands.at(-1)!.push(...expand(root, entry.pattern));
    else commands.push([]);
  }
  return commands.flatMap((words) => {
    const at = words.findIndex((word) => /^(npm|pnpm|yarn|run-s|run-p|npm-run-all)$/.test(word));
    if (at < 0) return [words];
    const [prefix, rest] = [words.slice(0, at), words.slice(at + 1)];
    const extra = rest.includes('--') ? rest.splice(rest.indexOf('--')).slice(1) : [];
    const called = rest.flatMap((word) => commandsOf(root, word, depth + 1));
    return called.length > 0 ? called.map((inner) => [...prefix, ...inner, ...extra]) : [words];
  });
}

function parse(script: string): ParseEntry[] {
  try {
    return (require('shell-quote') as typeof import('shell-quote')).parse(script, process.env);
  } catch {
    // Shell syntax beyond simple commands: the framework's own config will have to do.
    return [];
  }
}

/** As `sh` does: `**` is no more than `*`, and a pattern that matches nothing is passed on. */
function expand(root: string, pattern: string): string[] {
  if (process.platform === 'win32' || pattern.startsWith('-')) return [pattern];
  const { globSync } = require('tinyglobby') as typeof import('tinyglobby');
  const settings = { cwd: root, onlyFiles: false, expandDirectories: false };
  const matches = globSync(pattern.replace(/\*+/g, '*'), settings).map((match) => match.replace(/\/$/, ''));
  return matches.length > 0 ? matches.sort() : [pattern];
}

function scriptsOf(root: string): Record<string, unknown> {
  try {
    const text = fs.readFileSync(path.join(root, 'package.json'), 'utf8').replace(/^\uFEFF/, '');
    return (JSON.parse(text) as { scripts?: Record<string, unknown> }).scripts ?? {};
  } catch {
    return {};
  }
}
