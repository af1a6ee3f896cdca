// Starts Karma's server as `karma start` would.
import fs from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import type { FaultlineOptions } from '@faultline/api';
import { messageOf, optionsError, type ProjectPackage, relativeName, testScript } from '@faultline/plugin-kit';
import type { KarmaModule } from './karma-types.js';
import type { KarmaOptions } from './options.js';
import { type TakeOver, withoutStack } from './take-over.js';

const USUAL_FILES = ['', '.config/', 'test/'].flatMap((folder) =>
  ['conf', 'config'].flatMap((kind) =>
    ['js', 'cjs', 'mjs', 'ts', 'cts', 'mts', 'coffee'].map((extension) => `${folder}karma.${kind}.${extension}`),
  ),
);

export interface Invocation {
  /** Absolute. */
  configFile: string | undefined;
  overrides: Record<string, unknown>;
}

/** Also gives this process the test script's environment. */
export function invocationOf(options: FaultlineOptions): Invocation {
  const { root } = options;
  const { configFile: chosen, config = {} } = (options.karma ?? {}) as KarmaOptions;
  const { args, env } = testScript(options, 'karma', (words) => words[0] === 'start');
  Object.assign(process.env, env);
  const { values, positionals } = parseArgs({ args, strict: false, options: { browsers: { type: 'string' } } });
  const exists = (name: string): boolean => fs.existsSync(path.resolve(root, name));
  const scripted = positionals.slice(1).find(exists);
  const name = chosen?.replaceAll('\\', '/') ?? (config.files ? undefined : (scripted ?? USUAL_FILES.find(exists)));
  if (name !== undefined && !exists(name))
    throw optionsError(`"karma.configFile" is "${chosen}", but there is no such file. Correct the path.`);
  const browsers = typeof values.browsers === 'string' ? { browsers: values.browsers.split(',') } : {};
  return { configFile: name && path.resolve(root, name), overrides: { ...browsers, ...config } };
}

/** Rejects when Karma has ended, which it should not do by itself. */
export async function startKarma(
  karma: ProjectPackage,
  root: string,
  { configFile, overrides }: Invocation,
  takeOver: TakeOver,
): Promise<never> {
  if (!configFile && !overrides.files) {
    throw optionsError(
      'Cannot find karma.conf.js in this project. Name the file in "karma.configFile", or for an Angular workspace set "karma.projectType" to "angular-cli".',
    );
  }
  const { Server, config: configs } = karma.require('./') as KarmaModule;
  const settings = { ...overrides, ...takeOver.settings };
  const config = await configs
    .parseConfig(configFile ?? null, settings, { promiseConfig: true, throwErrors: true })
    .catch((error: unknown) => {
      const name = configFile ? relativeName(root, configFile) : '"karma.config"';
      throw optionsError(`Karma cannot read ${name}: ${withoutStack(messageOf(error))}`);
    });
  if (!configFile && config.frameworks.length === 0) config.frameworks = ['jasmine'];
  takeOver.apply(config);
  await new Promise<void>((resolve) => new Server(config, resolve).start().catch(resolve));
  throw takeOver.explain('Karma could not start');
}
