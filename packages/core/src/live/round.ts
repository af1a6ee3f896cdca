// One call of `judge`, on a project that has taken in its changes: the baseline that is missing, then the trials.
import type { Report } from '@faultline/api';
import type { InstrumentedMutant } from '@faultline/instrumenter';
import type { Baseline } from '../engine/baseline/baseline.js';
import { Engine, type JudgementListener } from '../engine/engine.js';
import { type Judgement, judgementWithoutTrial, stillHolds } from '../engine/judgement.js';
import { plan, type Planned } from '../engine/plan.js';
import type { TrialRecord } from '../engine/trial.js';
import type { Unit } from '../engine/unit.js';
import { buildReport, sourceDigestOf, withMutants } from '../report/build.js';
import { firstDetails } from '../report/details.js';
import { Results } from '../report/results.js';
import { Stopwatch } from '../report/stopwatch.js';
import { readAccepted } from '../selection/accepted/file.js';
import { markerOf } from '../selection/accepted/marks.js';
import { Keys } from '../selection/incremental/keys.js';
import type { Rest } from '../selection/incremental/rest.js';
import type { Verdicts } from '../selection/incremental/verdicts.js';
import { coldWarnings, unrelatedNotice } from '../stages/baseline.js';
import { findRejectedSwitches } from '../stages/rejected-switches.js';
import { type Earlier, judgeMutants } from '../stages/trials.js';
import { type Chooser, chooserFor } from './choose.js';
import type { Focus } from './focus.js';
import { lentWorkers } from './lent-workers.js';
import type { OpenProject } from './open-project.js';
import type { Choice, LiveListener } from './types.js';

/** What outlasts the project's workers. */
export interface Memory {
  verdicts: Verdicts;
  focus: Focus;
}

export interface Request {
  choice: Choice;
  listener: LiveListener;
  signal: AbortSignal;
}

const searched = new WeakSet<Unit>();

export class Round extends Engine {
  readonly #stopwatch = new Stopwatch();
  readonly #choose: Chooser;
  readonly #mark: ReturnType<typeof markerOf>;
  readonly #mutants: InstrumentedMutant[];
  /** Kills that came before the baseline was complete. */
  readonly #early = new Map<string, { judgement: Judgement; records?: readonly TrialRecord[] }>();
  readonly #ranks = new Map<string, number>();
  readonly #rests = new Map<string, Rest>();
  #hasJudged = false;

