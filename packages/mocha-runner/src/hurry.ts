// Takes work out of a Mocha run that no test can notice. Where Mocha has changed, it only takes out less.
import type { ProjectPackage } from '@faultline/plugin-kit';
import type { Turns } from './turns.js';

interface HookRunner {
  suite: Mocha.Suite & { getHooks?(name: string): unknown[] };
  hook(name: string, done: () => void): void;
}

export function hurry(runner: Mocha.Runner, hasGrep: boolean, turns: Turns | undefined): void {
  // Mocha builds every test's full title again at each level, to match it against a pattern that matches all.
  if (!hasGrep) runner.grepTotal = (suite): number => suite.total();

  // It also waits a turn of the event loop for each enclosing suite's hooks, even where there are none.
  const internal = runner as unknown as HookRunner;
  const { hook } = internal;
  internal.hook = (name, done): void => {
    const { suite } = internal;
    const isEmpty = suite.getHooks?.(name).length === 0;
    if (isEmpty && !suite.root && name.endsWith('Each')) done();
    else if (!isEmpty || !turns?.offer(done)) hook.call(runner, name, done);
  };
}

/** Call before Mocha is loaded. It gives each test a random id behind a getter of its own, which slows all use of it. */
export function simplifyIds(mocha: ProjectPackage): void {
  if (mocha.major > 11) return;
  let count = 0;
  mocha.require('./lib/utils.js').assignNewMochaID = (owner: object): object =>
    Object.defineProperty(owner, '__mocha_id__', { value: `id${count++}` });
}
