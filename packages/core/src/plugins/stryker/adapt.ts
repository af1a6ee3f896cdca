// Lets a plugin that was written for StrykerJS run unchanged.
import path from 'node:path';
import type { Checker, PluginDescriptor } from '@faultline/api';
import { optionsError } from '@faultline/plugin-kit';
import { override, type Values } from '../../support/json-schema.js';
import type { CreationContext } from '../context.js';
import { adaptReporter, type StrykerReporter } from './reporter.js';
import { strykerLocation, strykerMutant } from './shapes.js';

/** Options that a plugin may count on StrykerJS to have filled in. */
const DEFAULTS: Values = {
  mutate: [],
  appendPlugins: [],
  inPlace: false,
  symlinkNodeModules: true,
  tempDirName: '.stryker-tmp',
  tsconfigFile: 'tsconfig.json',
  warnings: true,
  commandRunner: { command: 'npm test' },
  clearTextReporter: {},
  dashboard: {},
  eventReporter: { baseDir: 'reports/mutation/events' },
  htmlReporter: { fileName: 'reports/mutation/mutation.html' },
  jsonReporter: { fileName: 'reports/mutation/mutation.json' },
};

/** `build` makes the plugin, with these tokens beside or in place of ours. */
export async function adaptStrykerPlugin(
  descriptor: PluginDescriptor,
  context: CreationContext,
  build: (tokens: Values) => Promise<unknown>,
): Promise<unknown> {
  const { options } = context;
  const { kind, name } = descriptor;
  if (kind === 'TestRunner') {
    throw optionsError(
      `The test runner "${name}" was written for StrykerJS, and cannot run Faultline's trials. ` +
        'Use --testRunner command, with the test command in --commandRunner.command.',
    );
  }
  const maker =
    'value' in descriptor ? undefined : 'factory' in descriptor ? descriptor.factory : descriptor.injectableClass;
  const wantsFiles = maker?.inject?.some((token) => /^(fileDescriptions|\$injector)$/.test(token));
  const fileDescriptions = wantsFiles ? await describeFiles(context) : {};
  const plugin = await build({ options: override(DEFAULTS, options), fileDescriptions });
  if (kind === 'Reporter') return adaptReporter(plugin as StrykerReporter, options);
  return kind === 'Checker' ? adaptChecker(plugin as Checker, options.root) : plugin;
}

/** By absolute name, the files to mutate: whole, or in ranges. */
async function describeFiles({ options, listSources }: CreationContext): Promise<Values> {
  const sources = await listSources();
  return Object.fromEntries(
    sources.map(({ name, ranges }) => [
      path.resolve(options.root, name),
      { mutate: ranges?.map(strykerLocation) ?? true },
    ]),
  );
}

function adaptChecker(checker: Checker, root: string): Checker {
  const adapted: Checker = {
    init: async () => checker.init?.(),
    check: (mutants) => checker.check(mutants.map((mutant) => strykerMutant(mutant, root))),
    dispose: () => checker.dispose?.(),
  };
  if (checker.group) adapted.group = (mutants) => checker.group!(mutants.map((mutant) => strykerMutant(mutant, root)));
  return adapted;
}
