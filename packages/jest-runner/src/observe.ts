// Narrows a jest-circus run to the tests that a trial wants, and reports its events to the trial.
import type { TestInfo } from '@faultline/api';
import { intercept, shuffler, testId, type Trial } from '@faultline/runtime';
import { matcherState } from './jest-internals.js';
import type { Jests } from './jest-packages.js';
import type { Sandbox } from './sandbox.js';

const RETRY_TIMES = Symbol.for('RETRY_TIMES');

export class Observer {
  /** The names of stored snapshots that no test has asked for, though their tests ran. */
  unusedSnapshots: string[] = [];
  readonly #tests = new Map<Jests, JestTest>();
  readonly #blocks: Jests[] = [];
  #hasEvents = false;
  #errorsSeen = 0;
  readonly #leftOut: Jests[] = [];

  /** `declared` counts the file's tests, and goes on from one project to the next where several run it. */
  constructor(
    private readonly trial: Trial,
    private readonly sandbox: Sandbox,
    private readonly file: string,
    public declared: number,
  ) {}

  hear(event: Jests, state: Jests): void {
    const { trial } = this;
    const info = event.test && this.#tests.get(event.test);
    switch (event.name) {
      case 'run_start':
        return this.#select(state.rootDescribeBlock);
      case 'test_start':
        if (trial.stopped) event.test.mode = 'skip';
        else if (info && !info.outcome) trial.testStarted(info);
        return;
      case 'test_skip':
      case 'test_todo':
        return info && !trial.stopped ? this.#end(info, 'skipped') : undefined;
      case 'test_fn_failure':
      case 'hook_failure':
        return trial.request.mutant && dropStack(event.test?.errors);
      case 'test_done':
        if (info && event.test.errors.length === 0) this.#end(info, 'passed');
        else if (info && !this.#mayBeRetried(event.test, state)) this.#end(info, 'failed');
        return this.#takeStock(state);
      case 'run_finish':
        return this.#finish(state);
      case 'teardown':
        return this.#takeStock(state);
    }
  }

  /** Takes Jest's own result, which is all there is of a `testRunner` other than jest-circus. */
  conclude({ testResults, testExecError }: Jests): void {
    if (this.#hasEvents) return;
    for (const { fullName, status, failureMessages } of testResults) {
      const info = { id: testId(this.file, this.declared++), name: fullName, file: this.file };
      this.trial.testStarted(info);
      this.trial.testEnded(info, status === 'passed' || status === 'failed' ? status : 'skipped', failureMessages[0]);
    }
    if (testExecError) this.trial.failed(testExecError.message || testExecError.stack);
  }

  #select(root: Jests): void {
    this.#hasEvents = true;
    const { trial, file, declared } = this;
    const { shuffleSeed } = trial.request;
    const shuffle = shuffleSeed === undefined ? undefined : shuffler(shuffleSeed);
    const keeps = (node: Jests): boolean => {
      if (node.type === 'test') {
        const id = testId(file, this.declared++);
        if (trial.wants(id)) this.#tests.set(node, new JestTest(id, file, node));
        else this.#leftOut.push(node);
        if (node.concurrent && trial.wants(id) && trial.request.detail === 'reach') this.#followConcurrent(node);
        return trial.wants(id);
      }
      this.#blocks.push(node);
      node.children = node.children.filter(keeps);
      shuffle?.(node.children);
      return node.children.length > 0;
    };
    keeps(root);
    if (this.declared === declared) trial.failed('Your test suite must contain at least one test.');
  }

  /** Before Jest 30, its body starts long before the event that says so. */
  #followConcurrent(test: Jests): void {
    const info = this.#tests.get(test)!;
    intercept(test, 'fn', (body, self, args) => this.trial.follow(info, () => Reflect.apply(body, self, args)));
  }

  #mayBeRetried(test: Jests, state: Jests): boolean {
    for (let block = test.parent; block; block = block.parent) if (state.describeRetryOptions?.has(block)) return true;
    return test.invocations <= parseInt(this.sandbox.environment.global[RETRY_TIMES], 10);
  }

  #end(info: JestTest, outcome: NonNullable<JestTest['outcome']>): void {
    if (info.outcome) return;
    info.outcome = outcome;
    this.trial.testEnded(info, outcome, causeOf(info.test.errors[0]));
  }

  #takeStock({ unhandledErrors }: Jests): void {
    while (this.#errorsSeen < unhandledErrors.length) this.trial.failed(causeOf(unhandledErrors[this.#errorsSeen++]));
    if (this.trial.stopped) this.#dropTests();
  }

  #finish(state: Jests): void {
    for (const [test, info] of this.#tests) {
      if (test.errors.length === 0 || test.status !== 'done') continue;
      // An error can be laid at a test's door after the test has ended.
      if (info.outcome === 'passed') this.trial.failed(causeOf(test.errors[0]));
      else this.#end(info, 'failed');
    }
    this.#takeStock(state);
    if (!this.trial.hasFailed && !this.trial.stopped) this.#findUnusedSnapshots();
    // Jest would go on to format each failure, with an excerpt of its source.
    this.#dropTests();
  }

  #findUnusedSnapshots(): void {
    const { snapshotState } = matcherState(this.sandbox.environment.global)?.state ?? {};
    const keys: string[] = snapshotState?.getUncheckedKeys() ?? [];
    if (keys.length === 0) return;
    const unfinished = [...this.#tests.values()].filter(({ outcome, test }) => outcome !== 'passed' || test.failing);
    const excused = new Set([...this.#leftOut, ...unfinished.map(({ test }) => test)].map(nameOf));
    const isExcused = (name: string): boolean =>
      excused.has(name) || (name.includes(': ') && isExcused(name.slice(0, name.lastIndexOf(': '))));
    this.unusedSnapshots = keys.filter((key) => !isExcused(key.replace(/ \d+$/, '')));
  }

  /** Circus is going through these very arrays, so it runs only the `afterAll` hooks that are due. */
  #dropTests(): void {
    for (const block of this.#blocks) block.children.length = 0;
  }
}

/** Circus keeps an error either alone, or with one that shows where the test was declared. */
function causeOf(entry: unknown): unknown {
  return Array.isArray(entry) ? (entry[0] ?? entry[1]) : entry;
}

/** Circus is about to read the error's stack, which means parsing source maps. */
function dropStack(errors: unknown[] | undefined): void {
  const entry = errors?.at(-1);
  const message: unknown = Array.isArray(entry) && entry[0]?.message;
  if (message && typeof message === 'string') (entry as unknown[])[0] = { message, stack: message };
}

/** Most trials never ask for a name. */
class JestTest implements TestInfo {
  outcome: 'passed' | 'failed' | 'skipped' | undefined;

  constructor(
    readonly id: string,
    readonly file: string,
    readonly test: Jests,
  ) {}

  get name(): string {
    return nameOf(this.test);
  }
}

function nameOf({ name, parent }: Jests): string {
  return parent.parent ? `${nameOf(parent)} ${name}` : name;
}
