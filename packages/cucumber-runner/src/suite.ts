// The project's Cucumber, its config and its scenarios, as `cucumber-js` would find them.
import path from 'node:path';
import { Writable } from 'node:stream';
import type * as Api from '@cucumber/cucumber/api';
import type { FaultlineOptions, TestInfo } from '@faultline/api';
import {
  findTestFiles,
  messageOf,
  optionsError,
  type ProjectPackage,
  relativeName,
  testsError,
} from '@faultline/plugin-kit';
import { testId } from '@faultline/runtime';
import type { CucumberOptions } from './options.js';

const CONFIG_FILES = ['js', 'cjs', 'mjs', 'ts', 'cts', 'mts', 'json', 'yaml', 'yml'].map((type) => `cucumber.${type}`);

/** The two parts of Cucumber that it does not promise to keep. */
interface Internals {
  ArgvParser: { parse(argv: string[]): { options: { config?: string; profile?: string[] }; configuration: object } };
  resolvePaths(logger: object, cwd: string, sources: object, support: object): Promise<SupportPaths>;
}

type SupportPaths = Record<'requirePaths' | 'importPaths', string[]>;

export interface Suite {
  api: typeof Api;
  config: Api.IRunConfiguration;
  environment: Api.IRunEnvironment;
  forcesExit: boolean;
  configFiles: string[];
  support: SupportPaths & Record<'requireModules' | 'loaders', string[]>;
  /** In the order of a plain run. */
  scenarios: TestInfo[];
}

/** The arguments for `cucumber-js`: the test script's, then those that the options stand for. */
export function argumentsOf(options: FaultlineOptions, scriptArgs: string[]): string[] {
  const { profile, tags = [], features = [] } = (options.cucumber ?? {}) as CucumberOptions;
  return [
    ...scriptArgs,
    ...(profile ? ['--profile', profile] : []),
    ...tags.flatMap((tag) => ['--tags', tag]),
    ...features,
  ];
}

export function findInternals({ require }: ProjectPackage): Internals | undefined {
  try {
    const found = { ...require('./lib/configuration'), ...require('./lib/paths') } as Partial<Internals>;
    return found.ArgvParser && found.resolvePaths && (found as Internals);
  } catch {
    return undefined;
  }
}

export async function readSuite(
  cucumber: ProjectPackage,
  internals: Internals,
  { root, testFiles }: FaultlineOptions,
  args: string[],
): Promise<Suite> {
  const api = cucumber.require('@cucumber/cucumber/api') as typeof Api;
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() }).setMaxListeners(0);
  const environment = { cwd: root, stdout: nowhere, stderr: nowhere };
  const { options, configuration: provided } = internals.ArgvParser.parse(['node', 'cucumber-js', ...args]);
  const { runConfiguration: config, useConfiguration } = await api
    .loadConfiguration({ file: options.config, profiles: options.profile, provided }, environment)
    .catch((error: unknown) => {
      throw optionsError(`Cucumber cannot load its config: ${messageOf(error)}\nCheck that \`cucumber-js\` works.`);
    });
  // Trials must agree on one order.
  if (config.sources.order === 'random') config.sources.order = 'defined';
  const coordinates = { requireModules: [], requirePaths: [], importPaths: [], loaders: [], ...config.support };
  const { requirePaths, importPaths } = await internals.resolvePaths(
    { debug() {}, warn() {} },
    root,
    config.sources,
    coordinates,
  );

  const {
    plan,
    errors: [error],
  } = await api.loadSources(config.sources, environment).catch((error: unknown) => {
    throw optionsError(`Cucumber cannot choose its scenarios: ${messageOf(error)}`);
  });
  if (error) throw testsError(`Cucumber cannot parse ${error.uri}: ${error.message}`);
  const chosen = testFiles.length > 0 ? new Set(findTestFiles(root, testFiles)) : undefined;
  const counts = new Map<string, number>();
  const scenarios = plan.flatMap(({ name, uri, location: { line } }) => {
    const file = relativeName(root, uri);
    const index = counts.get(file) ?? 0;
    counts.set(file, index + 1);
    return chosen?.has(file) === false ? [] : { id: testId(file, index), name, file, line };
  });
  return {
    api,
    config,
    environment,
    forcesExit: useConfiguration.forceExit,
    configFiles: (options.config ? [options.config] : CONFIG_FILES).map((name) => path.resolve(root, name)),
    support: { ...coordinates, requirePaths, importPaths },
    scenarios,
  };
}
