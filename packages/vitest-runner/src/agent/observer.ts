// Narrows a collected test file to the tests that a trial wants, and reports Vitest's events to the trial.
// It imports nothing of Node's, so that it can be served to a browser.
import type { TestInfo } from '@faultline/api';
import { shuffler } from '@faultline/runtime/shuffle';
import { testId, type TrialLog } from '@faultline/runtime/trial-log';
import type { RunnerTask as Task, RunnerTestCase as Test, RunnerTestSuite as Suite } from 'vitest';

export const LIMIT_MESSAGE = /^(?:Test|Hook) timed out in (\d+)ms/;

export class Observer {
  /** The tests that have yet to be reported. */
  readonly #due = new Map<Test, TestInfo>();
  readonly #reported = new Set<unknown>();

  constructor(
    readonly trial: TrialLog,
    private readonly file: string,
    private readonly label: string | undefined,
  ) {}

  collected(top: Suite): void {
    const { shuffleSeed, tests } = this.trial.request;
    const shuffle = shuffleSeed === undefined ? undefined : shuffler(shuffleSeed);
    let index = 0;
    const visit = (task: Task): boolean => {
      let isWanted = false;
      if (task.type === 'suite') {
        for (const child of task.tasks) isWanted = visit(child) || isWanted;
        shuffle?.(task.tasks);
      } else {
        const info = new VitestTest(task as Test, this.file, index++, this.label);
        isWanted = this.trial.wants(info.id);
        if (isWanted) this.#due.set(task as Test, info);
      }
      if (tests && !isWanted && task !== top) task.mode = 'skip';
      return isWanted;
    };
    visit(top);
  }

  beforeSuite(suite: Suite): void {
    if (this.trial.stopped && suite !== suite.file) suite.mode = 'skip';
  }

  beforeTest(test: Test): void {
    if (this.trial.stopped) test.mode = 'skip';
    const info = this.#due.get(test);
    let { mode } = test;
    if (!info || (mode !== 'run' && mode !== 'queued')) return;
    // Vitest has no event for a test that skips itself.
    const set = (value: Test['mode']): void => {
      mode = value;
      if (mode === 'skip') this.#end(test, 'skipped');
    };
    Object.defineProperty(test, 'mode', { get: () => mode, set });
    if (test.concurrent) this.trial.continueAs(info);
    this.trial.testStarted(info);
  }

  afterTest(test: Test): void {
    const state = test.result?.state;
    this.#end(test, state === 'fail' ? 'failed' : state === 'pass' ? 'passed' : 'skipped');
  }

  afterSuite(suite: Suite): void {
    for (const error of suite.result?.errors ?? []) {
      // Once tests are cut off, Vitest also complains of the snapshots that they would have checked.
      if (!this.#reported.has(error) && !this.trial.stopped) this.trial.failed(error);
      this.#reported.add(error);
    }
  }

  /** Reports what failed or was skipped without being started. */
  afterFile(top: Suite): void {
    const visit = (task: Task): void => {
      if (task.type === 'suite') {
        task.tasks.forEach(visit);
        this.afterSuite(task);
      } else if (!this.trial.stopped) this.afterTest(task as Test);
    };
    visit(top);
  }

  #end(test: Test, status: 'passed' | 'failed' | 'skipped'): void {
    const info = this.#due.get(test);
    if (!info) return;
    this.#due.delete(test);
    const errors = test.result?.errors ?? [];
    this.trial.testEnded(info, status, errors.find((error) => !LIMIT_MESSAGE.test(error?.message)) ?? errors[0]);
  }
}

/** Most trials never ask for a name. */
class VitestTest implements TestInfo {
  readonly id: string;

  constructor(
    private readonly test: Test,
    readonly file: string,
    index: number,
    private readonly label: string | undefined,
  ) {
    this.id = testId(file, index) + (label === undefined ? '' : `@${label}`);
  }

  get name(): string {
    const names = [this.test.name];
    for (let { suite } = this.test; suite; suite = suite.suite) if (suite.name) names.unshift(suite.name);
    return (this.label ? `[${this.label}] ` : '') + names.join(' ');
  }

  get line(): number | undefined {
    return this.test.location?.line;
  }
}
