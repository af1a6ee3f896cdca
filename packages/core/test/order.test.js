// Which tests a trial runs, and which trial comes next.
import { describe, expect, it } from 'vitest';
import { plan } from '../src/engine/plan.js';
import { Queues } from '../src/engine/queues.js';
import { hasWorkerTooMany, queueAnywhere, queueInOpenUnit, wantsAnotherWorker } from '../src/engine/schedule.js';
import { fullRun, ofTests, affectedTests, wholeUnit } from '../src/engine/selection.js';
import { routeOf, unitOf } from './units.js';

describe('a selection from a suite whose files load apart', () => {
  const tests = ['a', 'a', 'b', 'b'].map((file, index) => ({ file, durationMs: 2 ** index }));
  const unit = unitOf(['a', 'setup', 'b'], { tests, durationMs: 50, loadMs: 25 });
  const [a1, a2, b1, b2] = unit.tests;
  unit.parts = new Map([
    ['a', { position: 0, tests: [a1, a2], loadMs: 10, leastLoadMs: 4 }],
    ['b', { position: 2, tests: [b1, b2], loadMs: 20, leastLoadMs: 20 }],
  ]);

  it('loads the files of its tests and those without any, in order, and costs its share', () => {
    expect(wholeUnit(unit)).toEqual({ kind: 'full', files: unit.files, tests: unit.tests, costMs: 50 });
    expect(ofTests(unit, [a2])).toEqual({ kind: 'some', files: ['a', 'setup'], tests: [a2], costMs: 9 });
    expect(affectedTests(routeOf(unit, { tests: [a1, b1] }))).toMatchObject({ files: ['a', 'setup', 'b'], costMs: 30 });
  });

  it('runs for a survivor the parts that use its file, whole, or else all', () => {
    const run = fullRun(routeOf(unit, { tests: [b2], parts: new Set(['b']) }));
    expect(run).toEqual({ kind: 'full', files: ['setup', 'b'], tests: [b1, b2], costMs: 32 });
    expect(fullRun(routeOf(unit, { tests: [b2] }))).toBe(wholeUnit(unit));
  });
});

describe('the plan', () => {
  /** `reaching` gives for each unit the number of its tests that reach each of two mutants. */
  function planned(reaching, { hidden = [], mutant = { switch: { site: 1 } }, loadSite = 0 } = {}) {
    const routesTo = (site) =>
      reaching.flatMap(([unit, ...counts]) =>
        counts[site - 1] === undefined ? [] : routeOf(unit, { tests: Array(counts[site - 1]).fill({}) }),
      );
    const reach = { routesTo };
    const file = { name: 'src/cart.js', loadSite, mutants: [mutant, { switch: { site: 2 } }] };
    const [first] = plan([file], { units: reaching.map(([unit]) => unit), reach }, new Set(hidden), {});
    return { ...first, order: first.routes.map(({ unit }) => unit.name) };
  }

  it.each(['test/cart.test.js', 'CartSpec.js', 'cart_tests.js', 'test-cart.js', 'carttest.js'])(
    'tries %s first for cart.js',
    (name) =>
      expect(
        planned([
          [unitOf('0.js'), 1],
          [unitOf(name), 1],
        ]).order,
      ).toEqual([name, '0.js']),
  );

  it.each([
    ['runs more of the file', [unitOf('a'), 1], [unitOf('b'), 1, 1], ['b', 'a']],
    ['has more tests that reach it', [unitOf('a'), 1], [unitOf('b'), 2], ['b', 'a']],
    ['reaches it in a test', [unitOf('a'), 0, 1], [unitOf('b'), 1], ['b', 'a']],
    ['is quicker', [unitOf('a', { durationMs: 900 }), 2], [unitOf('b'), 1], ['b', 'a']],
    ['comes first by name, among quick ones', [unitOf('b'), 1], [unitOf('a', { durationMs: 40 }), 1], ['a', 'b']],
    [
      'comes first by name, among strangers',
      [unitOf('a'), 1],
      [unitOf('contest-cart.js'), 1],
      ['a', 'contest-cart.js'],
    ],
  ])('otherwise begins with the unit that %s', (_, one, other, order) => {
    expect(planned([one, other]).order).toEqual(order);
    expect(planned([other, one]).order).toEqual(order);
  });

  it('gives odds by name, share of the file and number of tests', () => {
    const { odds } = planned([
      [unitOf('cart.js'), 4, 1],
      [unitOf('b'), 0],
    ]);
    expect(odds.map((one) => one.toFixed(3))).toEqual(['12.600', '0.025']);
  });

  it.each([
    [{ hidden: ['src/cart.js'] }, ['a', 'b'], 'outOfSight'],
    [{ mutant: { nearSite: 1 } }, ['a'], 'noSwitch'],
  ])('with %j writes the mutant in, for %j', (settings, order, reason) => {
    const result = planned([[unitOf('a'), 1], [unitOf('b')]], settings);
    expect(result).toMatchObject({ order, routes: order.map(() => ({ coldReason: { kind: reason } })) });
  });

  it('sends a mutant to each unit that fails on instrumented code and reads its file', () => {
    const plain = (name, inputs) => unitOf(name, {}, { coldReason: { kind: 'failsInstrumented' }, inputs });
    const { routes } = planned([[plain('a', ['src/cart.js'])], [plain('b', []), 1]]);
    expect(routes).toMatchObject([{ unit: { files: ['a'] }, tests: [], isUnseen: true }]);
  });
});

