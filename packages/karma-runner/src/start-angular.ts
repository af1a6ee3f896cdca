// Starts Karma's server by way of `ng test`, which builds the application and then asks us for Karma's config.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import type { FaultlineOptions } from '@faultline/api';
import { findProjectPackage, optionsError, testScript } from '@faultline/plugin-kit';
import { angularTargets, onlyTarget, runNgTest, withoutReportFlags } from '@faultline/plugin-kit/angular';
import type { KarmaConfig } from './karma-types.js';
import type { KarmaOptions } from './options.js';
import type { Invocation } from './start-karma.js';
import type { TakeOver } from './take-over.js';

const WEBPACK_BUILDER = '@angular-devkit/build-angular';
const CONFIG_FLAG = /^--(karma|runner)-config(=|$)/;

type Configure = (config: KarmaConfig) => unknown;

/** Rejects when the command has ended, which it should not do by itself. */
export async function startAngular(
  options: FaultlineOptions,
  { configFile: given, overrides }: Invocation,
  testArguments: Record<string, string> = {},
  takeOver: TakeOver,
): Promise<never> {
  const { root } = options;
  const scriptArgs = testScript(options, 'ng', ([command]) => command === 'test').args.slice(1);
  const args = withoutReportFlags([...scriptArgs, ...flagsOf(testArguments)]);
  const target = onlyTarget(angularTargets(root, args));
  const configFile = (options.karma as KarmaOptions | undefined)?.configFile ? given : (target?.configFile ?? given);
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

  const ours = target?.isUnitTest
    ? ['--coverage=false', `--runner-config=${relay}`]
    : ['--code-coverage=false', `--karma-config=${relay}`];
  const kept = args.filter(
    (word, at) => !CONFIG_FLAG.test(word) && !/^--(karma|runner)-config$/.test(args[at - 1] ?? ''),
  );
  const all = [...kept, '--progress=false', '--watch=false', ...ours];
  const output = await runNgTest(root, all, (text) => (takeOver.builderOutput = text));
  throw takeOver.explain(`ng test ended before it ran any test:\n${output}`, 'Check that it works by itself.');
}

/** What the Angular CLI uses in a workspace with no config file for Karma. */
function builtInConfig(root: string, require: NodeJS.Require): object {
  const builder = findProjectPackage(root, WEBPACK_BUILDER) ? [WEBPACK_BUILDER] : [];
  const plugins = ['karma-jasmine', 'karma-chrome-launcher', ...builder.map((name) => `${name}/plugins/karma`)];
  return { frameworks: ['jasmine', ...builder], plugins: plugins.map((name) => require(name) as object) };
}

function flagsOf(testArguments: Record<string, string>): string[] {
  return Object.entries(testArguments).map(([key, value]) => {
    if (key.trim().startsWith('-'))
      throw optionsError(`"karma.ngConfig.testArguments" has the key "${key}". Write it without the dashes in front.`);
    const name = key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    return `--${name}=${value}`;
  });
}

function defaultOf<Value>(exported: unknown): Value {
  return ((exported as { default?: unknown }).default ?? exported) as Value;
}
