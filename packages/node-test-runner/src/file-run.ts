// Follows node:test through one trial: leaves out the tests that it does not want, and reports on the others.
// A test here is one that a file or a suite declares. Its subtests exist only while it runs, so they count as part of it.
import type { TestInfo } from '@faultline/api';
import { intercept, shuffler, testId, type Trial } from '@faultline/runtime';
import type { Internals, Test } from './internals.js';

let current: FileRun | undefined;

/** Call once. */
export function followTests({ tests, suites }: Internals): void {
  type Handler = (run: FileRun, test: Test, proceed: () => never, args: unknown[]) => unknown;
  const follow = (owner: object, name: string, handle: Handler): void =>
    intercept(owner, name, (original, self, args) => {
      const proceed = (): never => Reflect.apply(original, self, args) as never;
      return current ? handle(current, self as Test, proceed, args) : proceed();
    });
  follow(tests, 'createSubtest', (run, parent, create, [kind]) =>
    run.declare(parent, (kind as { prototype: object }).prototype === suites, create),
  );
  follow(tests, 'start', (run, test, start) => run.queue(test, start));
  follow(tests, 'run', (run, test, proceed) => run.run(test, proceed));
  follow(suites, 'runHook', (run, suite, proceed) => (run.enter(suite), proceed()));
  // Node asks for these as soon as the outcome is known, before the next test starts, and again as it reports it.
  follow(tests, 'getReportDetails', (run, test, proceed) => (run.conclude(test), proceed()));
  follow(tests, 'diagnostic', (run, test, proceed, [message]) => (test.parent || run.noteStray(message), proceed()));
}

export class FileRun {
  private declared = 0;
  private readonly infos = new Map<Test, TestInfo>();
  private readonly running = new Set<Test>();
  private readonly entered = new Set<Test>();
  /** Those whose failure, or that of one within them, has been reported. */
  private readonly blamed = new Set<Test>();
  private readonly shuffle: ReturnType<typeof shuffler> | undefined;
  private unshuffled: (() => void)[] = [];
  private rootRuns = 0;
  private wake: (() => void) | undefined;

  constructor(
    private readonly internals: Internals,
    private readonly trial: Trial,
    private readonly file: string,
  ) {
    const { shuffleSeed } = trial.request;
    this.shuffle = shuffleSeed === undefined ? undefined : shuffler(shuffleSeed);
    current = this as FileRun;
  }

  get isEmpty(): boolean {
    return this.declared === 0;
  }

  /** Only the file's `after` hooks are left. */
  get isClosing(): boolean {
    return this.rootRuns > 0;
  }

  /** Call once the file has loaded. Resolves when all that it has declared so far has run. */
  async settle(): Promise<void> {
    const root = this.internals.root();
    if (root?.subtests.length === 0) await root.run();
    while (this.rootRuns > 0 || this.unfinished().length > 0) await new Promise<void>((wake) => (this.wake = wake));
    this.standInForTests();
  }

  /** Node takes a process that exits with 0 for passed, whichever test it was in. */
  noteExit(): void {
    for (const test of this.running) this.trial.testEnded(this.infos.get(test)!, 'passed');
    this.standInForTests();
  }

  /** As Node does when the event loop empties. Returns whether there were any. */
  cancelPending(): boolean {
    const pending = this.unfinished();
    if (pending.length === 0) return false;
    const error = new Error('The test is still pending, but the event loop has nothing left to do.');
    for (const test of this.running) this.trial.testEnded(this.infos.get(test)!, 'failed', error);
    if (this.running.size === 0) this.trial.failed(error);
    this.detach();
    return true;
  }

  /** Whatever node:test does from now on is not part of the trial. */
  detach(): void {
    if (current === this) current = undefined;
    this.rootRuns = 0;
    this.wake?.();
  }

  declare(parent: Test, isSuite: boolean, create: () => Test): unknown {
    if (isSuite || !isDeclaring(parent)) return create();
    const id = testId(this.file, this.declared++);
    // The harness only starts what it gets. Building a test costs more than most take to run.
    if (!this.trial.wants(id)) return { root: parent.root, start: async () => undefined };
    const test = create();
    this.infos.set(test, new Info(id, this.file, test));
    return test;
  }

