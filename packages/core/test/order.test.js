// Which tests a trial runs, and which trial comes next.
import { describe, expect, it } from 'vitest';
import { ReachIndex } from '../src/engine/baseline/reach.js';
import { Docket } from '../src/engine/trials/docket.js';
import { plan } from '../src/engine/trials/plan.js';
import { fullRun, ofReach, ofTests, testsOf, upTo, wholeUnit } from '../src/engine/trials/selection.js';
import { caseOf, kill, routeOf, survival, unitOf } from './units.js';

describe('a selection from a suite whose files load apart', () => {
  const tests = ['a', 'a', 'b', 'b'].map((file, index) => ({ file, durationMs: 2 ** index }));
  const unit = unitOf(['a', 'setup', 'b'], { tests, durationMs: 50, loadMs: 25, overheadMs: 100 });
  const [a1, a2, b1, b2] = unit.tests;
  unit.isSeparable = true;
  unit.parts = new Map([
    ['a', { position: 0, tests: [a1, a2], loadMs: 10, leastLoadMs: 4 }],
    ['b', { position: 2, tests: [b1, b2], loadMs: 20, leastLoadMs: 20 }],
  ]);
  const whole = { files: unit.files, testsRun: 4, costMs: 150 };

  it('loads the files of its tests and those without any, in order, and costs its share', () => {
    expect(wholeUnit(unit)).toEqual(whole);
    expect(ofTests(unit, [a2])).toEqual({ files: ['a', 'setup'], tests: [a2], testsRun: 1, costMs: 109 });
    expect(ofReach(routeOf(unit, { tests: [b1, a1] }))).toMatchObject({ files: ['a', 'setup', 'b'], costMs: 130 });
  });

  it("takes a test's forerunners from its own file", () => {
    expect([a1, a2, b1, b2].map((test) => upTo(unit, test).tests)).toEqual([[a1], [a1, a2], [b1], [b1, b2]]);
  });

  it('runs for a survivor the files that reach it, whole', () => {
    const run = fullRun(routeOf(unit, { tests: [b2] }));
    expect(run).toEqual({ files: ['setup', 'b'], testsRun: 2, costMs: 132 });
    expect([run, wholeUnit(unit), ofTests(unit, [b2])].map((one) => testsOf(unit, one))).toEqual([
      [b1, b2],
      unit.tests,
      [b2],
    ]);
    expect(fullRun(routeOf(unit, { tests: [], isStatic: true, parts: new Set(['a']) })).files).toEqual(['a', 'setup']);
    expect(fullRun(routeOf(unit, { tests: [b2], isStatic: true }))).toEqual(whole);
  });
});

describe('the plan', () => {
  /** `reaching` gives for each unit the number of its tests that reach each of two mutants. */
  function planned(reaching, { hidden = [], mutant = { switch: { site: 1 } }, loadSite = 0 } = {}) {
    const reach = new ReachIndex(new Set([0, 1, 2]));
    for (const [unit, ...counts] of reaching) {
      for (const [index, count] of counts.entries()) reach.route(index + 1, unit).tests = Array(count).fill({});
    }
    const file = { name: 'src/cart.js', loadSite, mutants: [mutant, { switch: { site: 2 } }] };
    const [first] = plan([file], { units: reaching.map(([unit]) => unit), reach }, new Set(hidden));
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
    const { odds, writeInReason } = planned([
      [unitOf('cart.js'), 4, 1],
      [unitOf('b'), 0],
    ]);
    expect([odds.map((one) => one.toFixed(3)), writeInReason]).toEqual([['12.600', '0.025'], undefined]);
  });

  it.each([
    [{ hidden: ['src/cart.js'] }, ['a', 'b'], /no switch can be set/],
    [{ mutant: { nearSite: 1 } }, ['a'], /cannot sit behind a switch/],
  ])('with %j writes the mutant in, for %j', (settings, order, reason) => {
    const result = planned([[unitOf('a'), 1], [unitOf('b')]], settings);
    expect(result).toMatchObject({ order, writeInReason: expect.stringMatching(reason) });
  });

  it('sends a mutant to each unit that fails on instrumented code and reads its file', () => {
    const plain = (name, inputs) => Object.assign(unitOf(name), { needsPlainSource: true, inputs });
    const { routes } = planned([[plain('a', ['src/cart.js'])], [plain('b', []), 1]]);
    expect(routes).toEqual([{ unit: expect.objectContaining({ files: ['a'] }), tests: [], isStatic: false }]);
  });
});

