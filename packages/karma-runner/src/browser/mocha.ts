// Narrows a Mocha run in the frame to the tests that a trial wants, and reports them.
import type { TestInfo } from '@faultline/api';
import { shuffler } from '@faultline/runtime/shuffle';
import type { FrameTrial, Place } from './frame-trial.js';

type Test = Mocha.Test & { retriedTest?(): Mocha.Test | undefined };

export interface MochaFrame {
  Mocha: typeof import('mocha');
}

export function observeMocha({ Suite, Runner, Runnable }: MochaFrame['Mocha'], trial: FrameTrial): void {
  const places = new Map<Mocha.Test, Place>();
  const placeOf = (test: Mocha.Test): Place => places.get(test) ?? places.set(test, trial.place()).get(test)!;
  const { addTest } = Suite.prototype;
  Suite.prototype.addTest = function (test) {
    placeOf(test);
    return addTest.call(this, test);
  };
  const { run } = Runner.prototype;
  Runner.prototype.run = function (...args) {
    // Ahead of Karma's reporter, which ends the trial when the run ends.
    report(this, trial, (test) => ({ ...placeOf(test.retriedTest?.() ?? test), name: test.fullTitle() }));
    this.prependListener('start', () => select(this.suite, trial, placeOf));
    return run.apply(this, args);
  };

  const { slack } = trial.order;
  const timeout = Runnable.prototype.timeout as (...ms: unknown[]) => number;
  function stretched(this: Mocha.Runnable, ...ms: unknown[]): number {
    return ms.length > 0 ? timeout.apply(this, ms) : timeout.call(this) * slack;
  }
  if (slack > 1) Object.assign(Runnable.prototype, { timeout: stretched });
}

function select(top: Mocha.Suite, trial: FrameTrial, placeOf: (test: Mocha.Test) => Place): void {
  const { shuffleSeed } = trial.order.request;
  const reorder = shuffleSeed === undefined ? <Item>(items: Item[]): Item[] => items : shuffler(shuffleSeed);
  const suites = [top];
  for (const suite of suites) {
    suite.bail(false).tests = reorder(suite.tests.filter((test) => trial.wants(placeOf(test))));
    suites.push(...reorder(suite.suites));
  }
}

function report(runner: Mocha.Runner, trial: FrameTrial, infoOf: (test: Test) => TestInfo): void {
  const { log } = trial;
  /** A test is over only when something that is not its own comes after its `afterEach` hooks. */
  let current: { info: TestInfo; status: 'passed' | 'failed' | 'skipped'; error?: unknown } | undefined;
  const isPerTest = ({ title }: Mocha.Runnable): boolean => /^"(before|after) each"/.test(title);
  const moveOn = (test?: Test): void => {
    const info = test && infoOf(test);
    if (info?.id === current?.info.id) return;
    if (current) log.testEnded(current.info, current.status, current.error);
    current = info && { info, status: 'passed' };
    if (info) log.testStarted(info);
  };
  runner.prependListener('test', moveOn);
  runner.prependListener('hook', (hook: Mocha.Hook) => isPerTest(hook) || moveOn());
  runner.prependListener('end', () => moveOn());
  runner.prependListener('pending', (test: Test) => {
    moveOn(test);
    current!.status = 'skipped';
  });
  runner.prependListener('fail', (failed: Test, error: unknown) => {
    if (current && (failed.type === 'test' ? infoOf(failed).id === current.info.id : isPerTest(failed))) {
      Object.assign(current, { status: 'failed', error });
      moveOn();
    } else log.failed(error);
    trial.endIfSettled();
  });
}
