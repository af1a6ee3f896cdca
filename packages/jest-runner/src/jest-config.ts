// What the project's plain Jest run would be set to, with the `jest` option laid over it.
import fs from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { FaultlineOptions } from '@faultline/api';
import { isUserError, messageOf, optionsError, type ProjectPackage } from '@faultline/plugin-kit';
import bridge from './bridge.cjs';
import type { JestPackages, Jests } from './jest-packages.js';
import { asAtHome, patternsAsAtHome } from './path-patterns.js';
import type { JestOptions } from './options.js';

/** Flags that would make a run wait, choose tests by what git says, change snapshots, or measure something else. */
const FIXED_FLAGS = {
  ci: true,
  coverage: false,
  collectCoverage: false,
  watch: false,
  watchAll: false,
  watchman: false,
  onlyChanged: false,
  onlyFailures: false,
  lastCommit: false,
  changedSince: undefined,
  changedFilesWithAncestor: false,
  updateSnapshot: false,
};

export interface JestSetting {
  options: FaultlineOptions;
  jest: JestPackages;
  /** From the test script. */
  args: string[];
  reactScripts?: ProjectPackage;
}

export interface JestConfig {
  globalConfig: Jests;
  projects: Jests[];
}

export async function readConfig(setting: JestSetting): Promise<JestConfig> {
  try {
    const { options, jest } = setting;
    const argv = { ...(await parseArguments(setting)), ...FIXED_FLAGS };
    const { configFile, config } = (options.jest ?? {}) as JestOptions;
    if (configFile !== undefined && !fs.existsSync(configFile))
      throw optionsError(`"jest.configFile" names ${configFile}, which does not exist.`);
    argv.config = configFile ?? argv.config;
    if (setting.reactScripts || Object.keys(config ?? {}).length > 0) {
      const merged = merge(await baseConfig(setting, argv.config), config, options.root);
      bridge.plugged = (): object => merged;
      argv.config = bridge.file;
    }
    const { globalConfig, configs } = await jest.load('jest-config').readConfigs(argv, argv.projects ?? [options.root]);
    const projects = (configs as Jests[]).filter(({ displayName }) => {
      const name: unknown = displayName?.name;
      return (argv.selectProjects?.includes(name) ?? true) && !argv.ignoreProjects?.includes(name);
    });
    return { globalConfig, projects: projects.map((project) => forTrials(project, setting)) };
  } catch (error) {
    if (isUserError(error)) throw error;
    throw optionsError(`Jest cannot read its config: ${stripVTControlCharacters(messageOf(error)).trim()}`);
  }
}

async function parseArguments({ jest, args }: JestSetting): Promise<Jests> {
  if (args.length === 0) return { $0: 'jest', _: [] };
  // Jest 30 exports the parser. Before, it is in `run`, and before that in `cli`.
  const home = ['build/run.js', 'build/cli/index.js'].find((file) => fs.existsSync(path.join(jest.cli.folder, file)));
  return jest.cli.require(`./${home ?? ''}`).buildArgv(args);
}

async function baseConfig({ jest, options, reactScripts }: JestSetting, file: string | undefined): Promise<Jests> {
  if (reactScripts) {
    reactScripts.require('./config/env');
    const create = reactScripts.require('./scripts/utils/createJestConfig');
    return create((name: string) => path.resolve(reactScripts.folder, name), options.root, false);
  }
  const { readInitialOptions } = jest.load('jest-config');
  if (readInitialOptions) return (await readInitialOptions(file)).config;
  const part = (name: string): Jests => jest.load(path.join(jest.resolve('jest-config'), '..', name)).default;
  return part('readConfigFileAndSetRootDir')(part('resolveConfigPath')(file ?? options.root, options.root));
}

/** The result is read as if from another folder, so no `rootDir` may be left relative to the config's own. */
function merge(base: Jests, given: Jests, root: string): object {
  const rootDir = path.resolve(root, given?.rootDir ?? base.rootDir ?? '.');
  const merged = { ...base, ...given, rootDir };
  const anchored = (project: Jests): unknown =>
    typeof project === 'string'
      ? project
      : { ...project, rootDir: path.resolve(rootDir, project.rootDir?.replace('<rootDir>', '.') ?? '.') };
  return merged.projects ? { ...merged, projects: merged.projects.map(anchored) } : merged;
}

function forTrials(project: Jests, { jest, options }: JestSetting): Jests {
  const skipsTypes = (file: string): boolean => options.disableTypeChecks !== false && /[\\/]ts-jest[\\/]/.test(file);
  return {
    ...project,
    ...patternsAsAtHome(project, options),
    // One inside the project would be emptied with each repair of the mirror, or lead into the user's node_modules.
    cacheDirectory: jest.load('jest-config').defaults.cacheDirectory,
    detectLeaks: false,
    transform: (project.transform as [string, string, object?][]).map(([pattern, file, settings]) => [
      asAtHome(pattern, options),
      file,
      skipsTypes(file) ? { ...settings, diagnostics: false } : (settings ?? {}),
    ]),
  };
}
