import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Ending, judged } from './in-process.js';

const reasonsFor = ({ tally }) => tally.coldFiles.map(({ reason }) => reason);
const died = (code) => new Ending({ failures: [{ message: 'It died.' }], exit: { code } });
const raise = (error) => {
  throw error;
};

describe('plain cases', () => {
  const tests = { t: { idles: () => true, checks: (on) => on.checked(), calls: (on) => void on.called() } };

  it('tell killed, surviving and unreached mutants apart', async () => {
    const { judgements, tally } = await judged(['checked', 'called', 'unused'], tests);
    expect(judgements).toMatchObject({
      checked: {
        status: 'Killed',
        killedBy: ['t#1'],
        statusReason: 'checks failed',
        testsCompleted: 2,
        detectedIn: 't',
      },
      called: {
        status: 'Survived',
        killedBy: undefined,
        statusReason: undefined,
        testsCompleted: 3,
        inputs: undefined,
      },
      unused: { status: 'NoCoverage' },
    });
    expect(tally.counts).toEqual({ warm: 3, cold: 0, controls: 1 });
  });

  it('control a kill with the tests up to its killer', async () => {
    const { orders } = await judged(['checked', 'called'], tests);
    expect(orders.at(-1)).toMatchObject({ mutant: undefined, tests: ['t#0', 't#1'] });
  });

  it.each([
    [{ isolation: 'cold' }, '"isolation" is "cold"'],
    [{ capabilities: { freshPer: 'trial' } }, 'the inline runner starts each trial from nothing'],
    [{ capabilities: { coldReason: 'it must' } }, 'it must'],
  ])('run cold with %j', async (options, reason) => {
    const { verdicts, tally } = await judged(['checked', 'called'], tests, options);
    expect(verdicts).toEqual({ checked: 'Killed', called: 'Survived' });
    expect(tally.counts).toEqual({ warm: 0, cold: 3, controls: 1 });
    expect(tally.coldFiles).toEqual([{ file: 't', reason, trials: 3 }]);
  });

  it('try the namesake file first, and stop at a kill unless all killers are wanted', async () => {
    const files = { 'b.test.js': { one: (on) => on.a() }, 'a.test.js': { one: (on) => on.a(), two: (on) => on.a() } };
    expect((await judged(['a'], files)).judgements.a.killedBy).toEqual(['a.test.js#0']);
    const all = await judged(['a'], files, { disableBail: true });
    expect(all.judgements.a.killedBy).toEqual(['a.test.js#0', 'a.test.js#1', 'b.test.js#0']);
  });

  it('go on to other files with a mutant that survives the first', async () => {
    const files = { 'a.test.js': { calls: (on) => void on.a() }, b: { checks: (on) => on.a() }, c: { no: () => true } };
    const { judgements, trials } = await judged(['a'], files);
    expect(judgements.a).toMatchObject({ status: 'Killed', detectedIn: 'b', testsCompleted: 2 });
    expect(trials.a.flatMap((trial) => trial.files)).toEqual(['a.test.js', 'b', 'b']);
  });

  it('kill a mutant that throws as it loads, or ignore it as static', async () => {
    const source = 'exports.size = [[1]][0].length;';
    const files = { t: { passes: () => true } };
    const { verdicts, judgements } = await judged(`${source}\nexports.a = ({ b: { c: 1 } }).b.c.toFixed();`, files);
    expect(verdicts).toMatchObject({ '2 {}': 'Killed' });
    expect(judgements['2 {}'].killedBy).toEqual([]);
    expect((await judged(source, files, { ignoreStatic: true })).verdicts).toEqual({ '1 []': 'Ignored' });
  });
});

