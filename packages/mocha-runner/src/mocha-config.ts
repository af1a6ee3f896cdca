// What the project's plain Mocha run would do, with Faultline's options laid over it.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type { FaultlineOptions } from '@faultline/api';
import { findTestFiles, type ProjectPackage, relativeName, testScript } from '@faultline/plugin-kit';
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
  const script = testScript(options, 'mocha');
  Object.assign(process.env, script.env);
  const internals = internalsOf(mocha);
  const parsed = internals.loadOptions([...script.args, ...toArguments(given)]);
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
