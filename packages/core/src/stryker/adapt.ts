// Lets a plugin that was written for StrykerJS run unchanged.
import type { Checker, FaultlineOptions, PluginDescriptor } from '@faultline/api';
import { optionsError } from '@faultline/plugin-kit';
import { override, type Values } from '../options/json-schema.js';
import { adaptReporter, type StrykerReporter } from './reporter.js';
import { strykerMutant } from './shapes.js';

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
  { kind, name }: PluginDescriptor,
  options: FaultlineOptions,
  build: (tokens: Values) => Promise<unknown>,
): Promise<unknown> {
  if (kind === 'TestRunner') {
    throw optionsError(
      `The test runner "${name}" was written for StrykerJS, and cannot run Faultline's trials. ` +
        'Use --testRunner command, with the test command in --commandRunner.command.',
    );
  }
  const fileDescriptions: Values = {};
  const plugin = await build({ options: override(DEFAULTS, options), fileDescriptions });
  if (kind === 'Reporter') return adaptReporter(plugin as StrykerReporter, options);
  return kind === 'Checker' ? adaptChecker(plugin as Checker, options.root) : plugin;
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
