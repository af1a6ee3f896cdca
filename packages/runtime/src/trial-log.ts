// Keeps the account of one trial: which tests are to run, what each did and reached, and when to stop.
// It imports nothing, so that it can be served to a browser.
import type { Failure, Overrun, Reach, TestInfo, TestResult, TrialRequest, TrialResult } from '@faultline/api';
import type { Switchboard } from './switchboard.js';

const LONGEST_MESSAGE = 1000;

/** The id of the test that `file` declares as its `index`th, from 0. Names repeat and change; places do not. */
export function testId(file: string, index: number): string {
  return `${file}#${index}`;
}

export interface TrialLogSettings {
  /** Milliseconds, on a clock that fake timers do not touch. */
  now(): number;
  /** For the message of a test that ended well, but later than the framework allows: the time allowed. */
  limitOf?(message: string): number | undefined;
  /** Brings in what other processes have reached. */
  beforeTakingReach?(): void;
}

export type LoggedResult = Pick<
  TrialResult,
  'failures' | 'testsRun' | 'tests' | 'outsideReach' | 'hit' | 'steps' | 'overrun' | 'durationMs' | 'loadMs'
>;

export class TrialLog {
  private readonly selected: Set<string> | undefined;
  private readonly failures: Failure[] = [];
  private readonly failuresWithoutStall: Failure[] = [];
  private readonly tests: TestResult[] = [];
  private readonly outsideReach: Reach = [];
  private readonly running = new Map<string, { at: number; steps: number; hasStalled?: boolean }>();
  /** By test, how often it has reached each site so far. Null once it has ended. */
  private readonly counts = new Map<string, Map<number, number> | null>();
  private readonly startedAt: number;
  private firstTestAt: number | undefined;
  private testsRun = 0;
  private decisive = false;
  private passedStalls = 0;
  private passedRunaways = 0;

  constructor(
    readonly request: TrialRequest,
    private readonly board: Switchboard,
    private readonly settings: TrialLogSettings,
  ) {
    this.selected = request.tests && new Set(request.tests);
    this.startedAt = settings.now();
  }

  /** The outcome is settled: run no more tests, only the hooks that clean up. */
  get stopped(): boolean {
    return (this.decisive && this.request.bail) || this.board.overrun !== undefined;
  }

  get isHit(): boolean {
    return this.board.hit;
  }

  get hasFailed(): boolean {
    return this.decisive || this.isPastStall || this.passedRunaways > 0;
  }

  protected get isInTest(): boolean {
    return this.running.size > 0;
  }

  protected get isPastStall(): boolean {
    return this.passedStalls > 0;
  }

  /** Whether to run this test. Ask just before it starts, or also look at `stopped`. */
  wants(id: string): boolean {
    return !this.stopped && (this.selected?.has(id) ?? true);
  }

  /** Call before the hooks that run for this test alone. */
  testStarted(test: TestInfo): void {
    if (this.running.size === 0) this.takeOutsideReach();
    else this.shareReach();
    // A test may be run again.
    if (this.counts.get(test.id) === null) this.counts.delete(test.id);
    const at = this.settings.now();
    this.firstTestAt ??= at;
    this.running.set(test.id, { at, steps: this.board.steps });
    this.renewBudget();
  }

  /** Call after those hooks and any retries, with the outcome that a plain run would report. */
  testEnded(test: TestInfo, status: TestResult['status'], error?: unknown): void {
    const start = this.running.get(test.id);
    if (start && this.request.detail === 'tests') this.settings.beforeTakingReach?.();
    if (start) this.shareReach();
    this.running.delete(test.id);
    this.renewBudget();
    const durationMs = start ? this.settings.now() - start.at : 0;
    const overrun = start && (this.board.overrun ?? (start.hasStalled && status === 'failed' ? 'idle' : undefined));
    if (status === 'failed' || overrun) {
      const message = this.describe(error);
      // The framework timed it by the wall clock, which also counts other programs' turns on the processor.
      status = !overrun && durationMs < (this.settings.limitOf?.(message) ?? 0) ? 'passed' : 'failed';
      if (status === 'failed') this.noteFailedTest(test, message, overrun);
    }
    if (status !== 'skipped') this.testsRun++;
    if (this.request.detail === 'failures') return;
    const steps = start ? this.board.steps - start.steps : 0;
    const { id, name, file, line } = test;
    const reach = start && this.request.detail === 'reach' ? [...(this.counts.get(id) ?? [])].flat() : undefined;
    if (start) this.counts.set(id, null);
    this.tests.push({ id, name, file, line, status, durationMs, steps, reach });
  }