describe('the baseline', () => {
  it('names the tests that fail', async () => {
    const failing = judged(['a'], { t: { fine: (on) => on.a(), broken: () => false } });
    await expect(failing).rejects.toMatchObject({
      exitCode: 3,
      message: expect.stringMatching(/t › broken\n +broken failed/),
    });
  });

  it.each([{}, { t: {} }])('refuses a suite with no tests: %j', async (files) => {
    await expect(judged(['a'], files)).rejects.toThrow(/inline runner found no tests to run in this project/);
  });

  it('lets a test in quarantine fail, and kill nothing', async () => {
    const tests = { t: { broken: (on) => !on.b(), known: (on) => on.a(), calls: (on) => void on.a() } };
    const quarantine = [{ test: 'broken' }, { test: 'known', file: 't' }];
    const { verdicts, judgements } = await judged(['a', 'b'], tests, { quarantine });
    expect(verdicts).toEqual({ a: 'Survived', b: 'NoCoverage' });
    expect(judgements.a.statusReason).toBe('"broken" failed, but it is flaky or in quarantine.');
  });

  it('sends code that runs once in a process to cold trials', async () => {
    const result = await judged(['once', 'always'], {
      t: { caches: (on, { kept }) => (kept.value ??= on.once()), checks: (on) => on.always() },
    });
    expect(result.verdicts).toEqual({ once: 'Killed', always: 'Killed' });
    expect(result.trials.always.some(({ cold }) => cold)).toBe(false);
    expect(reasonsFor(result)).toEqual(['some code runs only once in a process, as its result outlives a reset']);
  });

  it('keeps code warm that only the very first run reaches', async () => {
    let runs = 0;
    const source = 'exports.a = (isLate) => {\nif (isLate) return 1 + 1;\nreturn 2 * 3; };';
    const result = await judged(source, { t: { waits: (on) => (runs++ > 0 || on.a(true)) && on.a(false) === 6 } });
    expect(result.verdicts['3 2 / 3']).toBe('Killed');
    expect(result.trials['3 2 / 3'].some(({ cold }) => cold)).toBe(false);
  });

  it('keeps code warm that a test goes through once less when it is quicker', async () => {
    const renders = (on, { kept }) => (kept.isQuick || on.a(), (kept.isQuick = true), on.a());
    const result = await judged(['a'], { t: { renders } });
    expect([result.verdicts, reasonsFor(result)]).toEqual([{ a: 'Killed' }, []]);
  });

  it('sends code to cold trials that one test ceases to reach, though another still does', async () => {
    const tests = { caches: (on, { kept }) => (kept.value ??= on.a()), calls: (on) => void on.a() };
    expect((await judged(['a'], { t: tests })).verdicts).toEqual({ a: 'Killed' });
  });

  it.each([
    ['return kept.ids || (kept.ids = Object.create(null));', '2 kept.ids && (kept.ids = Object.create(null))'],
    ['return (kept.ids ??= Object.create(null));', '2 kept.ids &&= Object.create(null)'],
    ['if (!kept.ids) kept.ids = Object.create(null); return kept.ids;', '2 false'],
  ])('does not let a cache that outlives a reset hide a mutant of its guard: %s', async (body, mutant) => {
    const files = { t: { caches: (on, { kept }) => on.ids(kept) !== undefined } };
    const { verdicts } = await judged(`exports.ids = (kept) => {\n${body}\n};`, files);
    expect(verdicts[mutant]).toBe('Killed');
  });

  it('sends all of a file that fails after a reset to cold trials', async () => {
    const result = await judged(['a', 'b'], {
      t: { counts: (on, { kept }) => (on.b(), on.a() && (kept.runs = (kept.runs ?? 0) + 1) === 1) },
    });
    expect(result.verdicts).toEqual({ a: 'Killed', b: 'Survived' });
    expect(reasonsFor(result)).toEqual(['it fails when run again in the same process: "counts": counts failed']);
  });

  it('sends a file that spends its process to cold trials, and says what it leaves', async () => {
    const spends = (on, { amend }) => (Object.assign(amend, { spent: true, leftover: 'a lock' }), on.a());
    const result = await judged(['a'], { t: { spends } });
    expect(result.verdicts).toEqual({ a: 'Killed' });
    expect(reasonsFor(result)).toEqual(['it leaves behind a lock']);
  });

  it('writes mutants into the source for a file that fails on instrumented code', async () => {
    const result = await judged(['a', 'b'], {
      t: { checks: (on) => on.a(), reads: (_, { code }) => code.startsWith('exports.a') },
    });
    expect(result.verdicts).toEqual({ a: 'Killed', b: 'Survived' });
    expect(reasonsFor(result)).toEqual(['it fails on instrumented code, so each mutant is written into the source']);
  });

  it('runs just the quickest failing test again before it gives up', async () => {
    const runs = { slow: 0, failsSlowly: 0, failsQuickly: 0 };
    const test =
      (name, ms, result) =>
      (_, { spend }) => (runs[name]++, spend(ms), result);
    const files = {
      t: {
        slow: test('slow', 9000, true),
        failsSlowly: test('failsSlowly', 5000, false),
        failsQuickly: test('failsQuickly', 2000, false),
      },
    };
    await expect(judged(['a'], files)).rejects.toThrow(/failsSlowly[^]*failsQuickly/);
    expect(runs).toEqual({ slow: 1, failsSlowly: 1, failsQuickly: 3 });
  });
});

