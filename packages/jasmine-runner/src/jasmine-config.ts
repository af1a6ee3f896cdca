// What the project's plain Jasmine run would do. Jasmine itself reads the config file and expands its globs.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type { FaultlineOptions } from '@faultline/api';
import {
  findTestFiles,
  messageOf,
  optionsError,
  type ProjectPackage,
  relativeName,
  type TestScript,
} from '@faultline/plugin-kit';
import { unwatched } from '@faultline/runtime';
import type { EnvSettings } from './jasmine-core.js';

export interface ConfigFile {
  loader?: string;
  globalSetup?(): unknown;
  globalTeardown?(): unknown;
}

export interface JasmineConfig {
  /** The config files that were read, absolute, and what the last one holds. */
  files: string[];
  given: ConfigFile;
  settings: EnvSettings;
  filter?: RegExp;
  /** The modules of `requires`, then the helpers: a path where one could be found, else the name as given. */
  setUps: string[];
  specFiles: string[];
  /** Loads a module as Jasmine does. */
  load(file: string): Promise<unknown>;
}

/** The class that the `jasmine` package exports. */
interface Jasmine {
  loader: { load(file: string): Promise<unknown> };
  specDir: string;
  specFiles: string[];
  helperFiles: string[];
  requires: string[];
  loadConfigFile(file?: string): Promise<void>;
  loadConfig(config: ConfigFile): unknown;
  /** Not in every release. Without it, the settings go straight to `env`. */
  configureEnv?(settings: EnvSettings): void;
  env: { configure(settings: EnvSettings): void };
  addMatchingSpecFiles(globs: string[]): void;
  addMatchingHelperFiles(globs: string[]): void;
}

export async function readConfig(
  from: ProjectPackage,
  options: FaultlineOptions,
  { args }: TestScript,
): Promise<JasmineConfig> {
  const { root, testFiles } = options;
  if (from.major < 3 || (from.major === 3 && parseInt(from.version.slice(2)) < 10)) {
    throw optionsError(
      `This project has Jasmine ${from.version}, and the jasmine runner needs 3.10 or later. Upgrade it, or set "testRunner" to "command".`,
    );
  }
  const flag = (name: string): string[] =>
    args.flatMap((arg) => (arg.startsWith(`--${name}=`) ? arg.slice(name.length + 3) : []));
  for (const arg of args.filter((arg) => /^\w+=/.test(arg))) {
    const [name, value] = arg.split(/=(.*)/s);
    process.env[name!] = value;
  }
  const named = (options.jasmineConfigFile as string) || (flag('config').at(-1) ?? process.env.JASMINE_CONFIG_PATH);
  const jasmine = new (from.require('./') as new (options: object) => Jasmine)({ projectBaseDir: root });
  const read = await loadConfigFile(jasmine, root, named?.replaceAll('\\', '/'));

  for (const random of flag('random')) read.settings.random = random === 'true';
  for (const seed of flag('seed')) read.settings.seed = seed;
  const globs = args.filter((arg) => !/^--|^\w+=/.test(arg));
  unwatched(() => {
    jasmine.addMatchingHelperFiles(flag('helper'));
    if (globs.length > 0) Object.assign(jasmine, { specDir: '', specFiles: [] }).addMatchingSpecFiles(globs);
  });
  const requires = [...jasmine.requires, ...flag('require')].map((name) => locate(name, root));
  const specFiles = testFiles.length > 0 ? unwatched(() => findTestFiles(root, testFiles)) : jasmine.specFiles;
  const filter = flag('filter').at(-1);
  return {
    ...read,
    filter: filter ? new RegExp(filter) : undefined,
    setUps: [...requires, ...jasmine.helperFiles.map((file) => path.resolve(file))],
    specFiles: specFiles.map((file) => relativeName(root, file)),
    load: (file) => jasmine.loader.load(file),
  };
}

async function loadConfigFile(
  jasmine: Jasmine,
  root: string,
  named: string | undefined,
): Promise<Pick<JasmineConfig, 'files' | 'given' | 'settings'>> {
  const candidates = named ? [named] : ['js', 'json', 'mjs'].map((extension) => `spec/support/jasmine.${extension}`);
  const files = candidates.map((name) => path.resolve(root, name)).filter((file) => fs.existsSync(file));
  if (named && files.length === 0)
    throw optionsError(`Cannot find Jasmine's config file ${named}. Correct "jasmineConfigFile" or the test script.`);
  const read = { files, given: {}, settings: {} };
  const loadConfig = jasmine.loadConfig.bind(jasmine);
  jasmine.loadConfig = (config): unknown => unwatched(() => loadConfig((read.given = config)));
  const keep = (settings: EnvSettings): void => void Object.assign(read.settings, settings);
  if (jasmine.configureEnv) jasmine.configureEnv = keep;
  else jasmine.env = { configure: keep };
  try {
    if (files.length > 0) await jasmine.loadConfigFile(named);
  } catch (error) {
    throw optionsError(`Jasmine cannot read its config, ${relativeName(root, files.at(-1)!)}: ${messageOf(error)}`);
  }
  return read;
}

function locate(name: string, root: string): string {
  const file = path.resolve(root, name);
  try {
    return createRequire(path.join(root, 'package.json')).resolve(
      /\.\w+$/.test(name) && fs.existsSync(file) ? file : name,
    );
  } catch {
    return name;
  }
}