  queue(test: Test, start: () => Promise<void>): Promise<void> {
    const { shuffle } = this;
    if (!shuffle || test.parent !== test.root) return start();
    if (this.unshuffled.length === 0) process.nextTick(() => shuffle(this.unshuffled.splice(0)).forEach((go) => go()));
    return new Promise((resolve) => this.unshuffled.push(() => resolve(start())));
  }

  run(test: Test, run: () => Promise<void>): Promise<void> {
    if (test === this.internals.root()) return this.runRoot(test, run);
    if (!test.parent) return run();
    if (this.trial.stopped) return skip(test);
    const info = this.infos.get(test);
    if (info) {
      this.running.add(test);
      this.trial.testStarted(info);
    }
    return run();
  }

  /** Comes before a suite's first hook, when its tests have been declared. */
  enter(suite: Test): void {
    if (this.entered.has(suite)) return;
    this.entered.add(suite);
    this.shuffle?.(suite.subtests);
    if (this.trial.stopped || (this.trial.request.tests && !hasTests(suite)))
      suite.hooks.before = suite.hooks.after = [];
  }

  conclude(test: Test): void {
    if (!test.passed && !this.blamed.has(test) && this.internals.failsTheRun(test)) this.blame(test);
    if (this.running.delete(test)) this.trial.testEnded(this.infos.get(test)!, test.skipped ? 'skipped' : 'passed');
  }

  /** The root's notes include errors that no running test answers for. */
  noteStray(message: unknown): void {
    if (String(message).startsWith('Error: ')) this.trial.failed(String(message).slice('Error: '.length));
  }

  /** A file without tests passes as one test, if nothing in it throws. */
  private standInForTests(): void {
    const { file } = this;
    if (this.isEmpty && current === this) this.trial.testEnded({ id: testId(file, -1), name: file, file }, 'passed');
  }

  private blame(failed: Test): void {
    let [owner, cause] = [failed, failed];
    while (!this.infos.has(owner) && owner.parent) owner = owner.parent;
    while (cause.error?.failureType === 'cancelledByParent' && cause.parent?.error) cause = cause.parent;
    const isNews = !this.blamed.has(owner) || !owner.parent;
    for (let test: Test | null = failed; test; test = test.parent) this.blamed.add(test);
    if (!isNews) return;
    const info = this.infos.get(owner);
    const error = errorOf(cause, failed === owner ? '' : `${failed.name}: `);
    this.running.delete(owner);
    if (info) this.trial.testEnded(info, 'failed', error);
    else this.trial.failed(error);
  }

  /** Node runs the root, and with it the file's `after` hooks, whenever its last test so far has ended. */
  private async runRoot(root: Test, run: () => Promise<void>): Promise<void> {
    this.rootRuns++;
    await run();
    if (current !== this) return;
    this.rootRuns--;
    for (const hook of root.hooks.after) if (hook.error) this.trial.failed(errorOf(hook, 'after: '));
    this.wake?.();
  }

  private unfinished(): Test[] {
    return (current === this && this.internals.root()?.subtests.filter((test) => !test.finished)) || [];
  }
}

function isDeclaring(test: Test | null): boolean {
  return !test?.parent || (test.reportedType === 'suite' && isDeclaring(test.parent));
}

function hasTests(test: Test): boolean {
  return test.reportedType !== 'suite' || test.subtests.some(hasTests);
}

async function skip(test: Test): Promise<void> {
  test.parent!.activeSubtests++;
  test.skipped = true;
  // Ending a test starts the next, so a long row of them would use up the stack.
  await undefined;
  test.pass();
  test.postRun();
}

/** Node wraps what was thrown. */
function errorOf({ error }: Test, prefix: string): object {
  const cause = error?.cause instanceof Error ? error.cause : error;
  return {
    message: prefix + (cause?.message ?? 'The test failed.'),
    get stack(): string | undefined {
      return cause?.stack;
    },
  };
}

/** Most trials never ask for a name. */
class Info implements TestInfo {
  constructor(
    readonly id: string,
    readonly file: string,
    private readonly test: Test,
  ) {}

  get name(): string {
    const names = [];
    for (let test = this.test; test.parent; test = test.parent) names.unshift(test.name);
    return names.join(' ');
  }

  get line(): number | undefined {
    const { loc } = this.test;
    // A compiler's lines are not those of the source.
    return /\.[cm]?js$/.test(this.file) && loc?.file.replaceAll('\\', '/').endsWith(this.file) ? loc.line : undefined;
  }
}