describe('a flaky test', () => {
  it.each([1, 2, 3, 11, 12])('kills nothing when it fails in its run number %i', async (failingRun) => {
    let runs = 0;
    const { verdicts } = await judged(['a', 'b', 'c'], {
      t: { flakes: (on) => (on.a(), on.b(), ++runs !== failingRun), checks: (on) => on.c() },
    });
    expect(verdicts).toEqual({ a: 'Survived', b: 'Survived', c: 'Killed' });
  });

  it('is named, and loses the kills that it had been trusted with', async () => {
    let runs = 0;
    const { verdicts, flakyTests } = await judged(['a', 'b', 'c', 'd'], {
      t: { flakes: (on) => (on.a(), on.b(), on.c(), on.d(), ++runs <= 2 || (runs > 4 && runs % 2 === 1)) },
    });
    expect(new Set(Object.values(verdicts))).toEqual(new Set(['Survived']));
    expect(flakyTests).toEqual([{ file: 't', name: 'flakes', message: 'flakes failed' }]);
  });

  it('kills a mutant that makes it fail every time', async () => {
    let runs = 0;
    const { verdicts, flakyTests } = await judged(['a', 'b'], {
      t: { flakes: (on) => (on.b(), on.a() && ++runs % 2 === 1) },
    });
    expect([verdicts, flakyTests.length]).toEqual([{ a: 'Killed', b: 'Survived' }, 1]);
  });

  it('is not a test that has come to fail always: the run stops', async () => {
    let runs = 0;
    const byId = new Map();
    const files = { t: { writes: (on) => (on.b(), on.c(), on.a() && ++runs <= 3) } };
    await expect(judged(['a', 'b', 'c'], files, { byId })).rejects.toMatchObject({
      exitCode: 3,
      message: expect.stringMatching(/now fail every time[^]*t › writes/),
    });
    expect([...byId.values()].map(({ name, status }) => [name, status])).toEqual([['b', 'Survived']]);
  });

  it('that is really a collision between workers runs alone', async () => {
    let listening = 0;
    const listens = async (on) => {
      const isFree = listening++ === 0;
      await new Promise(setImmediate);
      listening--;
      return isFree ? (on.b(), on.a()) : raise(new Error('EADDRINUSE'));
    };
    const { verdicts, facts, flakyTests } = await judged(
      ['a', 'b'],
      { t: { listens }, u: { listens } },
      { workers: 2 },
    );
    expect(verdicts).toEqual({ a: 'Killed', b: 'Survived' });
    expect(facts.some(({ collisions }) => collisions > 1)).toBe(true);
    expect(flakyTests).toEqual([]);
  });
});

