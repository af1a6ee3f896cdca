// The run's end of an executor: cuts the mutants into batches, and takes in the workers' verdicts.
import type { Batch, BatchResult } from '@faultline/api';
import { optionsError } from '@faultline/plugin-kit';
import type { Baseline } from '../engine/baseline/baseline.js';
import type { Engine, JudgementListener } from '../engine/engine.js';
import { isInert } from '../project/inputs/kinds.js';
import type { Snapshot } from '../project/inputs/snapshot.js';
import { sumColdFiles } from '../report/details.js';
import type { Setup } from '../setup.js';
import { isJudgement, type Judgement, stillHolds } from '../engine/judgement.js';
import type { Planned } from '../engine/plan.js';
import { fullRun } from '../engine/selection.js';
import {
  checkedOutFiles,
  fingerprintOf,
  type Hints,
  learnOfUnsteadyTests,
  type BatchOutcome,
  unsteadyTestsOf,
} from './protocol.js';

/** Enough batches for workers to share evenly, each short enough to lose and long enough to pay for its start. */
const FEWEST_BATCHES = 16;
const LONGEST_BATCH_MS = 10_000;
const MOST_MUTANTS = 200;

interface Context extends Setup {
  snapshot: Snapshot;
  signal: AbortSignal;
}

/** Stands in for the engine's `judge`. */
export class Dispatcher {
  coldFiles: BatchOutcome['coldFiles'] = [];

  constructor(
    private readonly context: Context,
    private readonly engine: Engine,
    private readonly baseline: Baseline,
    private readonly sourceDigest: string,
  ) {}

  async judge(planned: readonly Planned[], { onJudgement, onRetracted }: JudgementListener): Promise<void> {
    const { options, plugins, snapshot, signal } = this.context;
    const executor = await plugins.create('Executor', options.executor!);
    const fingerprint = fingerprintOf(options, snapshot, this.sourceDigest);
    const judgements = new Map<string, Judgement>();
    for (let open = planned; open.length > 0;) {
      const batches = batchesOf(open, this.#hints());
      const waiting = new Map(batches.map((batch) => [batch.id, batch]));
      const onResult = ({ batchId, outcome }: BatchResult): void => {
        const batch = waiting.get(batchId);
        if (!waiting.delete(batchId)) return;
        for (const judgement of this.#takeIn(batch!, outcome as BatchOutcome)) {
          judgements.set(judgement.mutantId, judgement);
          onJudgement(judgement);
        }
      };
      const known = new Map(this.baseline.units.map((unit) => [unit, this.engine.factsOf(unit)]));
      await executor.execute({ fingerprint, batches, onResult, signal });
      signal.throwIfAborted();
      if (waiting.size > 0) throw new Error(`The ${options.executor} executor left ${waiting.size} batches undone.`);
      // One worker may have believed a test that another has found to be unsteady.
      open = planned.filter((one) => {
        const judgement = judgements.get(one.mutant.id)!;
        return (
          stillHolds(judgement, one, (unit) => known.get(unit)!) && !stillHolds(judgement, one, this.engine.factsOf)
        );
      });
      for (const { mutant } of open) onRetracted?.(mutant.id);
    }
  }

  #hints(): Hints {
    const { options, snapshot } = this.context;
    const covered = new Set(checkedOutFiles(snapshot));
    const read = new Set(this.baseline.units.flatMap(({ inputs }) => inputs));
    // What `buildCommand` makes is made anew in each mirror.
    const names = snapshot.names.filter((name) => read.has(name) && !covered.has(name) && !isInert(name));
    return {
      unsteadyTests: unsteadyTestsOf(this.engine, this.baseline),
      tracksInputs: options.incremental,
      inputs: Object.fromEntries(options.buildCommand ? [] : names.map((name) => [name, snapshot.digestOf(name)!])),
    };
  }

  #takeIn({ id, mutantIds }: Batch, outcome: BatchOutcome): Judgement[] {
    const judgements = Array.isArray(outcome?.judgements) ? outcome.judgements.filter(isJudgement) : [];
    const ids = new Set(judgements.map(({ mutantId }) => mutantId));
    if (judgements.length !== mutantIds.length || !mutantIds.every((mutantId) => ids.has(mutantId)))
      throw optionsError(`The result of batch ${id} is not that of its mutants. Check what else uses the queue.`);
    const { counts, work } = this.engine.tally;
    for (const key of Object.keys(counts) as (keyof typeof counts)[]) counts[key] += outcome.trials[key];
    for (const key of Object.keys(work) as (keyof typeof work)[]) work[key] += outcome.work[key];
    this.coldFiles = sumColdFiles([...this.coldFiles, ...outcome.coldFiles]);
    learnOfUnsteadyTests(this.engine, this.baseline, outcome.unsteadyTests);
    return judgements;
  }
}

/** A batch holds neighbouring mutants with the same likeliest test file, so that a worker opens few. */
function batchesOf(planned: readonly Planned[], hints: Hints): Batch[] {
  const costOf = ({ routes }: Planned): number => 1 + fullRun(routes[0]!).costMs;
  const unitOf = ({ routes }: Planned): string => routes[0]!.unit.name;
  const limitMs = Math.min(LONGEST_BATCH_MS, planned.reduce((sum, one) => sum + costOf(one), 0) / FEWEST_BATCHES);
  const batches: Batch[] = [];
  let last = { unit: '', costMs: Infinity, mutantIds: [] as string[] };
  for (const entry of planned.toSorted((a, b) => unitOf(a).localeCompare(unitOf(b), 'en'))) {
    if (last.unit !== unitOf(entry) || last.costMs >= limitMs || last.mutantIds.length >= MOST_MUTANTS) {
      last = { unit: unitOf(entry), costMs: 0, mutantIds: [] };
      batches.push({ id: String(batches.length + 1), mutantIds: last.mutantIds, hints });
    }
    last.costMs += costOf(entry);
    last.mutantIds.push(entry.mutant.id);
  }
  return batches;
}
