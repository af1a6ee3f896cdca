// The engine that stays open for `watch`, `serve` and `mcp`. It keeps its mirrors, workers, baseline and verdicts, finds
// out what has changed whenever it is asked for verdicts, and judges again only what that can affect.
import path from 'node:path';
import type { FaultlineConfig, FaultlineOptions, Report } from '@faultline/api';
import { isFailingTests } from '../engine/baseline/failures.js';
import { isInert } from '../project/inputs/kinds.js';
import { ACCEPTED_FILE } from '../project/own-files.js';
import { assembleReport, sourceDigestOf } from '../report/build.js';
import { firstDetails } from '../report/details.js';
import { readStored } from '../selection/incremental/file.js';
import { Paths } from '../selection/incremental/paths.js';
import { Verdicts } from '../selection/incremental/verdicts.js';
import { setUp, type Setup } from '../setup.js';
import { discover } from './discover.js';
import { Focus } from './focus.js';
import { OpenProject } from './open-project.js';
import { type Request, Round } from './round.js';
import { Stamps } from './stamps.js';
import type { Choice, DiscoveredFile, LiveListener, Place } from './types.js';
import { Watcher } from './watcher.js';

export type * from './types.js';

/** Where the system tells of no change, the files are looked at this often, or for this share of the time. */
const [LOOK_EVERY_MS, LOOKING_SHARE] = [2000, 0.02];
/** These are for a run that ends. */
const UNUSED_OPTIONS = ['executor', 'shard'] as const;

export interface LiveSettings {
  /** Takes the lines of the log, in place of standard error. */
  writeLog?(line: string): void;
}

export class LiveEngine {
  readonly #closing = new AbortController();
  readonly #memory = { verdicts: new Verdicts(), focus: new Focus() };
  readonly #lasting = { rejected: new Set<string>(), signal: this.#closing.signal };
  readonly #watcher = new Watcher();
  #options: FaultlineOptions;
  #project: OpenProject | undefined;
  #stamps: Stamps | undefined;
  #report: (() => Report) | undefined;
  #isIdle = true;
  /** Settles when the last call of `judge` has. */
  #turn: Promise<unknown> = Promise.resolve();

  /** `config` overrides the project's config file. Bad options reject with a `UserError`. No process is started yet. */
  static async open(config: FaultlineConfig = {}, settings: LiveSettings = {}): Promise<LiveEngine> {
    const { options, dispose } = await setUp({ ...config, reporters: [] }, 'report', () => undefined);
    await dispose();
    return new LiveEngine({ ...config, reporters: [] }, settings, options);
  }

  private constructor(
    private readonly config: FaultlineConfig,
    private readonly settings: LiveSettings,
    options: FaultlineOptions,
  ) {
    this.#options = options;
  }

  /** As they were when they were last read. */
  get options(): FaultlineOptions {
    return this.#options;
  }