describe('the docket', () => {
  const nameOf = (job) => job && `${job.subject.planned.mutant.id} ${job.route.unit.name}`;
  function docketOf(cases, isWanted = () => true) {
    const docket = new Docket(isWanted);
    for (const subject of cases) docket.add(subject);
    return docket;
  }
  function drain(take) {
    const names = [];
    for (let job; (job = take());) names.push(nameOf(job));
    return names;
  }
  /** It has survived the first of its units. */
  function survivor(id, units, settings) {
    const subject = caseOf(id, units, settings);
    subject.add(subject.planned.routes[0], survival());
    return subject;
  }

  it("queues a mutant's likeliest unit, then the other warm ones at once, then the cold ones one by one", () => {
    const cold = (name) => Object.assign(unitOf(name), { coldReason: 'cold' });
    const subject = caseOf('m', [cold('x'), unitOf('a'), unitOf('b'), unitOf('c'), cold('y')]);
    const docket = docketOf([]);
    const rounds = Array.from({ length: 5 }, () => {
      docket.add(subject);
      docket.add(subject);
      const names = drain(() => docket.takeAny(1));
      for (const route of subject.held) subject.add(route, survival());
      subject.held.clear();
      return names;
    });
    expect(rounds).toEqual([['m a'], ['m b', 'm c'], ['m x'], ['m y'], []]);
  });

  it('does not hand out a job that is held, settled, waiting for its control or unwanted', () => {
    const [a, b] = [unitOf('a'), unitOf('b')];
    const [held, settled, claimed, unwanted] = [1, 2, 3, 4].map((id) => caseOf(id, [a, b]));
    const thorough = caseOf(5, [a], { allKillers: true });
    const docket = docketOf([held, settled, claimed, unwanted, thorough], (subject) => subject !== unwanted);
    expect(nameOf(docket.takeIn(a))).toBe('1 a');
    docket.add(held);
    settled.add(settled.planned.routes[1], kill());
    claimed.claims = thorough.claims = 1;
    expect(drain(() => docket.takeIn(a))).toEqual(['5 a']);

    claimed.claims = 0;
    docket.add(claimed);
    expect([docket.takeIn(b), docket.takeIn(undefined), docket.takeIn(a)].map(nameOf)).toEqual([
      undefined,
      undefined,
      '3 a',
    ]);
  });

  it('opens the unit with most first jobs, then shares a busy one, then does later jobs by their odds, then cold ones', () => {
    const [few, many, busy, likely, unlikely] = ['few', 'many', 'busy', 'likely', 'unlikely'].map((name) =>
      unitOf(name, { firstRunMs: 0 }),
    );
    const cold = Object.assign(caseOf('cold', [few]), { coldReason: 'cold' });
    const later = survivor('later', [few, unlikely, likely], { odds: [1, 1, 2] });
    const docket = docketOf([cold, later, caseOf(1, [busy]), caseOf(2, [few]), caseOf(3, [many]), caseOf(4, [many])]);
    docket.move(undefined, busy);
    expect(drain(() => docket.takeAny(1))).toEqual([
      '3 many',
      '2 few',
      '4 many',
      '1 busy',
      'later likely',
      'later unlikely',
      'cold few',
    ]);
  });

  it.each([
    [{}, 1, '0 a'],
    [{}, 1.1, undefined],
    [{ isExclusive: true }, 1, undefined],
  ])('shares a unit %j at a crowding of %d only if that pays for opening it', (traits, crowding, expected) => {
    const unit = Object.assign(unitOf('a'), traits);
    const docket = docketOf(Array.from({ length: 20 }, (_, id) => caseOf(id, [unit])));
    docket.move(undefined, unit);
    expect(nameOf(docket.takeAny(crowding))).toBe(expected);
    docket.move(unit, undefined);
    expect(docket.takeAny(crowding)).toBeDefined();
  });

  it('puts off a slow later job while another unit has first jobs and no worker', () => {
    const [first, quick, slow] = [
      unitOf('first'),
      unitOf('quick'),
      unitOf('slow', { durationMs: 25, firstRunMs: 125 }),
    ];
    const docket = docketOf([survivor('m', [first, quick, slow]), caseOf('n', [first])]);
    expect([quick, slow].map((unit) => nameOf(docket.takeIn(unit)))).toEqual(['m quick', undefined]);
    docket.move(undefined, first);
    expect(nameOf(docket.takeIn(slow))).toBe('m slow');
  });

  it('reckons the backlog by how long jobs have really taken', () => {
    const [a, b] = [unitOf('a', { durationMs: 500, firstRunMs: 800 }), unitOf('b')];
    const cold = Object.assign(caseOf(0, [b]), { coldReason: 'cold' });
    const docket = docketOf([cold, caseOf(1, [a]), caseOf(2, [a]), survivor(3, [a, b])]);
    expect([docket.backlogMs, docket.openingMs, docket.unitOf(b.files), docket.unitOf(['b'])]).toEqual([
      1110,
      200,
      b,
      undefined,
    ]);
    const job = docket.takeIn(a);
    docket.noteTime(job, 2500);
    expect(docket.backlogMs).toBe(1610);
    for (let quick = 0; quick < 9; quick++) docket.noteTime(job, 0);
    expect(docket.backlogMs).toBe(610);
  });
});
