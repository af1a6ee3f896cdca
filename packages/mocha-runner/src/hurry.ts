// Takes work out of a Mocha run that no test can notice. Where Mocha has changed, it only takes out less.

interface HookRunner {
  suite: Mocha.Suite & { getHooks?(name: string): unknown[] };
  hook(name: string, done: () => void): void;
}

export function hurry(runner: Mocha.Runner, hasGrep: boolean): void {
  // Mocha builds every test's full title again at each level, to match it against a pattern that matches all.
  if (!hasGrep) runner.grepTotal = (suite): number => suite.total();

  // It also waits a turn of the event loop for each enclosing suite's hooks, even where there are none.
  const internal = runner as unknown as HookRunner;
  const { hook } = internal;
  internal.hook = (name, done): void => {
    const { suite } = internal;
    if (!suite.root && name.endsWith('Each') && suite.getHooks?.(name).length === 0) done();
    else hook.call(runner, name, done);
  };
}