describe('a hostile mutant', () => {
  const withBystander = (act, options) =>
    judged(
      ['hostile', 'bystander'],
      {
        t: { looks: (on, { kept }) => (on.bystander(), !kept.spoilt), acts: (on, world) => on.hostile() || act(world) },
      },
      options,
    );

  it.each([
    ['spoils the process and survives', ({ kept }) => (kept.spoilt = true), 'Survived'],
    ['spoils the process and is killed', ({ kept }) => !(kept.spoilt = true), 'Killed'],
    ['spends the process', ({ amend }) => !(amend.spent = true), 'Killed'],
    ['crashes', () => raise(died(1)), 'Killed'],
    ['exits with 0', () => raise(died(0)), 'Killed'],
    ['fills the memory', () => raise(new Ending({ overrun: 'memory', wasStopped: true })), 'Timeout'],
    ['blocks', () => raise(new Ending({ overrun: 'wall', wasStopped: true })), 'Timeout'],
    ['computes without steps', () => raise(new Ending({ overrun: 'cpu', wasStopped: true })), 'Timeout'],
    ['waits for nothing', ({ amend }) => (amend.overrun = 'idle'), 'Timeout'],
    ['leaves something open', ({ amend }) => (amend.overrun = 'linger'), 'Timeout'],
    ['defeats the runner', () => raise(new Ending({ runnerError: 'Lost.' })), 'RuntimeError'],
  ])('that %s changes no other verdict', async (_, act, hostile) => {
    expect((await withBystander(act)).verdicts).toEqual({ hostile, bystander: 'Survived' });
  });

  it('survives if it is only slow, in a dependency that takes no steps', async () => {
    const slow = ({ limits }) => limits.cpuMs > 9000 || raise(new Ending({ overrun: 'cpu', wasStopped: true }));
    expect((await withBystander(slow)).verdicts.hostile).toBe('Survived');
  });

  it('survives an exit with 0 where a plain run passes by it', async () => {
    const options = { capabilities: { cleanExitPasses: true } };
    const { hostile } = (await withBystander(() => raise(died(0)), options)).judgements;
    expect(hostile).toMatchObject({ status: 'Survived', statusReason: expect.stringContaining('exit code 0') });
    expect((await withBystander(() => raise(died(2)), options)).verdicts.hostile).toBe('Killed');
  });

  it('gets more patience before it is called a Timeout', async () => {
    const idle = (await withBystander(({ amend }) => (amend.overrun = 'idle'))).trials.hostile;
    expect(idle.map(({ limits }) => limits.idleMs)).toEqual([20, 300]);
    const slow = (await withBystander(({ amend }) => (amend.overrun = 'cpu'))).trials.hostile;
    expect(slow.map(({ cold, limits }) => [cold, limits.cpuMs])).toEqual([
      [false, 1000],
      [false, 10_000],
    ]);
  });

  it.each(['warm', 'cold'])('that is slow but finite gets to finish, when %s', async (isolation) => {
    const crawl = ({ amend, limits }) => void (limits.cpuMs < 8000 && (amend.overrun = 'cpu'));
    expect((await withBystander(crawl, { isolation })).verdicts.hostile).toBe('Survived');
  });

  it('is not taken for a survivor when tests have gone missing, or it was not hit', async () => {
    const missing = await withBystander(({ amend }) => (amend.testsRun = 1));
    expect(reasonsFor(missing)).toEqual(['a warm trial did not run the planned number of tests']);
    const missed = await withBystander(({ amend }) => ((amend.hit = false), true));
    expect(reasonsFor(missed)).toEqual(['a warm trial did not reach the mutant']);
    expect(missed.verdicts.hostile).toBe('NoCoverage');
  });

  it('gets no verdict from a run that has lost tests, unless it lost them itself', async () => {
    const losing = (isLost) => ({ t: { loses: (on, { amend }) => void (isLost(on.a()) && (amend.testsRun = 0)) } });
    expect(
      (
        await judged(
          ['a'],
          losing((isPlain) => !isPlain),
        )
      ).verdicts,
    ).toEqual({ a: 'Survived' });
    let hasMet = false;
    expect(
      (
        await judged(
          ['a'],
          losing((isPlain) => (hasMet ||= !isPlain)),
        )
      ).judgements.a,
    ).toMatchObject({
      status: 'RuntimeError',
      statusReason: 'Its trials and their controls kept contradicting each other.',
    });
  });

  it('runs out of steps in an endless loop, but gets to finish a long one', async () => {
    const source = 'exports.count = (n) => {\nlet i = 0;\nwhile (i < (n ? 1 : 900)) i++;\nreturn true;\n};';
    const files = { t: { counts: (on) => on.count(true) } };
    const { verdicts, judgements } = await judged(source, files, { stepBudget: 5000 });
    expect(verdicts).toMatchObject({ '3 i--': 'Timeout', '3 i <= (n ? 1 : 900)': 'Survived' });
    expect(judgements['3 i--'].statusReason).toMatch(/step/);
  });
});