  /**
   * The mutants of the files as they are now. Each file that is named has an entry, even with no mutants. It does not
   * wait for `judge`. A place outside the project rejects with a `UserError`.
   */
  async discover(places?: readonly Place[]): Promise<DiscoveredFile[]> {
    const setup = await setUp(this.config, 'report', this.settings.writeLog);
    try {
      return await discover(setup, places, this.#project?.files ?? [], this.#closing.signal);
    } finally {
      await setup.dispose();
    }
  }

  /**
   * Takes in what has changed, and gives the report of the chosen mutants. Calls are served one after another. It rejects
   * with a `UserError` for bad options, a bad choice, a syntax error or failing tests, and with the reason of `signal`
   * if that is aborted. The engine stays open either way, and keeps the verdicts that have come.
   */
  judge(choice: Choice = {}, listener: LiveListener = {}, signal?: AbortSignal): Promise<Report> {
    const judging = this.#turn.then(() => this.#serve(choice, listener, signal));
    this.#turn = judging.catch(() => undefined);
    return judging;
  }

  /** The text that the locations in a file's results refer to. */
  contentOf(name: string): string {
    return this.#project?.fileNamed(name)?.content ?? '';
  }

  /** Of all mutants, as the last call of `judge` knew the files. One with no verdict that still holds is Pending. */
  report(): Report {
    return this.#report?.() ?? assembleReport(this.#options, [], [], firstDetails(this.#options, sourceDigestOf([])));
  }

  /**
   * For one caller at a time. Gives the names of the files, once any that may bear on a verdict differ from what the
   * last call of `judge` has taken in. Gives none if `signal` is aborted first.
   */
  async nextChange(signal: AbortSignal): Promise<string[]> {
    while (!signal.aborted && !this.#closing.signal.aborted) {
      const start = performance.now();
      const now = await Stamps.take(this.#options);
      const lookMs = performance.now() - start;
      const before = (this.#stamps ??= now);
      const changed = now.takenAt < before.takenAt ? [] : this.#materialChanges(before, now);
      if (changed.length > 0) return changed;
      if (signal.aborted || this.#closing.signal.aborted) break;
      this.#watcher.watch(now.folders);
      await this.#watcher.stirred(Math.max(LOOK_EVERY_MS, lookMs / LOOKING_SHARE), signal);
    }
    return [];
  }

  /** Ends the work in hand. No process and no mirror outlasts it. */
  async close(): Promise<void> {
    // Idle workers get to run their frameworks' teardowns.
    if (this.#isIdle) await (this.#turn = this.#closeProject());
    this.#closing.abort();
    this.#watcher.close();
    await this.#turn;
    await this.#closeProject();
  }

  async #serve(choice: Choice, listener: LiveListener, given: AbortSignal | undefined): Promise<Report> {
    // `AbortSignal.any` would leave something behind in the engine's own signal for each call.
    const ended = new AbortController();
    const sources = [this.#closing.signal, ...(given ? [given] : [])];
    const end = (): void => ended.abort(sources.find(({ aborted }) => aborted)!.reason);
    for (const source of sources) source.throwIfAborted();
    for (const source of sources) source.addEventListener('abort', end);
    this.#isIdle = false;
    try {
      return await this.#judge({ choice, listener, signal: ended.signal });
    } finally {
      this.#isIdle = true;
      for (const source of sources) source.removeEventListener('abort', end);
    }
  }

  async #judge(request: Request): Promise<Report> {
    const { signal } = request;
    const project = await this.#takeIn(request.listener);
    const round = new Round(project, this.#memory, request);
    try {
      signal.throwIfAborted();
      const baseline = await round.completeBaseline();
      const rejected = [...(await round.findRejected(baseline))].filter((id) => !this.#lasting.rejected.has(id));
      if (rejected.length === 0 && !project.studies.hasRunOldCode)
        return await round.judgeChosen(baseline, (report) => (this.#report = report));
      for (const id of rejected) this.#lasting.rejected.add(id);
    } catch (error) {
      signal.throwIfAborted();
      // A runner that could not start, or a fault, may have left the workers in any state.
      if (!isFailingTests(error)) await this.#closeProject();
      throw error;
    }
    await this.#closeProject();
    return this.#judge(request);
  }

  async #takeIn(listener: LiveListener): Promise<OpenProject> {
    const now = await Stamps.take(this.#options);
    const before = this.#stamps ?? now;
    // No verdict rests on the accepted mutants, which each round reads.
    const changed = now.changesSince(before).filter((name) => name !== ACCEPTED_FILE);
    const files = this.#materialChanges(before, now).filter((name) => !name.endsWith('/') && name !== ACCEPTED_FILE);
    const wasParsed = new Set(files.filter((name) => this.#project?.fileNamed(name)));
    this.#stamps = now;
    listener.onChanges?.(files);
    let isKept = false;
    try {
      isKept = (await this.#project?.takeIn(changed, before, now)) ?? false;
    } finally {
      if (!isKept) await this.#closeProject();
    }
    const project = (this.#project ??= await OpenProject.open(await this.#setUp(), this.#lasting));
    if (!this.#report && project.options.incremental && !project.options.force) this.#addStored(project);
    this.#memory.focus.note(files, project.files);
    project.refuseBroken([...wasParsed]);
    return project;
  }

  /** The incremental file is read once, and never written. */
  #addStored({ options, snapshot, setup }: OpenProject): void {
    const stored = readStored(path.resolve(options.root, options.incrementalFile), setup.getLogger('incremental'));
    this.#memory.verdicts.addStored(new Paths(snapshot).restore(stored.verdicts));
  }

  #materialChanges(before: Stamps, now: Stamps): string[] {
    const isRead = (name: string): boolean =>
      this.#project?.studies.restOn(name, before.has(name) !== now.has(name)) ?? false;
    return now.changesSince(before).filter((name) => !isInert(name) || isRead(name));
  }

  async #setUp(): Promise<Setup> {
    const setup = await setUp(this.config, 'run', this.settings.writeLog);
    this.#options = { ...setup.options };
    for (const name of UNUSED_OPTIONS.filter((name) => setup.options[name])) {
      setup.getLogger().warn('"%s" is only for "faultline run". All mutants are tested here.', name);
      Object.assign(setup.options, { [name]: undefined });
    }
    return setup;
  }

  async #closeProject(): Promise<void> {
    const project = this.#project;
    this.#project = undefined;
    await project?.close();
  }
}
