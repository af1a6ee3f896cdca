// What the project's plain Mocha run would do, with Faultline's options laid over it.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type { FaultlineOptions } from '@faultline/api';
import { findTestFiles, type ProjectPackage, relativeName, testScript, type TestScript } from '@faultline/plugin-kit';
import { internalsOf, type ParsedOptions } from './mocha-internals.js';
import type { MochaOptions } from './options.js';

export interface MochaConfig {
  /** For Mocha's constructor. */
  settings: Record<string, unknown>;
  /** The modules of `--require`: a path where one could be found, else the name as given. */
  requires: string[];
  nodeArgs: string[];
  listTestFiles(): string[];
}

export function readConfig(mocha: ProjectPackage, options: FaultlineOptions): MochaConfig {
  const { root, testFiles } = options;
  const { spec, ...given } = (options.mochaOptions ?? {}) as MochaOptions;
  const script = scriptOf(options);
  Object.assign(process.env, script.env);
  const internals = internalsOf(mocha);
  const parsed = internals.loadOptions([...without(script.args, given), ...toArguments(given)]);
  return {
    settings: camelCased(parsed),
    requires: (parsed.require ?? []).map((name) => locate(name, root)),
    nodeArgs: [...script.nodeArgs, ...internals.nodeFlagsOf(parsed)],
    listTestFiles() {
      const chosen = testFiles.length > 0 ? findTestFiles(root, testFiles) : spec;
      if (chosen?.length === 0) return [];
      const defaults = { ignore: [], file: [], extension: ['js', 'cjs', 'mjs'] };
      const specs = chosen ?? (parsed._.length > 0 ? parsed._ : ['./test']);
      const files = internals.collectFiles({ ...defaults, ...parsed, spec: specs });
      return [...new Set(files.map((file) => relativeName(root, file)))];
    },
  };
}

/** ts-mocha is Mocha with ts-node, and with a few flags of its own. */
function scriptOf(options: FaultlineOptions): TestScript {
  const plain = testScript(options, 'mocha');
  const script = plain.isFound ? plain : testScript(options, 'ts-mocha');
  if (plain.isFound || !script.isFound) return script;
  const env = { ...script.env };
  const args = ['--require=ts-node/register/transpile-only'];
  for (let at = 0; at < script.args.length; at++) {
    const word = script.args[at]!;
    if (word === '-p' || word === '--project') env.TS_NODE_PROJECT = script.args[++at] ?? '';
    else if (word === '--paths') args.splice(1, 0, '--require=tsconfig-paths/register');
    else if (word !== '--type-check') args.push(word);
  }
  return { ...script, args, env };
}

/** Leaves out the flags that an option replaces. Lists add up, as they do between Mocha's own sources. */
function without(args: string[], given: MochaOptions): string[] {
  const replaced = [
    ...(given.config || given['no-config'] ? ['--config', '--no-config'] : []),
    ...(given.package || given['no-package'] ? ['--package', '--no-package'] : []),
    ...(given.grep ? ['--grep', '-g', '--fgrep', '-f'] : []),
    ...(given.ui ? ['--ui', '-u'] : []),
  ];
  const takesValue = (word = ''): boolean => replaced.includes(word) && !word.startsWith('--no-');
  return args.filter((word, at) => !replaced.includes(word.split('=')[0]!) && !takesValue(args[at - 1]));
}

function toArguments(given: object): string[] {
  return Object.entries(given)
    .filter(([name]) => !name.endsWith('opts'))
    .flatMap(([name, values]) =>
      [values].flat().flatMap((value) => (value === true ? `--${name}` : value ? `--${name}=${value}` : [])),
    );
}

function camelCased(parsed: ParsedOptions): Record<string, unknown> {
  const entries = Object.entries(parsed).map(([name, value]) => [
    name.replace(/-(.)/g, (_, c) => c.toUpperCase()),
    value,
  ]);
  return Object.fromEntries(entries);
}

function locate(name: string, root: string): string {
  const file = path.resolve(root, name);
  try {
    const isFile = fs.existsSync(file) || fs.existsSync(`${file}.js`);
    return createRequire(path.join(root, 'package.json')).resolve(isFile ? file : name);
  } catch {
    return name;
  }
}
