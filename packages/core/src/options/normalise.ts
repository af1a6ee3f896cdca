// Gives core's valid options the one form that the rest of a run relies on.
import type { FaultlineOptions } from '@faultline/api';
import { withDefaults, type Values } from '../support/json-schema.js';
import { processorsAtHand } from '../support/processors.js';
import { coreSchema } from './schema.js';
import type { Problem } from './validate.js';

export function normalise(values: Values, places: Pick<FaultlineOptions, 'root' | 'configFile'>): FaultlineOptions {
  const { appendPlugins = [], ...rest } = withDefaults(values, coreSchema);
  const options = { ...rest, ...places } as FaultlineOptions;
  options.plugins = [...options.plugins, ...(appendPlugins as string[])];
  if (typeof values.concurrency === 'string') {
    options.concurrency = Math.max(1, Math.round((parseInt(values.concurrency) * processorsAtHand()) / 100));
  }
  if (options.mutantsFile)
    options.mutantSources = [...new Set([...((values.mutantSources as string[]) ?? []), 'mutants-file'])];
  for (const name of ['reporters', 'checkers', 'ignorers'] as const) options[name] = [...new Set(options[name])];
  options.testFiles = options.testFiles.map(withForwardSlashes);

  // A limit that was given moves the default of the other out of its way.
  const { thresholds } = options;
  const given = (values.thresholds ?? {}) as Values;
  if (given.high === undefined) thresholds.high = Math.max(thresholds.high, thresholds.low);
  if (given.low === undefined) thresholds.low = Math.min(thresholds.high, thresholds.low);
  return options;
}

/** A backslash parts folders, unless the glob escapes a pair of brackets with it. */
export function withForwardSlashes(glob: string): string {
  return glob.replace(/\\[\])}]/.test(glob) ? /\\(?![[\](){}])/g : /\\/g, '/');
}

/** What a schema cannot see, since it lies between two values. */
export function conflictsIn(options: FaultlineOptions): Problem[] {
  const { thresholds, shard, history, maxScoreDrop, mutantSources } = options;
  const [index = 1, count = 1] = shard?.split('/').map(Number) ?? [];
  const rules: [option: string, isBroken: boolean, message: string][] = [
    [
      'thresholds',
      thresholds.high < thresholds.low,
      `"thresholds.high" (${thresholds.high}) must not be below "thresholds.low" (${thresholds.low}).`,
    ],
    [
      'shard',
      index < 1 || index > count,
      `"shard" is ${shard}, but shards count from 1 up to their number, as in 1/4 to 4/4.`,
    ],
    [
      'maxScoreDrop',
      maxScoreDrop !== undefined && !history,
      '"maxScoreDrop" needs "history", the file of earlier scores.',
    ],
    [
      'changedLinesOnly',
      Boolean(options.changedLinesOnly) && !options.since,
      '"changedLinesOnly" needs "since", the ref to compare with.',
    ],
    ['mutantSources', !mutantSources.length, '"mutantSources" is empty. Name at least one, such as "builtin".'],
  ];
  return rules.filter(([, isBroken]) => isBroken).map(([option, , message]) => ({ option, unknown: false, message }));
}