describe('a slow suite', () => {
  const slow = (test) => (on, world) => (world.spend(2000), test(on, world));

  it('kills with the reaching tests alone, but runs all for a survivor', async () => {
    const { judgements, trials } = await judged(['a', 'b', 'c'], {
      t: { waits: slow(() => true), checks: (on) => on.a() && on.c(), calls: (on) => void on.b() },
    });
    expect(judgements.a).toMatchObject({ status: 'Killed', killedBy: ['t#1'], testsCompleted: 1 });
    expect(trials.b.map(({ tests }) => tests)).toEqual([['t#2'], undefined]);
    expect(judgements.b).toMatchObject({ status: 'Survived', testsCompleted: 3 });
  });

  it("first tries the test that killed the mutant's neighbour", async () => {
    const { trials } = await judged(['a', 'b'], {
      t: {
        calls: slow((on) => void (on.a(), on.b())),
        waits: slow(() => true),
        checks: (on) => on.a() && on.b(),
      },
    });
    expect(trials.b[0].tests).toEqual(['t#2']);
  });

  it.each([[[0, 5]], [[5, 0]]])(
    'says Killed where one test fails and another runs away, in either order: %j',
    async ([first, second]) => {
      const source = 'exports.count = (n) => {\nlet i = 1; do i++; while (i < n); return i; };';
      const counts = (n) => (on) => on.count(n) === Math.max(n, 2);
      const { verdicts } = await judged(source, {
        t: { first: counts(first), second: counts(second), waits: slow(() => true) },
      });
      expect(verdicts['2 i--']).toBe('Killed');
    },
  );

  it('does not believe a killer that needs an earlier test', async () => {
    const { verdicts } = await judged(['a', 'b', 'c'], {
      t: {
        prepares: slow((_, { shared }) => (shared.ready = true)),
        relies: (on, { shared }) => (on.a(), on.b(), on.c() && shared.ready === true),
      },
    });
    expect(verdicts).toEqual({ a: 'Survived', b: 'Survived', c: 'Killed' });
  });

  it('finds a kill by a test that never reaches the mutant', async () => {
    const { judgements } = await judged(['a', 'b', 'c'], {
      t: {
        stores: (on, { shared }) => void (on.b(), on.c(), (shared.a = on.a())),
        reads: slow((_, { shared }) => shared.a),
      },
    });
    expect(judgements.a).toMatchObject({ status: 'Killed', killedBy: ['t#1'] });
  });

  it.each([
    ['only the reaching files where they can run apart', () => true, ['setUp', 'u']],
    ['all files where they cannot', (_, { shared }) => shared.ready === true, ['setUp', 't', 'u', 'v']],
  ])('in one process runs %s', async (_, last, files) => {
    const { trials, verdicts } = await judged(
      ['a', 'b', 'c'],
      {
        setUp: {},
        t: { prepares: slow((_, { shared }) => (shared.ready = true)) },
        u: { calls: (on) => void (on.a(), on.b(), on.c()) },
        v: { last },
      },
      { capabilities: { sharedProcess: true } },
    );
    expect(verdicts.a).toBe('Survived');
    expect(trials.a.at(-1).files).toEqual(files);
  });
});

