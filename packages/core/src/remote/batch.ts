// The worker's end of an executor: tests one batch after another with this machine's engine.
import type { Batch, BatchResult, FaultlineOptions } from '@faultline/api';
import { optionsError } from '@faultline/plugin-kit';
import type { Baseline } from '../engine/baseline/baseline.js';
import { oneLine } from '../support/text.js';
import type { Engine } from '../engine/engine.js';
import type { Snapshot } from '../project/inputs/snapshot.js';
import { sumColdFiles } from '../report/details.js';
import type { Judgement } from '../engine/judgement.js';
import type { Planned } from '../engine/plan.js';
import { type BatchOutcome, type Hints, learnOfUnsteadyTests, unsteadyTestsOf } from './protocol.js';

export interface Checkout {
  options: FaultlineOptions;
  snapshot: Snapshot;
  engine: Engine;
  baseline: Baseline;
  /** By mutant id. */
  planned: ReadonlyMap<string, Planned>;
}

export async function runBatch(checkout: Checkout, { id, mutantIds, hints }: Batch): Promise<BatchResult> {
  const { engine, baseline } = checkout;
  heed(checkout, hints as Hints);
  const planned = mutantIds.map((mutantId) => checkout.planned.get(mutantId) ?? unknownMutant(mutantId));
  const { tally } = engine;
  const before = structuredClone({ trials: tally.counts, work: tally.work, coldFiles: tally.coldFiles });
  const judgements = new Map<string, Judgement>();
  await engine.judge(planned, { onJudgement: (judgement) => void judgements.set(judgement.mutantId, judgement) });
  const earlierCold = before.coldFiles.map((file) => ({ ...file, trials: -file.trials }));
  const outcome: BatchOutcome = {
    judgements: [...judgements.values()],
    trials: growth(before.trials, tally.counts),
    work: growth(before.work, tally.work),
    coldFiles: sumColdFiles([...tally.coldFiles, ...earlierCold]).filter(({ trials }) => trials > 0),
    unsteadyTests: unsteadyTestsOf(engine, baseline),
  };
  return { batchId: id, outcome };
}

function heed({ options, snapshot, engine, baseline }: Checkout, { unsteadyTests, tracksInputs, inputs }: Hints): void {
  const names = new Set(snapshot.names);
  for (const [name, digest] of Object.entries(inputs)) {
    if (!names.has(name) || snapshot.digestOf(name) !== digest)
      throw optionsError(`The tests read ${oneLine(name)}, which differs from the run's. Give this checkout the same.`);
  }
  options.incremental = tracksInputs;
  learnOfUnsteadyTests(engine, baseline, unsteadyTests);
}

function unknownMutant(id: string): never {
  throw optionsError(
    `This checkout has no mutant ${oneLine(id)}. Give every machine the same mutants, for instance with "mutantsFile".`,
  );
}

function growth<Counts extends object>(before: Counts, after: Counts): Counts {
  const earlier = before as Record<string, number>;
  return Object.fromEntries(Object.entries(after).map(([key, count]) => [key, count - earlier[key]!])) as Counts;
}