describe('a free worker', () => {
  /** Each row is a unit, a queue, and the odds and cost of a job there. */
  function queuesOf(rows) {
    const queues = new Queues();
    for (const [index, [unit, kind, odds = 1, costMs = 10]] of rows.entries())
      queues.put(unit, kind, { job: index, odds, costMs });
    return queues;
  }

  it('opens the unit with most first jobs, then shares a busy one, then does later jobs by their odds, then cold ones', () => {
    const [few, many, busy, likely, unlikely] = ['few', 'many', 'busy', 'likely', 'unlikely'].map((name) =>
      unitOf(name, { openingMs: 1 }),
    );
    const queues = queuesOf([
      [few, 'cold'],
      [unlikely, 'later'],
      [likely, 'later', 2],
      [busy, 'first'],
      [few, 'first'],
      [many, 'first'],
      [many, 'first'],
    ]);
    queues.of(busy).workers = 1;
    const taken = [];
    for (let choice; (choice = queueAnywhere(queues.all, 1));)
      taken.push(`${choice[0].name} ${queues.take(...choice)}`);
    expect(taken).toEqual(['many 5', 'few 4', 'many 6', 'busy 3', 'likely 2', 'unlikely 1', 'few 0']);
  });

  it.each([
    [{}, 1, true],
    [{}, 1.1, false],
    [{ runsAlone: true }, 1, false],
  ])('shares a unit %j at a crowding of %d only if that pays for opening it', (traits, crowding, expected) => {
    const unit = unitOf('a');
    const queues = queuesOf(Array(20).fill([unit, 'first']));
    Object.assign(queues.of(unit), { workers: 1 }, traits);
    expect(queueAnywhere(queues.all, crowding) !== undefined).toBe(expected);
  });

  it('puts off a slow later job while another unit has first jobs and no worker', () => {
    const [first, quick, slow] = ['first', 'quick', 'slow'].map((name) => unitOf(name));
    const queues = queuesOf([
      [first, 'first'],
      [quick, 'later'],
      [slow, 'later', 1, 25],
    ]);
    const choices = () => [quick, slow].map((unit) => queueInOpenUnit(queues.of(unit), () => queues.all));
    expect(choices()).toEqual(['later', undefined]);
    queues.of(first).workers++;
    expect(choices()).toEqual(['later', 'later']);
  });

  it('finds the backlog reckoned by how long jobs have really taken', () => {
    const unit = unitOf('a');
    const queues = queuesOf([
      [unit, 'first', 1, 500],
      [unit, 'cold', 1, 100],
    ]);
    expect(queues.backlogMs).toBe(600);
    queues.noteTime(unit, 500, 2500);
    expect(queues.backlogMs).toBe(1600);
  });
});

it.each([
  [{ workers: 1, backlogMs: 50 }, 'keeps'],
  [{ workers: 1 }, 'grows'],
  [{ workers: 2 }, 'keeps'],
  [{ workers: 2, demand: 0.2 }, 'grows'],
  [{ workers: 6, demand: 0.2 }, 'keeps'],
  [{ workers: 6, demand: 1 }, 'shrinks'],
])('a pool with %j %s its size', (given, expected) => {
  const load = { usual: 2, most: 6, processors: 2, demand: 1, backlogMs: 60_000, openingMs: 100, ...given };
  expect(wantsAnotherWorker(load) ? 'grows' : hasWorkerTooMany(load) ? 'shrinks' : 'keeps').toBe(expected);
});
