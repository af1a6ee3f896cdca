// What every stage of a run can use, from its start to its end.
import type { AcceptedMutant, FaultlineConfig } from '@faultline/api';
import { Snapshot } from '../project/inputs/snapshot.js';
import { Reporters } from '../report/reporters.js';
import { Stopwatch } from '../report/stopwatch.js';
import { readHistory } from '../report/trend/history.js';
import { readAccepted } from '../selection/accepted/file.js';
import { Journal } from '../selection/journal.js';
import { setUp, type Setup } from '../setup.js';

export interface Run extends Setup {
  readonly reporters: Reporters;
  readonly stopwatch: Stopwatch;
  readonly snapshot: Snapshot;
  readonly journal: Journal;
  readonly accepted: readonly AcceptedMutant[];
  readonly signal: AbortSignal;
}

export async function openRun(
  config: FaultlineConfig,
  signal: AbortSignal = new AbortController().signal,
): Promise<Run> {
  const stopwatch = new Stopwatch();
  const setup = await setUp(config, 'run');
  const { options } = setup;
  try {
    // A history that cannot be added to is better refused now than after the run.
    if (options.history) readHistory(options);
    const accepted = readAccepted(options);
    const snapshot = new Snapshot(options);
    const journal = new Journal(options, snapshot, setup.getLogger('journal'));
    return { ...setup, stopwatch, snapshot, journal, accepted, signal, reporters: await Reporters.create(setup) };
  } catch (error) {
    await setup.dispose();
    throw error;
  }
}

export async function closeRun({ journal, reporters, dispose }: Run): Promise<void> {
  journal.close();
  await Promise.resolve(reporters.wrapUp()).finally(dispose);
}
