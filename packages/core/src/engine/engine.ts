// What a run asks of one machine's workers: a baseline, a plan, and verdicts. It stays open, and can be asked again.
import type { FaultlineOptions, FlakyTest } from '@faultline/api';
import type { InstrumentedFile } from '@faultline/instrumenter';
import { createMirrors } from '../mirror/mirrors.js';
import { overridesFor } from '../mirror/overrides.js';
import type { Setup } from '../setup.js';
import { Pool } from '../workers/pool.js';
import type { Workers } from '../workers/trial-worker.js';
import { type Baseline, type BaselineSettings, recordBaseline } from './baseline/baseline.js';
import { explainUnloaded, findHidden, unloadedFiles } from './baseline/unloaded.js';
import { Driver } from './driver.js';
import { type Judgement, judgementOf } from './judgement.js';
import { LikelyKillers } from './likely-killers.js';
import { plan, type Planned } from './plan.js';
import { Progress } from './progress.js';
import { Tally } from './tally.js';
import type { TrialRecord } from './trial.js';
import { TrialRunner } from './trial-runner.js';
import type { Facts, Unit } from './unit.js';

export interface JudgementListener {
  /** Comes again for a mutant after `onRetracted`. `records` are those of its trials, if this machine ran them. */
  onJudgement(judgement: Judgement, records?: readonly TrialRecord[]): void;
  /** Its killer has turned out to be unsteady, so that its verdict is being established again. */
  onRetracted?(mutantId: string): void;
  /** False once a mutant needs no trials after all, as when a checker has rejected it. */
  isWanted?(mutantId: string): boolean;
  /** With a guess at the share of the work that is done, from 0 to 1. */
  onProgress?(share: number): void;
}

export class Engine {
  readonly tally = new Tally();
  /** What a reader of the report should know. */
  readonly notices: string[] = [];
  /** How many units the baseline has, and how many it has been through. */
  readonly studied = { done: 0, total: 0 };
  readonly runner: TrialRunner;
  readonly killers = new LikelyKillers();

  /** No process and no mirror outlasts `work`. */
  static async with<Result>(
    setup: Setup,
    files: readonly InstrumentedFile[],
    signal: AbortSignal,
    work: (engine: Engine) => Promise<Result>,
  ): Promise<Result> {
    const { options, getLogger } = setup;
    const mirrors = await createMirrors(options, getLogger('mirror'), overridesFor(options, files), signal);
    let [pool, hasFailed]: [Pool | undefined, boolean] = [undefined, true];
    try {
      pool = await Pool.create(setup, mirrors, signal);
      const result = await work(new Engine(options, files, pool));
      hasFailed = false;
      return result;
    } finally {
      await pool?.dispose();
      await mirrors.dispose(hasFailed && !signal.aborted && options.logLevel === 'debug');
    }
  }

  constructor(
    private readonly options: FaultlineOptions,
    readonly files: readonly InstrumentedFile[],
    readonly workers: Workers,
    readonly now: () => number = () => performance.now(),
    /** Those of the units of which more is known than the baseline showed. */
    readonly facts = new Map<Unit, Facts>(),
  ) {
    this.runner = new TrialRunner(options, this.tally);
  }

  readonly factsOf = (unit: Unit): Facts => this.facts.get(unit) ?? unit.facts;

  flakyTests({ units }: Baseline): FlakyTest[] {
    return units.flatMap((unit) => [...this.factsOf(unit).flaky.values()]);
  }

  recordBaseline(settings: Pick<BaselineSettings, 'wanted' | 'chooseTestFiles' | 'studies'>): Promise<Baseline> {
    const { options, files, workers, runner, now, studied } = this;
    return recordBaseline({ workers, runner, now, studied }, { ...settings, options, files });
  }

  /** Plans every mutant of the files. That a part of the suite leaves a file unloaded needs no explaining. */
  async plan(baseline: Baseline, { isWholeSuite = true } = {}): Promise<Planned[]> {
    const { options, files, workers, runner } = this;
    const unloaded = unloadedFiles(files, baseline);
    const hidden = baseline.isPartial ? await findHidden(workers, runner, baseline, files) : new Set<string>();
    const unexplained = unloaded.filter(({ name }) => !hidden.has(name));
    if (isWholeSuite) this.notices.push(...explainUnloaded(options, files, unexplained, baseline));
    return plan(files, baseline, hidden, options);
  }

  async judge(planned: readonly Planned[], listener: JudgementListener): Promise<void> {
    const { coverageAnalysis, disableBail } = this.options;
    const rules = {
      wantsAllKillers: disableBail,
      mayLeaveTestsOut: coverageAnalysis === 'perTest' && !disableBail,
    };
    const progress = new Progress(planned, this, rules, {
      onVerdict: (one, verdict, records) => listener.onJudgement(judgementOf(one, verdict, records), records),
      onRetracted: ({ mutant }) => listener.onRetracted?.(mutant.id),
      isWanted: ({ mutant }) => listener.isWanted?.(mutant.id) ?? true,
      onProgress: listener.onProgress?.bind(listener),
    });
    await new Driver(this, progress).run();
  }
}
