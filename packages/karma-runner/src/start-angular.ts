// Starts Karma's server by way of `ng test`, which builds the application and then asks us for Karma's config.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { findProjectPackage, optionsError, requireProjectPackage } from '@faultline/plugin-kit';
import type { KarmaConfig } from './karma-types.js';
import type { Invocation } from './start-karma.js';
import type { TakeOver } from './take-over.js';

const WEBPACK_BUILDER = '@angular-devkit/build-angular';
const OUR_FLAGS = ['progress', 'watch', 'karma-config', 'code-coverage', 'reporters'];
const KEPT_OUTPUT = 2000;

type Configure = (config: KarmaConfig) => unknown;
type Cli = (invocation: { cliArgs: string[] }) => Promise<number>;

/** Rejects when the command has ended, which it should not do by itself. */
export async function startAngular(
  root: string,
  { configFile, overrides }: Invocation,
  testArguments: Record<string, string> = {},
  takeOver: TakeOver,
): Promise<never> {
  const require = createRequire(path.join(root, 'package.json'));
  const configure: Configure = async (config) => {
    if (configFile) await defaultOf<Configure>(require(configFile))(config);
    else config.set(builtInConfig(root, require));
    config.set({ ...overrides, ...takeOver.settings });
    config.basePath = path.resolve(configFile ? path.dirname(configFile) : root, config.basePath);
    takeOver.apply(config);
  };
  const relay = path.join(os.tmpdir(), 'karma.conf.cjs');
  fs.writeFileSync(relay, 'module.exports = (config) => module.exports.configure(config);\n');
  Object.assign(require(relay) as object, { configure });

  process.env.NG_CLI_ANALYTICS = 'false';
  const cli = defaultOf<Cli>(requireProjectPackage(root, '@angular/cli').require('./'));
  const ours = ['--progress=false', '--watch=false', '--code-coverage=false', `--karma-config=${relay}`];
  const output = keepErrorOutput();
  await cli({ cliArgs: ['test', ...ours, ...flagsOf(testArguments)] });
  throw takeOver.explain(`ng test ended before it ran any test:\n${output()}`, 'Check that it works by itself.');
}

/** What the Angular CLI uses in a workspace with no config file for Karma. */
function builtInConfig(root: string, require: NodeJS.Require): object {
  const builder = findProjectPackage(root, WEBPACK_BUILDER) ? [WEBPACK_BUILDER] : [];
  const plugins = ['karma-jasmine', 'karma-chrome-launcher', ...builder.map((name) => `${name}/plugins/karma`)];
  return { frameworks: ['jasmine', ...builder], plugins: plugins.map((name) => require(name) as object) };
}

function flagsOf(testArguments: Record<string, string>): string[] {
  return Object.entries(testArguments).flatMap(([key, value]) => {
    if (key.trim().startsWith('-'))
      throw optionsError(`"karma.ngConfig.testArguments" has the key "${key}". Write it without the dashes in front.`);
    const name = key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    return OUR_FLAGS.includes(name) ? [] : [`--${name}=${value}`];
  });
}

/** The CLI says why it failed only on standard error, which nobody sees of a worker. */
function keepErrorOutput(): () => string {
  let output = '';
  const write = process.stderr.write.bind(process.stderr) as (...args: unknown[]) => boolean;
  process.stderr.write = (...args: unknown[]): boolean => {
    output = (output + String(args[0])).slice(-KEPT_OUTPUT);
    return write(...args);
  };
  return () => output.trim().replace(/\.$/, '');
}

function defaultOf<Value>(exported: unknown): Value {
  return ((exported as { default?: unknown }).default ?? exported) as Value;
}
