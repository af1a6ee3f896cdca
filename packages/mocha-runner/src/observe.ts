// Narrows a Mocha run to the tests that a trial wants, and reports its events to the trial.
import type { TestInfo } from '@faultline/api';
import { shuffler, type Trial } from '@faultline/runtime';

export function observe(runner: Mocha.Runner, trial: Trial, infoOf: (test: Mocha.Test) => TestInfo): void {
  const { shuffleSeed } = trial.request;
  const shuffle = shuffleSeed === undefined ? undefined : shuffler(shuffleSeed);
  /** A test lasts until its `afterEach` hooks are over, which only the next event shows. */
  let open: { info: TestInfo; status: 'passed' | 'skipped' } | undefined;
  const close = (): void => {
    if (open) trial.testEnded(open.info, open.status);
    open = undefined;
  };
  const abortIfStopped = (): void => void (trial.stopped && runner.abort());

  runner.on('start', () => select(runner.suite, (test) => trial.wants(infoOf(test).id), shuffle));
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
      'type' in failed && failed.type === 'test' ? infoOf(failed as Mocha.Test) === open?.info : isForEachTest(failed);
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

function select(
  suite: Mocha.Suite,
  isWanted: (test: Mocha.Test) => boolean,
  shuffle?: (items: unknown[]) => void,
): void {
  suite.tests = suite.tests.filter(isWanted);
  for (const inner of suite.suites) select(inner, isWanted, shuffle);
  shuffle?.(suite.tests);
  shuffle?.(suite.suites);
}