  constructor(
    private readonly project: OpenProject,
    private readonly memory: Memory,
    private readonly request: Request,
  ) {
    const { options, files, pool, studies } = project;
    // Only with `incremental` do trials tell which files they have read.
    super(
      { ...options, incremental: true },
      files,
      lentWorkers(pool, studies, request.signal),
      undefined,
      studies.facts,
    );
    this.#choose = chooserFor(project, request.choice);
    this.#mark = markerOf(readAccepted(options));
    this.#mutants = files.flatMap(({ mutants }) => mutants);
    for (const { id } of this.#mutants) this.killers.earlier.set(id, memory.verdicts.lastOf(id)?.killedBy ?? []);
  }

  /** Runs the units whose files have changed, with no mutant. */
  async completeBaseline(): Promise<Baseline> {
    if (this.request.listener.onEarlyKill) await this.#killEarly();
    const baseline = await this.#record();
    const { outdated, hasRunOldCode } = this.project.studies;
    if (hasRunOldCode || !baseline.units.some((unit) => outdated.includes(unit))) return baseline;
    this.#early.clear();
    await Promise.all((await this.project.pool.all()).map((worker) => worker.stop()));
    return this.#record();
  }

  /** The ids of mutants whose switches make a unit fail. */
  async findRejected(baseline: Baseline): Promise<Set<string>> {
    const units = baseline.units.filter((unit) => !searched.has(unit));
    const rejected = await findRejectedSwitches(this, { ...baseline, units }, this.project);
    for (const unit of units) searched.add(unit);
    return rejected;
  }

  /** `onReport` gets the way to the report of all mutants, as it stands at any time. Gives that of the chosen ones. */
  async judgeChosen(baseline: Baseline, onReport: (report: () => Report) => void): Promise<Report> {
    const { project, request } = this;
    const { options, files, snapshot } = project;
    const { listener, signal } = request;
    const { force } = request.choice;
    const { verdicts, focus } = this.memory;
    const testFiles = baseline.units.flatMap((unit) => unit.files);
    const keys = new Keys(project, baseline, files, project.foundationFor(testFiles));
    const all = await this.plan(baseline);
    await keys.divide(this, all);
    signal.throwIfAborted();
    const byId = new Map(all.map((planned) => [planned.mutant.id, planned]));
    const chosen = this.#choose(all, testFiles);
    const chosenIds = new Set(chosen.map(({ mutant }) => mutant.id));
    verdicts.keepOnly(byId);

    const known = new Map<Planned, Judgement>();
    const open = new Set<string>();
    for (const planned of all) {
      const { id } = planned.mutant;
      const isForced = chosenIds.has(id) && (typeof force === 'function' ? force(planned.mutant) : force);
      const untried = judgementWithoutTrial(planned, options);
      const judgement = untried ?? (isForced ? undefined : verdicts.holdingFor(planned, keys, this.factsOf));
      const early = this.#early.get(id);
      if (judgement) known.set(planned, judgement);
      else this.#ranks.set(id, focus.rankOf(planned, verdicts.lastOf(id)));
      if (!judgement && early && stillHolds(early.judgement, planned, this.factsOf)) {
        verdicts.add(planned, early.judgement, keys, early.records);
        known.set(planned, early.judgement);
      }
      if (known.has(planned) || !chosenIds.has(id)) continue;
      open.add(id);
      const rest = isForced ? undefined : verdicts.restOf(planned, keys);
      if (rest) this.#rests.set(id, rest);
    }

    const total = open.size;
    const results = this.#resultsOf(baseline, all, (result, about) => {
      if (chosenIds.has(result.id)) listener.onResult?.(result, about);
      if (open.delete(result.id)) listener.onProgress?.({ stage: 'trials', done: total - open.size, total });
    });
    const details = {
      ...firstDetails(options, sourceDigestOf(project.sources)),
      skippedFiles: project.skipped,
      notices: [
        ...project.gaps,
        ...(baseline.unrelated.length > 0 ? [unrelatedNotice(baseline.unrelated)] : []),
        ...coldWarnings(baseline),
      ],
    };
    const mark = this.#mark;
    const report = (): Report =>
      withMutants(buildReport(options, files, results, { ...details, since: undefined }), mark);
    for (const [{ mutant }, judgement] of known) if (!chosenIds.has(mutant.id)) results.record(judgement);
    onReport(report);