  /** Says that the caller goes on as this test, beside others. Where that cannot be followed, they share their reach. */
  continueAs(_test: TestInfo): void {}

  /** A failure that belongs to no one test. */
  failed(error: unknown): void {
    const { overrun } = this.board;
    this.failures.push({ message: this.describe(error), ...(overrun && { overrun }) });
    this.decisive = true;
  }

  result(): LoggedResult {
    this.takeOutsideReach();
    if (this.isPastStall) for (const failure of this.failuresWithoutStall) failure.isBesideStall = true;
    const endedAt = this.settings.now();
    return {
      // A copy, since what is closed after the trial may yet report errors.
      failures: [...this.failures],
      testsRun: this.testsRun,
      tests: this.tests,
      outsideReach: this.request.detail === 'reach' ? this.outsideReach : undefined,
      hit: this.board.hit,
      steps: this.board.steps,
      overrun: this.board.overrun ?? (this.passedRunaways > 0 ? 'steps' : undefined),
      durationMs: endedAt - this.startedAt,
      loadMs: (this.firstTestAt ?? endedAt) - this.startedAt,
    };
  }

  /** The tests that are running wait for nothing, and their framework's time limit is about to end them. */
  protected noteStall(): void {
    for (const test of this.running.values()) test.hasStalled = true;
  }

  /** False if there is no such test, or it has ended. */
  protected countFor(id: string | undefined, site: number, times = 1): boolean {
    if (id === undefined || this.counts.get(id) === null) return false;
    if (!this.counts.has(id)) this.counts.set(id, new Map());
    const counts = this.counts.get(id)!;
    counts.set(site, (counts.get(site) ?? 0) + times);
    return true;
  }

  /** What no one test has claimed may be the doing of any that is running. */
  private shareReach(): void {
    const reach = this.takeReach() ?? [];
    for (const id of this.running.keys())
      for (let at = 0; at < reach.length; at += 2) this.countFor(id, reach[at]!, reach[at + 1]);
  }

  private renewBudget(): void {
    const extraSteps = this.request.limits?.extraSteps;
    let sum = 0;
    if (extraSteps) for (const id of this.running.keys()) sum += extraSteps[id] ?? 0;
    this.board.renewBudget(sum);
  }

  private noteFailedTest({ id, name, file }: TestInfo, message: string, overrun: Overrun | undefined): void {
    const { tolerated, limits } = this.request;
    const failure: Failure = { test: { id, name, file }, message, ...(overrun && { overrun }) };
    this.failures.push(failure);
    if (overrun !== 'idle') this.failuresWithoutStall.push(failure);
    if (overrun === 'steps' && this.passedRunaways < (limits?.pastRunaways ?? 0)) {
      this.passedRunaways++;
      this.board.resume();
    } else if (tolerated?.includes(id)) return;
    else if (overrun === 'idle' && this.passedStalls < (limits?.pastStalls?.most ?? 0)) this.passedStalls++;
    else this.decisive = true;
  }

  private takeReach(): Reach | undefined {
    if (this.request.detail !== 'reach') return undefined;
    this.settings.beforeTakingReach?.();
    return this.board.takeReach();
  }

  private takeOutsideReach(): void {
    for (const value of this.takeReach() ?? []) this.outsideReach.push(value);
  }

  /** Stacks are slow to format, and only those of unmutated runs are ever read. */
  private describe(error: unknown): string {
    try {
      const { message, stack } = Object(error) as Partial<Error>;
      const text = typeof message === 'string' && message !== '' ? message : String(error);
      const frame = this.request.mutant
        ? undefined
        : /^\s+at (?!.*(?:node_modules|node:|<anonymous>\))).*/m.exec(stack ?? '')?.[0];
      return text.slice(0, LONGEST_MESSAGE) + (frame ? `\n    ${frame.trim()}` : '');
    } catch {
      return 'A value that cannot be printed was thrown.';
    }
  }
}
