// The mirrors and workers of one machine, and the stages that need them: baseline, plan and trials.
import type { InstrumentedFile } from '@faultline/instrumenter';
import { type Baseline, type BaselineSettings, recordBaseline } from './baseline/baseline.js';
import { findParts } from './baseline/parts.js';
import { explainUnloaded, findHidden, unloadedFiles } from './baseline/unloaded.js';
import { createMirrors, type Mirrors } from '../mirror/mirrors.js';
import { overridesFor } from '../mirror/overrides.js';
import type { Setup } from '../setup.js';
import { Conductor } from './trials/conductor.js';
import { type Hearing, judge } from './trials/judge.js';
import { Killers } from './trials/killers.js';
import { Limits } from './trials/limits.js';
import { plan, type Planned } from './trials/plan.js';
import { Retrials } from './trials/retrials.js';
import { fullRun } from './trials/selection.js';
import { Tally } from './trials/tally.js';
import { Pool } from '../workers/pool.js';

/** While whole runs for all mutants take less than this, no trial leaves out a test. */
const SHORTCUTS_FROM_MS = 4000;
/** Shared among the mutants, for a control before each trial. */
const FREE_CONTROLS_MS = 1500;

export class Engine {
  readonly tally = new Tally();
  /** What a reader of the report should know. */
  readonly notices: string[] = [];
  readonly conductor: Conductor;
  /** Gives the ids of a mutant's killers in an earlier run, which are tried first. */
  earlierKillers: (mutantId: string) => readonly string[] | undefined = () => undefined;
  readonly #killers = new Killers(this.tally, (mutantId) => this.earlierKillers(mutantId));
  readonly #retrials = new Retrials(this.tally);
  #takesShortcuts = false;
  #freeControlMs = 0;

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
      const result = await work(new Engine(setup, files, mirrors, pool));
      hasFailed = false;
      return result;
    } finally {
      await pool?.dispose();
      await mirrors.dispose(hasFailed && !signal.aborted && options.logLevel === 'debug');
    }
  }

  private constructor(
    private readonly setup: Setup,
    private readonly files: readonly InstrumentedFile[],
    readonly mirrors: Mirrors,
    readonly pool: Pool,
  ) {
    const mutantCount = files.reduce((sum, { mutants }) => sum + mutants.length, 0);
    this.conductor = new Conductor(pool.turns, new Limits(setup.options, mutantCount));
  }

  recordBaseline(settings: Pick<BaselineSettings, 'wanted' | 'chooseTestFiles'>): Promise<Baseline> {
    return recordBaseline(this.pool, this.conductor, { ...settings, options: this.setup.options, files: this.files });
  }

  /** Plans every mutant of the files. */
  async plan(baseline: Baseline): Promise<Planned[]> {
    const unloaded = unloadedFiles(this.files, baseline);
    const hidden = baseline.isPartial
      ? await findHidden(this.pool, this.conductor, baseline, unloaded)
      : new Set<string>();
    const unexplained = unloaded.filter(({ name }) => !hidden.has(name));
    this.notices.push(...explainUnloaded(this.setup.options, this.files, unexplained, baseline));
    return plan(this.files, baseline, hidden);
  }

  /** `prepare` may take in more mutants than this machine will judge: it only decides how they are tested. */
  async prepare(baseline: Baseline, planned: readonly Planned[]): Promise<void> {
    const { coverageAnalysis, disableBail, isolation } = this.setup.options;
    const wholeRunsMs = planned.reduce((sum, { routes: [route] }) => sum + (route ? fullRun(route).costMs : 0), 0);
    this.#freeControlMs = FREE_CONTROLS_MS / planned.length;
    this.#takesShortcuts =
      coverageAnalysis === 'perTest' && !disableBail && isolation === 'warm' && wholeRunsMs > SHORTCUTS_FROM_MS;
    if (!this.#takesShortcuts) return;
    const { sharedProcess } = (await this.pool.worker(0)).capabilities;
    const suites = baseline.units.filter(({ coldReason, parts }) => sharedProcess && !coldReason && !parts);
    await this.pool.share(suites, (unit, worker) => findParts(this.conductor, worker, unit, baseline.reach));
  }

  judge(planned: readonly Planned[], hearing: Omit<Hearing, 'allKillers'>): Promise<void> {
    const { disableBail, incremental } = this.setup.options;
    const court = {
      conductor: this.conductor,
      tally: this.tally,
      killers: this.#killers,
      retrials: this.#retrials,
      takesShortcuts: this.#takesShortcuts,
      freeControlMs: this.#freeControlMs,
      tracksInputs: incremental,
    };
    return judge(this.pool, court, planned, { ...hearing, allKillers: disableBail });
  }
}
