// Takes work out of a Mocha run that no test can notice. Where Mocha has changed, it only takes out less.
import Module from 'node:module';
import type { ProjectPackage } from '@faultline/plugin-kit';
import type { SharedImmediates } from './shared-immediates.js';

interface HookRunner {
  suite: Mocha.Suite & { getHooks?(name: string): unknown[] };
  hook(name: string, done: () => void): void;
}

export function hurry(runner: Mocha.Runner, hasGrep: boolean, immediates: SharedImmediates | undefined): void {
  // Mocha builds every test's full title again at each level, to match it against a pattern that matches all.
  if (!hasGrep) runner.grepTotal = (suite): number => suite.total();

  // It also waits a turn of the event loop for each enclosing suite's hooks, even where there are none.
  const internal = runner as unknown as HookRunner;
  const { hook } = internal;
  internal.hook = (name, done): void => {
    const { suite } = internal;
    const isEmpty = suite.getHooks?.(name).length === 0;
    if (isEmpty && !suite.root && name.endsWith('Each')) done();
    else if (!isEmpty || !immediates?.offer(done)) hook.call(runner, name, done);
  };
}

/** Mocha gives each test and suite a getter of its own, which slows all use of it. */
const OWN_ID_GETTER = /Object\.defineProperty\(this(, ["']id["'], \{)/;

/** Edits to Mocha's files as they load. One whose text is not there is left out. */
const EDITS: Record<string, [RegExp, string][]> = {
  './lib/runnable.js': [[OWN_ID_GETTER, "'id' in this || Object.defineProperty(Runnable.prototype$1"]],
  './lib/suite.js': [[OWN_ID_GETTER, "'id' in this || Object.defineProperty(Suite.prototype$1"]],
  // Full titles, built only to be matched against a pattern that matches all, or for a log that is off.
  './lib/runner.js': [
    [/match = (self\._grep\.test\(test\.fullTitle\(\)\));/g, 'match = self._grep === self._defaultGrep || $1;'],
    [/debug\(["']runSuite\(\): running %s["']/, 'debug.enabled && $&'],
  ],
};

/** Call before Mocha is loaded. */
export function lighten(mocha: ProjectPackage): void {
  if (mocha.major > 11) return;
  let count = 0;
  mocha.require('./lib/utils.js').assignNewMochaID = (owner: object): object =>
    Object.defineProperty(owner, '__mocha_id__', { value: `id${count++}` });

  const edits = new Map(Object.entries(EDITS).map(([name, list]) => [mocha.require.resolve(name), list]));
  const loader = Module.prototype as unknown as { _compile(text: string, file: string, ...rest: unknown[]): unknown };
  const { _compile } = loader;
  loader._compile = function (text, file, ...rest): unknown {
    for (const [pattern, replacement] of edits.get(file) ?? []) text = text.replace(pattern, replacement);
    return _compile.call(this, text, file, ...rest);
  };
  try {
    for (const file of edits.keys()) mocha.require(file);
  } finally {
    loader._compile = _compile;
  }
}
