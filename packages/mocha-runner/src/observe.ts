// Narrows a Mocha run to the tests that a trial wants, and reports its events to the trial.
import type { TestInfo } from '@faultline/api';
import { relativeName } from '@faultline/plugin-kit';
import { shuffler, testId, type Trial } from '@faultline/runtime';

type Test = Mocha.Test & { retriedTest?(): Mocha.Test | undefined };

export function observe(runner: Mocha.Runner, trial: Trial, root: string): void {
  const infos = new Map<Mocha.Test, TestInfo>();
  const infoOf = (test: Test): TestInfo => infos.get(test.retriedTest?.() ?? test) ?? describe(test, '', -1);
  /** A test lasts until its `afterEach` hooks are over, which only the next event shows. */
  let open: { info: TestInfo; status: 'passed' | 'skipped' } | undefined;
  const close = (): void => {
    if (open) trial.testEnded(open.info, open.status);
    open = undefined;
  };
  const abortIfStopped = (): void => void (trial.stopped && runner.abort());

  runner.on('start', () => select(runner.suite, trial, root, infos));
  runner.on('test', (test) => {
    const info = infoOf(test);
    if (open?.info === info) return;
    close();
    open = { info, status: 'passed' };
    trial.testStarted(info);
  });
  runner.on('pending', (test) => {
    const info = infoOf(test);
    if (open?.info !== info) close();
    open = { info, status: 'skipped' };
  });
  runner.on('hook', (hook) => void (isForEachTest(hook) || close()));
  runner.on('fail', (failed: Mocha.Runnable, error) => {
    const isOpenTest =
      'type' in failed && failed.type === 'test' ? infoOf(failed as Test) === open?.info : isForEachTest(failed);
    if (open && isOpenTest) {
      trial.testEnded(open.info, 'failed', error);
      open = undefined;
    } else trial.failed(error);
    abortIfStopped();
  });
  runner.on('test end', abortIfStopped);
  runner.on('end', close);
}

function isForEachTest(hook: Mocha.Runnable): boolean {
  return /^"(before|after) each"/.test(hook.title);
}

function select(top: Mocha.Suite, trial: Trial, root: string, infos: Map<Mocha.Test, TestInfo>): void {
  const files = new Map<string | undefined, { name: string; tests: number }>();
  const { shuffleSeed } = trial.request;
  const shuffle = shuffleSeed === undefined ? undefined : shuffler(shuffleSeed);
  const visit = (suite: Mocha.Suite): void => {
    suite.tests = suite.tests.filter((test) => {
      if (!files.has(test.file)) files.set(test.file, { name: relativeName(root, test.file ?? ''), tests: 0 });
      const file = files.get(test.file)!;
      const info = describe(test, file.name, file.tests++);
      return trial.wants(info.id) && infos.set(test, info);
    });
    suite.suites.forEach(visit);
    shuffle?.(suite.tests);
    shuffle?.(suite.suites);
  };
  visit(top);
}

function describe(test: Mocha.Test, file: string, index: number): TestInfo {
  return new MochaTest(testId(file, index), file, test);
}

/** Most trials never ask for a name. */
class MochaTest implements TestInfo {
  constructor(
    readonly id: string,
    readonly file: string,
    private readonly test: Mocha.Test,
  ) {}

  get name(): string {
    return this.test.fullTitle();
  }
}