it('gives the verdicts of plain runs for any suite of stateful tests, however it is shared out', async () => {
  const names = ['a', 'b', 'c', 'd'];
  const action = fc.record({
    kind: fc.constantFrom('checks', 'calls', 'stores', 'reads', 'caches', 'spoils', 'crashes'),
    name: fc.constantFrom(...names),
    ms: fc.constantFrom(0, 5, 3000),
  });
  const testOf =
    ({ kind, name, ms }) =>
    (on, { shared, kept, spend }) => {
      spend(ms);
      if (kept.spoilt && !shared.spoilt) return false;
      if (kind === 'reads') return shared[name] !== false;
      if (kind === 'caches') return (kept[name] ??= on[name]());
      const value = on[name]();
      if (kind === 'stores') shared[name] = value;
      if (kind === 'spoils' && !value) kept.spoilt = shared.spoilt = true;
      if (kind === 'crashes' && !value) throw died(1);
      return kind !== 'checks' || value;
    };
  const failsPlainly = (tests, mutated) => {
    const on = Object.fromEntries(names.map((name) => [name, () => name !== mutated]));
    const world = { shared: {}, kept: {}, spend() {} };
    try {
      return Object.values(tests).some((test) => !test(on, world));
    } catch {
      return true;
    }
  };
  const suites = fc.array(fc.array(action, { minLength: 1, maxLength: 5 }), { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(suites, fc.integer({ min: 1, max: 3 }), async (suite, workers) => {
    const files = suite.map((actions) => Object.fromEntries(actions.map((one, at) => [`test ${at}`, testOf(one)])));
    const { verdicts } = await judged(names, Object.fromEntries(files.map((tests, at) => [`f${at}`, tests])), {
      workers,
    });
    for (const name of names) {
      const isDetected = files.some((tests) => failsPlainly(tests, name));
      expect(verdicts[name], name).toMatch(isDetected ? 'Killed' : /Survived|NoCoverage/);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.FAULTLINE_PROGRAMS ?? 60) });
});

describe('a package', () => {
  const loading = (load) => (on, world) => {
    const isKept = world.keptPackages?.includes('big');
    const { hasThrown, durationMs = 0 } = isKept ? {} : load(world);
    world.spend(durationMs);
    world.amend.packageLoads = [{ name: 'big', durationMs, hasThrown }];
    // What stays loaded hides one mutant, and fails for another.
    return (
      !hasThrown &&
      (isKept ? (on.a(), on.hidden(), on.b() && on.accused()) : (on.accused(), on.b(), on.a() && on.hidden()))
    );
  };
  const names = ['a', 'b', 'hidden', 'accused'];
  const truth = { a: 'Killed', b: 'Survived', hidden: 'Killed', accused: 'Survived' };

  it.each([
    ['is slow', () => ({ durationMs: 500 }), {}, []],
    ['the options name', () => ({}), { keptPackages: ['big'] }, []],
    [
      'cannot be evaluated twice',
      ({ kept }) => ({ hasThrown: (kept.loads = (kept.loads ?? 0) + 1) > 1 }),
      {},
      ['the package big fails when it is evaluated twice in one process'],
    ],
  ])('that %s is kept, and decides no verdict', async (_, load, options, coldReasons) => {
    const result = await judged(names, { t: { uses: loading(load) } }, options);
    expect([result.verdicts, result.units[0].keptPackages, reasonsFor(result)]).toEqual([truth, ['big'], coldReasons]);
    expect(result.trials.a[0]).toMatchObject({ keptPackages: ['big'], cold: false });
  });

  it('that is quick is not kept', async () => {
    expect((await judged(names, { t: { uses: loading(() => ({ durationMs: 50 })) } })).units[0].keptPackages).toEqual(
      [],
    );
  });
});

it('runs every test for every mutant when "coverageAnalysis" is "off"', async () => {
  const files = { t: { calls: (on) => void on.a() }, u: { reads: (_, { code }) => !/b = \(\) => false/.test(code) } };
  const { judgements } = await judged(['a', 'b', 'c'], files, { coverageAnalysis: 'off' });
  expect(judgements).toMatchObject({
    a: { status: 'Survived', testsCompleted: 2 },
    b: { status: 'Killed', killedBy: ['u#0'] },
    c: { status: 'Survived', testsCompleted: 2 },
  });
});
