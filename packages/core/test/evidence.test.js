// What findings add up to, and how a failure is told.
import { describe, expect, it } from 'vitest';
import { describeFailure, failingTests } from '../src/engine/baseline/failures.js';
import { explainUnloaded, unloadedFiles } from '../src/engine/baseline/unloaded.js';
import { stepsOutsideTests } from '../src/engine/baseline/unit.js';
import { doubtsIn, isJudgement, stillHolds } from '../src/selection/reuse.js';
import { caseOf, heard, kill, survival, unitOf } from './units.js';

describe('a case', () => {
  const timeout = kill({ status: 'Timeout', killers: ['t9'] });
  const [broken, rejected] = ['RuntimeError', 'CompileError'].map((status) => ({ status, reason: status }));
  const unreached = survival({ status: 'NoCoverage', reason: 'not always' });

  it.each([
    [[], { status: 'NoCoverage' }, false],
    [[unreached], { status: 'NoCoverage', statusReason: 'not always', testsCompleted: 2 }, false],
    [
      [unreached, survival(), survival({ reason: 'flaky' })],
      { status: 'Survived', statusReason: 'flaky', testsCompleted: 6 },
      false,
    ],
    [[survival(), broken], { status: 'RuntimeError', statusReason: 'RuntimeError', testsCompleted: 2 }, false],
    [[broken, timeout], { status: 'Timeout', statusReason: 'no', testsCompleted: 1, detectedIn: 'b' }, true],
    [
      [timeout, kill(), kill({ killers: ['t1'] })],
      { status: 'Killed', statusReason: 'no', killedBy: ['t0'], testsCompleted: 3, detectedIn: 'b' },
      true,
    ],
    [[rejected], { status: 'CompileError', statusReason: 'CompileError', testsCompleted: 0 }, true],
    [[kill(), rejected], { status: 'CompileError', statusReason: 'CompileError', testsCompleted: 1 }, true],
  ])('takes the weightiest finding: %#', (findings, judgement, isSettled) => {
    expect(heard(findings).judgement()).toEqual({ mutantId: 'm', ...judgement });
    expect(heard(findings).isSettled).toBe(isSettled);
  });

  it('goes on after a kill when all killers are wanted, and names only tests', () => {
    const subject = heard([kill({ killers: ['', 't1'] }), kill()], { allKillers: true });
    subject.inputs.add('z').add('y');
    expect([subject.isSettled, subject.judgement()]).toMatchObject([
      false,
      { killedBy: ['t1', 't0'], inputs: ['y', 'z'] },
    ]);
  });

  it.each([
    ['nothing', () => {}, {}, false],
    ['a new epoch', (unit) => unit.epoch++, {}, true],
    ['a flaky killer', (unit) => unit.tolerated.add('t0'), { killers: ['t1', 't0'], wasRepeated: true }, true],
    ['a suspect killer', (unit) => unit.suspects.add('t0'), {}, true],
    ['a suspect killer that has repeated', (unit) => unit.suspects.add('t0'), { wasRepeated: true }, false],
  ])('reopens a kill after %s', (_, learn, traits, isReopened) => {
    const subject = heard([survival(), kill(traits)]);
    for (const { unit } of subject.planned.routes) learn(unit);
    expect([subject.reopen(), subject.isSettled, subject.open.size]).toEqual([
      isReopened,
      !isReopened,
      isReopened ? 3 : 2,
    ]);
  });
});

describe('a verdict from elsewhere', () => {
  it.each(['Killed', 'Survived', 'NoCoverage', 'Timeout', 'CompileError', 'RuntimeError'])('may be %s', (status) => {
    expect(isJudgement({ mutantId: 'm', status })).toBe(true);
  });

  it.each([{ status: 'Pending' }, { mutantId: 1 }, { statusReason: {} }, { killedBy: 'a' }, { inputs: ['a', 1] }])(
    'may not have %j',
    (flaw) => expect(isJudgement({ mutantId: 'm', status: 'Killed', ...flaw })).toBe(false),
  );

  it('holds while each killer is a test whose failure counts', () => {
    const unit = unitOf('a', { tests: [{}, {}, {}] });
    unit.markFlaky([{ test: { id: 't1' } }]);
    unit.markSuspect([{ test: { id: 't2' } }]);
    const { planned } = caseOf('m', [unitOf('b'), unit]);
    const holds = (id) => stillHolds({ status: 'Killed', killedBy: ['t0', id] }, planned);
    expect(['t0', 't1', 't2', 'gone'].map(holds)).toEqual([true, false, false, false]);
    expect(['Survived', 'RuntimeError'].map((status) => stillHolds({ status }, planned))).toEqual([true, false]);
    expect(doubtsIn({ ...unit, epoch: 4, quarantined: new Set(['t1']) })).toBe(5);
  });
});

describe('a failure with no mutant', () => {
  const unit = unitOf('a.js');
  const told = (outcome) =>
    failingTests([{ unit, outcome: { failures: [], ...outcome } }], (text) => text.replace('/mirror', '/own')).message;
  const framed = (lines) =>
    ['The tests fail with no mutant:', ...lines, 'Mend them, or list them under "quarantine", and run again.'].join(
      '\n',
    );

  it.each([
    [{ overrun: 'cpu' }, 'It did not end within "dryRunTimeoutMinutes".'],
    [{ overrun: 'wall' }, 'It did not end within "dryRunTimeoutMinutes".'],
    [{ overrun: 'memory' }, 'The limit on memory, "maxWorkerMemory", was reached.'],
    [{ overrun: 'idle' }, 'A test waits for something that will never happen.'],
    [{ runnerError: 'No /mirror/a.js' }, 'No /own/a.js'],
  ])('by %j names the file and the cause', (outcome, cause) => {
    expect(told(outcome)).toBe(framed(['  a.js', `    ${cause}`]));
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

  it.each([
    [10, []],
    [12, ['  and 2 more']],
  ])('names ten of %d', (count, more) => {
    const named = Array(10).fill('  a.js, outside any test\n    x');
    expect(told({ failures: Array(count).fill({ message: 'x' }) })).toBe(framed([...named, ...more]));
  });

  it.each([
    [{ failures: [{ test: { name: 'adds' }, message: 'one\ntwo' }] }, '"adds": one'],
    [{ failures: [{ message: 'hook' }], runnerError: 'crash' }, 'crash'],
    [{ failures: [], overrun: 'steps' }, 'The step budget ran out.'],
    [{ failures: [], overrun: 'cpu' }, 'The limit on processor time was reached.'],
    [{ failures: [], overrun: 'wall' }, 'The tests waited for longer than their time limit.'],
    [{ failures: [], overrun: 'linger' }, 'Something was left open that keeps the tests from ending.'],
    [{ failures: [] }, ''],
  ])('is summed up in a line: %#', (outcome, line) => expect(describeFailure(unit, outcome)).toBe(line));

  it('outside any test makes that a suspect, and nothing tolerated', () => {
    const suite = unitOf(['a.js', 'b.js']);
    suite.markFlaky([{ message: 'hook' }]);
    expect([[...suite.suspects], [...suite.tolerated], [...suite.flakyTests.values()]]).toEqual([
      [''],
      [],
      [{ file: 'the whole suite', name: '(outside any test)', message: 'hook' }],
    ]);
  });
});

it.each([
  [10, 3],
  [7, 0],
  [6, 6],
])('of %d steps, with 7 in tests, %d lie outside them', (steps, outside) => {
  expect(stepsOutsideTests({ steps, tests: [{ steps: 3 }, { steps: 4 }] })).toBe(outside);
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
