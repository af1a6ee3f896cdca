// When a stored verdict holds, and how a failure is told.
import { describe, expect, it } from 'vitest';
import { describeFailure, failingTests, failuresIn } from '../src/engine/baseline/failures.js';
import { explainUnloaded, unloadedFiles } from '../src/engine/baseline/unloaded.js';
import { NO_FACTS, withFlaky, withUnsteady } from '../src/engine/facts.js';
import { isJudgement, stillHolds } from '../src/engine/judgement.js';
import { routeOf, unitOf } from './units.js';

describe('a verdict from elsewhere', () => {
  it.each(['Killed', 'Survived', 'NoCoverage', 'Timeout', 'CompileError', 'RuntimeError'])('may be %s', (status) => {
    expect(isJudgement({ mutantId: 'm', status })).toBe(true);
  });

  it.each([{ status: 'Pending' }, { mutantId: 1 }, { statusReason: {} }, { killedBy: 'a' }, { inputs: ['a', 1] }])(
    'may not have %j',
    (flaw) => expect(isJudgement({ mutantId: 'm', status: 'Killed', ...flaw })).toBe(false),
  );

  it('holds while each killer is a test whose failure counts', () => {
    const unit = unitOf('a', { tests: [{}, {}, {}, {}] }, { quarantined: new Set(['t3']) });
    const facts = withUnsteady(withFlaky(NO_FACTS, unit, [{ test: { id: 't1' } }]), ['t2', '']);
    const holds = (judgement) =>
      stillHolds(judgement, { routes: [unitOf('b'), unit].map((one) => routeOf(one)) }, (one) =>
        one === unit ? facts : NO_FACTS,
      );
    const killers = ['t0', 't1', 't2', 't3', 'gone'];
    expect(killers.filter((id) => holds({ status: 'Killed', killedBy: ['t0', id] }))).toEqual(['t0']);
    expect(['a', 'b'].filter((detectedIn) => holds({ status: 'Killed', killedBy: [], detectedIn }))).toEqual(['b']);
    expect(['Survived', 'RuntimeError'].map((status) => holds({ status }))).toEqual([true, false]);
  });
});

describe('a failure with no mutant', () => {
  const unit = unitOf('a.js');
  const told = (outcome) =>
    failingTests([{ unit, failures: failuresIn({ failures: [], ...outcome }) }], (text) =>
      text.replace('/mirror', '/own'),
    ).message;
  const framed = (lines) =>
    ['The tests fail with no mutant:', ...lines, 'Mend them, or list them under "quarantine", and run again.'].join(
      '\n',
    );

  it.each([
    [{ overrun: 'cpu' }, 'It did not end in time. For a slow suite, raise "dryRunTimeoutMinutes".'],
    [{ overrun: 'wall' }, 'It did not end in time. For a slow suite, raise "dryRunTimeoutMinutes".'],
    [{ overrun: 'memory' }, 'The limit on memory, "maxWorkerMemory", was reached.'],
    [{ overrun: 'idle' }, 'A test waits for something that will never happen.'],
    [{ runnerError: 'No /mirror/a.js' }, 'No /own/a.js'],
  ])('by %j names the file and the cause', (outcome, cause) => {
    expect(told(outcome)).toBe(framed(['  a.js, outside any test', `    ${cause}`]));
  });

  it('names each test, with the start of its message as plain text', () => {
    const failures = [
      { test: { file: 'b.js', name: 'adds' }, message: '\n\x1b[31mone\x1b[0m  \r\n\ntwo' },
      { test: { name: 'homeless' }, message: 'x\n'.repeat(20) },
      { message: 'hook' },
    ];
    const cut = Array(12).fill('    x');
    expect(told({ failures })).toBe(
      framed(['  b.js › adds', '    one', '', '    two', '  homeless', ...cut, '  a.js, outside any test', '    hook']),
    );
  });

  it('names them all, and explains the first ten', () => {
    const lines = [...Array(10).fill('  a.js, outside any test\n    x'), ...Array(2).fill('  a.js, outside any test')];
    expect(told({ failures: Array(12).fill({ message: 'x' }) })).toBe(framed(lines));
  });

  it('is summed up in a line', () => {
    expect(describeFailure({ test: { name: 'adds' }, message: 'one\ntwo' })).toBe('"adds": one');
  });

  it('is none where the tests only leave something open', () => {
    expect(failuresIn({ failures: [], overrun: 'linger' })).toEqual([]);
  });
});

describe('sources that no test loads', () => {
  const files = ['src/a.ts', 'src/b.ts'].map((name, loadSite) => ({ name, loadSite, mutants: [{}] }));
  const others = [{ name: 'src/empty.ts', loadSite: 2, mutants: [] }];
  function explained(inputs, { loaded = [], options = {} } = {}) {
    const baseline = {
      units: [Object.assign(unitOf('dist/a.test.js'), { inputs })],
      counts: new Map(loaded.map((site) => [site, 1])),
    };
    const all = [...files, ...others];
    return explainUnloaded(options, all, unloadedFiles(all, baseline), baseline);
  }

  it.each([
    'dist/b.js',
    'build/b.cjs',
    'out/b.mjs',
    'lib/b.jsx',
    'x/cjs/b.js',
    'esm/b.min.js',
    'bundle/b.js',
    'bundles/b.js',
  ])('stop the run where the tests load %s', (name) =>
    expect(() => explained(['dist/other.js', name])).toThrow(
      `such as src/a.ts. They load ${name}, which looks like built output. Set "buildCommand"`,
    ),
  );

  it('stop the run where the tests load a bundle', () => {
    expect(() => explained(['dist/all.js'])).toThrow('They load dist/all.js');
  });

  it.each([
    'dist/a.json',
    'dist/a.js.map',
    'redist/a.js',
    '../dist/a.js',
    'dist/a.test.js',
    'src/jest.config.js',
    'src/empty.ts',
  ])('stop the run with other advice where they load only %s', (name) =>
    expect(() => explained([name])).toThrow('such as src/a.ts. If they should, check "mutate"'),
  );

  it.each([
    [['src/lib/other.js'], {}],
    [[], { since: 'main' }],
  ])('are only noted where they were chosen among others: %j %j', (inputs, options) => {
    expect(explained(inputs, { options })).toEqual([expect.stringMatching(/^The tests load none .* If they should/)]);
  });

  it('are noted beside loaded ones only where a built twin is loaded', () => {
    expect(explained(['dist/b.js'], { loaded: [0] })).toEqual([
      expect.stringContaining('The tests load dist/b.js but not src/b.ts.'),
    ]);
    expect(explained(['dist/a.js'], { loaded: [0] })).toEqual([]);
    expect(explained(['dist/a.js'], { loaded: [0, 1] })).toEqual([]);
  });
});
