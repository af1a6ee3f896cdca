// Reads the flags and paths of `node --test` from the test script, which is all the config that it has.
import { createRequire } from 'node:module';
import path from 'node:path';
import type { FaultlineOptions } from '@faultline/api';
import { findProjectPackage, testScript, type TestScript } from '@faultline/plugin-kit';
import { withConfigFile } from './config-file.js';

export type Program = 'node' | 'tsx' | 'borp';

export interface CommandLine {
  program: Program;
  /** Those that bear on the outcome, each as one word. */
  flags: string[];
  /** Those of `flags` that a worker is started with. */
  workerFlags: string[];
  /** The files of `--require` and `--import` that each trial loads anew. */
  setUps: string[];
  paths: string[];
  env: Record<string, string>;
}

const TAKES_VALUE =
  /^(-[rC]|--(require|import|(experimental-)?loader|conditions|env-file(-if-exists)?|disable-warning|redirect-warnings|unhandled-rejections|dns-result-order|input-type|title|watch-path|localstorage-file|allow-fs-\w+|experimental-(default-type|specifier-resolution)|(experimental-)?test-(reporter(-destination)?|concurrency|timeout|shard|isolation|global-setup|(name|skip)-pattern|tag-filter|random-seed|rerun-failures|coverage-(in|ex)clude|coverage-(lines|branches|functions))))$/;
const BORP_TAKES_VALUE =
  /^(-[cXitpr]|--(concurrency|coverage-exclude|ignore|timeout|pattern|reporter|lines|branches|functions|statements))$/;
/** These change how a run is shown, divided or repeated, or what it writes, but not whether a test passes. */
const IRRELEVANT =
  /^--(test$|watch|inspect|(experimental-)?test-(reporter|concurrency|shard|coverage|random|rerun|update-snapshots))/;

export function readCommandLine(options: FaultlineOptions): CommandLine {
  const { root } = options;
  const scriptOf = (program: Program): TestScript =>
    testScript(options, program, (args) => program === 'borp' || (args.includes('--test') && args[0]!.startsWith('-')));
  const found = (['node', 'tsx', 'borp'] as const).map((program) => ({ program, ...scriptOf(program) }));
  const isBorp = findProjectPackage(root, 'borp') !== undefined;
  const { program, args, nodeArgs, env } = found.find(({ isFound }) => isFound) ?? found[isBorp ? 2 : 0]!;

  const joined = joinValues([...nodeArgs, ...args], program === 'borp' ? BORP_TAKES_VALUE : TAKES_VALUE);
  const words = withConfigFile(joined, root);
  const paths = words.flatMap(
    (word) => /^(?:-p|--pattern)=(.*)/s.exec(word)?.[1] ?? (word.startsWith('-') ? [] : word),
  );
  const given = program === 'borp' ? [...joinValues(nodeArgs, TAKES_VALUE), ...borpFlags(words)] : words;
  const flags = given.filter((word) => word.startsWith('-') && word !== '--' && !IRRELEVANT.test(word));
  if (program === 'tsx') adaptToTsx(flags, env);

  // Node loads every `--require` before any `--import`.
  const preloads = ['--require=', '--import='].flatMap((name) => flags.filter((flag) => flag.startsWith(name)));
  const files = preloads.map((flag) => locate(flag.replace(/^.*?=/, ''), root));
  const reloaded = preloads.filter((_, at) => path.isAbsolute(files[at]!));
  const setUps = reloaded.map((flag) => files[preloads.indexOf(flag)]!);
  const workerFlags = flags.filter((flag) => !reloaded.includes(flag) && flag !== '--test-force-exit');
  return { program, flags, workerFlags, setUps, paths, env };
}

function joinValues(args: string[], takesValue: RegExp): string[] {
  const words: string[] = [];
  const long: Record<string, string> = takesValue === TAKES_VALUE ? { '-r': '--require', '-C': '--conditions' } : {};
  for (let at = 0; at < args.length; at++) {
    const word = args[at]!;
    words.push(takesValue.test(word) || word === '--tsconfig' ? `${long[word] ?? word}=${args[++at]}` : word);
  }
  return words;
}

function borpFlags(words: string[]): string[] {
  const asNode: Record<string, string> = { '-o': '--test-only', '--only': '--test-only', '--expose-gc': '--expose-gc' };
  return words.flatMap((word) => asNode[word] ?? []);
}

function adaptToTsx(flags: string[], env: Record<string, string>): void {
  const [tsconfig] = flags.filter((flag) => flag.startsWith('--tsconfig='));
  if (tsconfig) env.TSX_TSCONFIG_PATH = tsconfig.slice('--tsconfig='.length);
  flags.splice(0, Infinity, '--import=tsx', ...flags.filter((flag) => flag !== tsconfig && flag !== '--no-cache'));
}

function locate(name: string, root: string): string {
  try {
    return createRequire(path.join(root, 'package.json')).resolve(name);
  } catch {
    return name;
  }
}
