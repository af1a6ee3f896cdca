// Gets each planned mutant its verdict: with no trial, from an earlier run, or from this machine's workers or others'.
import type { Baseline } from '../engine/baseline/baseline.js';
import type { Engine, JudgementListener } from '../engine/engine.js';
import { type Judgement, judgementWithoutTrial, stillHolds } from '../engine/judgement.js';
import type { Planned } from '../engine/plan.js';
import { fullRun } from '../engine/selection.js';
import { Dispatcher } from '../remote/dispatch.js';
import { floorOf, timeoutNotices, unsteadyNotices } from '../report/details.js';
import type { Results } from '../report/results.js';
import { runChecks } from '../workers/checks.js';
import type { Run } from './context.js';
import type { EarlierVerdicts } from './earlier-verdicts.js';
import type { Chosen } from './mutants.js';

type Context = Omit<Run, 'journal' | 'accepted' | 'reporters'> & { reporters: Pick<Run['reporters'], 'tell'> };
export type Earlier = Pick<EarlierVerdicts, 'recall' | 'restOf' | 'add' | 'retract'>;

export async function judgeMutants(
  run: Context,
  engine: Engine,
  baseline: Baseline,
  planned: Planned[],
  { results, details }: Pick<Chosen, 'results' | 'details'>,
  earlier: Earlier,
): Promise<void> {
  const { options, reporters, stopwatch } = run;
  const untried = new Map(planned.map((entry) => [entry, judgementWithoutTrial(entry, options)]));
  const reused = await earlier.recall(
    engine,
    baseline,
    planned.filter((entry) => !untried.get(entry)),
  );
  const settledOf = (entry: Planned): Judgement | undefined => untried.get(entry) ?? reused.get(entry);
  stopwatch.lap('baseline');
  const toDo = (entry: Planned): Planned => earlier.restOf(entry.mutant.id)?.planned ?? entry;
  const expectedMs = (entry: Planned): number => (settledOf(entry) ? 0 : 1 + fullRun(entry.routes[0]!).costMs);
  reporters.tell('onPlanReady', {
    mutants: planned.map((entry) => ({ mutant: entry.mutant, expectedMs: expectedMs(entry) })),
  });
  for (const judgement of planned.map(settledOf)) if (judgement) results.record(judgement);

  const remote = options.executor ? new Dispatcher(run, engine, baseline, details.sourceDigest) : undefined;
  const runTrials = async (isWanted: JudgementListener['isWanted']): Promise<void> => {
    const listener = { ...recorderFor(run, results, earlier), isWanted };
    for (let open = planned.filter((entry) => !settledOf(entry)); open.length > 0;) {
      await (remote ?? engine).judge(open.map(toDo), listener);
      // The trials may have shown that the killer of a reused verdict is unsteady.
      open = [...reused].flatMap(([entry, judgement]) => (stillHolds(judgement, entry, engine.factsOf) ? [] : entry));
      for (const entry of open) {
        reused.delete(entry);
        listener.onRetracted(entry.mutant.id);
      }
    }
  };
  try {
    await besideCheckers(run, planned, results, runTrials);
  } finally {
    stopwatch.lap('trials');
    const { counts, work } = engine.tally;
    Object.assign(details, {
      reused: reused.size || undefined,
      trials: counts,
      flakyTests: engine.flakyTests(baseline),
    });
    details.coldFiles = (remote ?? engine.tally).coldFiles;
    details.notices.push(
      ...engine.notices,
      ...unsteadyNotices(baseline, engine.factsOf),
      ...timeoutNotices(planned, results),
    );
    details.time = { stages: stopwatch.stages, work, floor: floorOf(planned, results), workers: engine.workers.count };
  }
}

function recorderFor(
  { signal, reporters }: Context,
  results: Results,
  earlier: Earlier,
): Required<Omit<JudgementListener, 'isWanted'>> {
  return {
    onJudgement(given, records) {
      // A trial that was cut short has shown nothing.
      if (signal.aborted) return;
      const judgement = earlier.restOf(given.mutantId)?.complete(given) ?? given;
      earlier.add(judgement, records);
      results.record(judgement);
    },
    onProgress: (share) => reporters.tell('onProgress', { share }),
    onRetracted(mutantId) {
      earlier.retract(mutantId);
      results.retract(mutantId);
    },
  };
}

/** A mutant that a checker rejects needs no trials, and an error on either side ends the other. */
async function besideCheckers(
  run: Context,
  planned: Planned[],
  results: Results,
  runTrials: (isWanted: (mutantId: string) => boolean) => Promise<void>,
): Promise<void> {
  const failure = new AbortController();
  const trials = runTrials((id) => !failure.signal.aborted && results.statusOf(id) !== 'CompileError');
  const listener = {
    onRejected: (mutantId: string, statusReason: string) =>
      results.record({ mutantId, status: 'CompileError', statusReason }),
    verdicts: trials.catch(() => undefined).then(() => (id: string) => results.statusOf(id)),
  };
  const checked = planned.map(({ mutant }) => mutant).filter(({ id }) => results.statusOf(id) !== 'Ignored');
  const checks = runChecks(run, checked, listener, AbortSignal.any([run.signal, failure.signal]));
  await Promise.all([trials, checks].map((work) => work.catch((error: unknown) => failure.abort(error))));
  failure.signal.throwIfAborted();
  run.signal.throwIfAborted();
}
