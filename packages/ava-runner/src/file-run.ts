// One trial of one test file: what AVA's worker does around its runner, and its main process around the worker.
import type { TestInfo, TrialRequest, TrialResult } from '@faultline/api';
import { beginTrial, type Framework, realTimers, shuffler, testId, type Trial } from '@faultline/runtime';
import type { Runner, StateChange, Task } from './internals.js';

/** What `process.exit` throws, since it must not return. */
const EXIT = new Error('Unexpected process.exit()');

export class FileRun {
  readonly #framework: Framework;
  readonly #trial: Trial;
  readonly #ended: Promise<void>;
  #end!: () => void;
  /** By title, which is unique in a file. */
  readonly #tests = new Map<string, TestInfo>();
  readonly #running = new Map<string, { error?: unknown }>();
  readonly #rejections = new Map<Promise<unknown>, unknown>();
  /** The runtime's, whatever the tests put in its place. */
  readonly #setTimeout = setTimeout;
  #timeLimit: NodeJS.Timeout | undefined;
  #longestLimitMs = 0;
  #state: 'loading' | 'testing' | 'done' | 'over' = 'loading';

  constructor(
    private readonly runner: Runner,
    request: TrialRequest,
    private readonly timeoutMs: number,
    private readonly completionHandlers: (() => void)[] | undefined,
  ) {
    this.#ended = new Promise((resolve) => (this.#end = resolve));
    const isLimitTimer = (callback: unknown): boolean =>
      callback === this.#timeOut || String(callback).includes('finishDueToTimeout');
    this.#framework = { isLimitTimer, waitsForEventLoop: completionHandlers !== undefined };
    this.#trial = beginTrial(request, this.#framework);
  }

  async run(load: () => Promise<void>): Promise<TrialResult> {
    this.#watchProcess();
    this.#watchRunner();
    this.#renewTimeLimit();
    const result = await this.#trial.finish(this.#loadAndRun(load));
    this.#state = 'over';
    return result;
  }

  async #loadAndRun(load: () => Promise<void>): Promise<void> {
    this.completionHandlers?.splice(0);
    try {
      await Promise.race([this.#ended, load()]);
      // Tests start a tick after the first is declared, which a module may also do once something that it awaits is there.
      await this.#ended;
    } finally {
      realTimers.clearTimeout(this.#timeLimit);
      if (this.#state !== 'done') this.#state = 'over';
    }
    if (this.#state === 'over') return;
    await new Promise((resolve) => realTimers.setImmediate(resolve));
    for (const reason of this.#rejections.values()) this.#trial.failed(reason);
    for (const handler of this.completionHandlers ?? []) handler();
    if (Number(process.exitCode) > 0) this.#trial.failed(`The test file exits with code ${process.exitCode}.`);
  }

  #watchProcess(): void {
    process.on('unhandledRejection', (reason, promise) => this.#rejections.set(promise, reason));
    process.on('rejectionHandled', (promise) => this.#rejections.delete(promise));
    process.on('uncaughtException', (error) => this.#abort(error ?? 'An exception was not caught.'));
    process.exit = (code): never => {
      this.#framework.waitsForEventLoop = false;
      if (this.#state === 'done' && !Number(code)) return undefined as never;
      this.#abort(EXIT);
      throw EXIT;
    };
  }

  #watchRunner(): void {
    const { runner } = this;
    const [start, runTest] = [runner.start.bind(runner), runner.runTest.bind(runner)];
    runner.start = async (): Promise<void> => {
      if (this.#state !== 'loading') return;
      this.#state = 'testing';
      this.#nameTests();
      await start();
    };
    runner.runTest = (task, context): Promise<boolean> => this.#runTest(task, () => runTest(task, context));
    // AVA's own events come some turns later.
    runner.emit = (name, data): void => {
      if (this.#state === 'over') return;
      if (name === 'stateChange') this.#onChange(data as StateChange);
      else if (name === 'error') this.#abort(data);
      else if (name === 'finish') this.#finish();
    };
  }

  #nameTests(): void {
    const { serial, concurrent } = this.runner.tasks;
    const {
      files: [file = ''],
      shuffleSeed,
    } = this.#trial.request;
    const declared = [...serial, ...concurrent].sort((a, b) => a.metadata.taskIndex - b.metadata.taskIndex);
    declared.forEach(({ title }, index) => this.#tests.set(title, { id: testId(file, index), name: title, file }));
    if (shuffleSeed !== undefined) [serial, concurrent].forEach(shuffler(shuffleSeed));
  }

  async #runTest({ title }: Task, run: () => Promise<boolean>): Promise<boolean> {
    const test = this.#tests.get(title)!;
    if (this.#state === 'over' || !this.#trial.wants(test.id)) return !this.#trial.hasFailed;
    this.#running.set(title, {});
    this.#trial.testStarted(test);
    const hasPassed = await this.#trial.follow(test, run);
    if (this.#running.has(title)) this.#endTest(title, hasPassed);
    // Other tests may be under way. Only hooks that clean up after a failure are worth the wait for them.
    const { afterAlways, afterEachAlways } = this.runner.tasks;
    if (this.#trial.stopped && afterAlways.length + afterEachAlways.length === 0) this.#abort();
    return hasPassed;
  }

  #endTest(title: string, hasPassed: boolean, fallback?: string): void {
    const error = this.#running.get(title)!.error ?? fallback;
    this.#running.delete(title);
    this.#trial.testEnded(this.#tests.get(title)!, hasPassed ? 'passed' : 'failed', error);
  }

  #onChange({ type, title = '', skip, period = 0, err }: StateChange): void {
    this.#longestLimitMs = Math.max(this.#longestLimitMs, period);
    if (type !== 'declared-test') this.#renewTimeLimit();
    if (type === 'selected-test' && skip) this.#trial.testEnded(this.#tests.get(title)!, 'skipped');
    if (!err || (type !== 'test-failed' && type !== 'hook-failed')) return;
    const details = (err.formattedDetails ?? err.values)?.flatMap(({ label, formatted }) => [label, formatted]) ?? [];
    const error = {
      message: [err.message, err.formattedError, ...details].filter(Boolean).join('\n'),
      stack: err.stack,
    };
    const owner =
      type === 'test-failed' ? title : [...this.#running.keys()].find((one) => title.endsWith(` for ${one}`));
    const running = owner === undefined ? undefined : this.#running.get(owner);
    if (running) running.error ??= error;
    else this.#trial.failed(error);
  }

  /** AVA gives up when no test has reported for this long. */
  #renewTimeLimit(): void {
    realTimers.clearTimeout(this.#timeLimit);
    this.#timeLimit = this.#setTimeout(this.#timeOut, Math.max(this.timeoutMs, this.#longestLimitMs));
  }

  readonly #timeOut = (): void => {
    const message = this.#state === 'loading' ? 'The file declared no tests.' : 'Timed out while running tests.';
    const stalled = [...this.#running.keys()];
    for (const title of stalled) this.#endTest(title, false, message);
    this.#abort(stalled.length > 0 ? undefined : message);
  };

  #finish(): void {
    this.#state = 'done';
    this.#end();
  }

  /** Ends the file as the end of AVA's worker would, with tests still under way. */
  #abort(error?: unknown): void {
    if (this.#state === 'over') return;
    if (error !== undefined) this.#trial.failed(error);
    this.#state = 'over';
    this.#running.clear();
    this.#end();
  }
}