    const earlier: Earlier = {
      recall: async (_engine, _baseline, asked) =>
        new Map(asked.flatMap((planned) => (known.has(planned) ? [[planned, known.get(planned)!]] : []))),
      restOf: (id) => this.#rests.get(id),
      add: (judgement, records) =>
        verdicts.add(byId.get(judgement.mutantId)!, judgement, keys, records, this.#rests.get(judgement.mutantId)),
      retract: (id) => verdicts.retract(id),
    };
    listener.onProgress?.({ stage: 'trials', done: 0, total });
    const context = { ...project.setup, snapshot, signal, stopwatch: this.#stopwatch, reporters: { tell() {} } };
    await judgeMutants(context, this, baseline, chosen, { results, details }, earlier);
    const isChosen = ({ id }: InstrumentedMutant): boolean => chosenIds.has(id);
    const narrowed = files.map((file) => ({ ...file, mutants: file.mutants.filter(isChosen) }));
    const since = request.choice.since ?? details.since;
    return withMutants(buildReport(options, narrowed, results, { ...details, since }), mark);
  }

  /** In the order of their ranks. Kills wait for a joint control, so the very first mutant has a batch to itself. */
  override async judge(planned: readonly Planned[], listener: JudgementListener): Promise<void> {
    const rankOf = ({ mutant }: Planned): number => this.#ranks.get(mutant.id) ?? 0;
    const unitsToRun = ({ mutant, routes }: Planned): number =>
      this.memory.verdicts.lastOf(mutant.id)?.status === 'Killed' ? 0 : routes.length;
    const [quickest] = this.#hasJudged
      ? []
      : planned.toSorted((a, b) => rankOf(a) - rankOf(b) || unitsToRun(a) - unitsToRun(b));
    this.#hasJudged ||= quickest !== undefined;
    const batchOf = (one: Planned): number => (one === quickest ? -1 : rankOf(one));
    for (const batch of [...new Set(planned.map(batchOf))].sort((a, b) => a - b)) {
      const due = planned.filter((one) => batchOf(one) === batch);
      await super.judge(due, listener);
    }
  }

  /** The results of these mutants, which hands each verdict to `tell` as a listener wants it. */
  #resultsOf(baseline: Baseline, planned: readonly Planned[], tell: Required<LiveListener>['onResult']): Results {
    const results = new Results(this.#mutants, (result) => {
      const { id, fileName } = result;
      tell(this.#mark(result, fileName), {
        source: this.project.fileNamed(fileName)!.content,
        tests,
        isKnown: !this.#ranks.has(id) && !this.#early.has(id),
        isFirst: this.#ranks.get(id) === 0 || this.memory.focus.mutants.has(id),
      });
    });
    results.addTests(baseline);
    results.keep(planned);
    const tests = new Map(results.tests.map(({ id, name, file, line }) => [id, { id, name, file, line }]));
    return results;
  }

  /** Of these test files, or of all. */
  async #record(testFiles?: string[]): Promise<Baseline> {
    const { studies } = this.project;
    const { unrelated } = studies;
    const wanted = this.#mutants.filter(({ ignoreReason }) => ignoreReason === undefined);
    const keep: typeof studies.keep = (study) => {
      const { done, total } = this.studied;
      if (!testFiles) this.request.listener.onProgress?.({ stage: 'baseline', done: done + 1, total });
      return studies.keep(study);
    };
    const choose = (all: string[]): string[] => testFiles ?? all.filter((file) => !unrelated.includes(file));
    const chooseTestFiles = testFiles || unrelated.length > 0 ? choose : undefined;
    const baseline = await this.recordBaseline({ wanted, studies: { of: studies.of, keep }, chooseTestFiles });
    studies.noteUnrelated(baseline.unrelated);
    return { ...baseline, unrelated: [...unrelated, ...baseline.unrelated].sort() };
  }

  /** One unit is enough for a kill, whatever the others will do. */
  async #killEarly(): Promise<void> {
    const { options, files, studies } = this.project;
    const { verdicts, focus } = this.memory;
    const units = this.#likeliestUnits();
    if (options.disableBail || units.length === 0 || studies.outdated.length <= this.workers.size) return;
    const baseline = await this.#record(units.flatMap((unit) => unit.files));
    if (studies.isInDoubt) return;
    const edited = files.filter(({ mutants }) => mutants.some(({ id }) => focus.mutants.has(id)));
    const planned = this.#choose(plan(edited, baseline, new Set(), options), []).filter(
      (one) =>
        focus.mutants.has(one.mutant.id) &&
        !judgementWithoutTrial(one, options) &&
        (verdicts.lastOf(one.mutant.id)?.status ?? 'Killed') === 'Killed',
    );
    const results = this.#resultsOf(baseline, planned, (...told) => this.request.listener.onEarlyKill?.(...told));
    await this.judge(planned, {
      onJudgement: (judgement, records) => {
        if (judgement.status !== 'Killed') return;
        this.#early.set(judgement.mutantId, { judgement, records });
        results.record(judgement);
      },
      onRetracted: (id) => this.#early.delete(id),
    });
  }

  /** Of those that must run again, the ones that killed most of the changed functions' mutants, one for each worker. */
  #likeliestUnits(): Unit[] {
    const { verdicts, focus } = this.memory;
    const killers = [...focus.mutants].map((id) => verdicts.lastOf(id)?.detectedIn);
    return this.project.studies.outdated
      .map((unit) => ({ unit, kills: killers.filter((file) => file === unit.files[0]).length }))
      .filter(({ kills }) => kills > 0)
      .sort((a, b) => b.kills - a.kills)
      .slice(0, this.workers.size)
      .map(({ unit }) => unit);
  }
}
