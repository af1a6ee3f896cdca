import { describe, expect, it } from 'vitest';
import { Limits } from '../src/engine/trials/limits.js';
import { Tally } from '../src/engine/trials/tally.js';
import { unitOf } from './units.js';

const limitsFor = (mutants, options) =>
  new Limits({ timeoutMS: 5000, timeoutFactor: 1.5, dryRunTimeoutMinutes: 2, ...options }, mutants);

describe('the limits of a trial', () => {
  it.each([
    [1, 2e8],
    [100, 2e7],
    [50_000, 1e6],
  ])('share out the steps among %d mutants', (mutants, steps) => {
    expect(limitsFor(mutants).of(unitOf('a'), 'usual').limits).toMatchObject({ steps, extraSteps: undefined });
  });

  it('add steps for the loading, the heaviest test, and each heavy test that runs', () => {
    const limits = Object.assign(limitsFor(1, { stepBudget: 900 }), { stretch: 2 });
    const unit = unitOf('a', { steps: 2, tests: [{ steps: 100 }, { steps: 10 }, { steps: 11 }] });
    expect(limits.of(unit, 'usual').limits).toMatchObject({ steps: 2000 });
    expect(limits.of(unit, 'usual').limits.extraSteps).toEqual({ t0: 5000, t2: 550 });
    expect(limits.of(unit, 'usual', unit.tests.slice(1)).limits.extraSteps).toEqual({ t2: 550 });
  });

  it.each([
    ['usual', 1120, 26, 62],
    ['curious', 1120, 26, 62],
    ['patient', 1120, 330, 390],
    ['full', 5150, 330, 390],
    ['ample', 10_500, 330, 390],
  ])('grow with the patience: %s', (patience, cpuMs, idleMs, lingerMs) => {
    expect(limitsFor(1).of(unitOf('a', { idleMs: 2, lingerMs: 4 }), patience)).toMatchObject({
      limits: { cpuMs, idleMs, lingerMs },
      allowance: { cpuMs: cpuMs + 500, waitMs: 10_500 },
    });
  });

  it('go on past fewer stalls where each takes long to see', () => {
    const pastStalls = (idleMs, patience) => limitsFor(1).of(unitOf('a', { idleMs }), patience).limits.pastStalls;
    expect([pastStalls(2, 'usual'), pastStalls(2, 'full'), pastStalls(660, 'full')]).toEqual([
      undefined,
      { most: 20, idleMs: 26 },
      { most: 3, idleMs: 2000 },
    ]);
  });

  it('do not wait for what the tests leave open for good, nor go below the unmutated time', () => {
    const { limits } = limitsFor(1, { timeoutFactor: 0.1 }).of(unitOf('a'), 'full');
    expect(limits).toMatchObject({ cpuMs: 5100, lingerMs: undefined });
    expect(limitsFor(1).baselineAllowance).toEqual({ cpuMs: 120_000, waitMs: 120_000 });
  });

  it.each([
    ['a second', 2000, { count: 10, ms: 100 }, 0, 10],
    ['8% of all trials', 2000, { count: 10, ms: 100 }, 25_000, 20],
    ['half a second for each', 2000, { count: 1, ms: 100 }, 25_000, 5],
    ['the largest budget', 40, { count: 10, ms: 1 }, 0, 4],
    ['thrice the budget', 2000, { count: 10, ms: 1000 / 3 }, 0, 3],
    ['nothing, below that', 2000, { count: 10, ms: 400 }, 0, undefined],
  ])('give runaways a second look of %s', (_, mutants, runaways, allMs, stretch) => {
    expect(limitsFor(mutants).stretchFor(runaways, allMs)).toBe(stretch);
    expect(limitsFor(mutants, { stepBudget: 1000 }).stretchFor(runaways, allMs)).toBeUndefined();
  });

  it.each([
    [2000, 100_301, true],
    [2000, 100_300, false],
    [100, 1e9, false],
  ])('in a run of %d mutants take %d slow steps for a runaway: %s', (mutants, steps, expected) => {
    const unit = unitOf('a', { steps: 10, tests: [{ steps: 20 }] });
    expect(limitsFor(mutants).isRunaway(unit, unit.tests, steps)).toBe(expected);
  });
});

describe('the tally', () => {
  const outcome = (more) => ({ wallMs: 400, durationMs: 300, loadMs: 50, openMs: 20, cpuMs: 100, ...more });

  it('puts each millisecond under one heading', () => {
    const [tally, a, b] = [new Tally(), unitOf('a'), unitOf('b')];
    tally.addTrial(a, outcome());
    tally.addTrial(a, outcome({ fresh: true }));
    tally.addTrial(a, outcome({ overrun: 'steps', wallMs: 7 }), 'why');
    for (const unit of [b, b]) tally.addTrial(unit, outcome({ wallMs: 5 }), 'why');
    tally.addControl(outcome({ wallMs: 3 }));

    expect(tally.work).toEqual({ opening: 90, reloading: 210, tests: 500, controls: 3, cold: 10, timeouts: 7 });
    expect([tally.totalMs, tally.counts]).toEqual([820, { warm: 2, cold: 3, controls: 1 }]);
    expect(tally.coldFiles).toEqual([
      { file: 'b', reason: 'why', trials: 2 },
      { file: 'a', reason: 'why', trials: 1 },
    ]);
  });

  it.each([
    [[{}], 0.5],
    [[{ cpuMs: 350 }], 1],
    [[{ written: 'unknown' }], 1],
    [[{ exit: {} }], 1],
    [[{ fresh: true }], 1],
    [[{ wallMs: 199, durationMs: 199, cpuMs: 0 }], 1],
    [[{ wallMs: 200, durationMs: 200, cpuMs: 0 }], 0],
    [
      [
        { wallMs: 1000, cpuMs: 300 },
        { wallMs: 1500, durationMs: 1500, cpuMs: 0 },
      ],
      0.25,
    ],
  ])('takes a worker with the trials %j to want %d of a processor', (outcomes, demand) => {
    const tally = new Tally();
    for (const more of outcomes) tally.addTrial(unitOf('a'), outcome(more));
    expect(tally.demand).toBe(demand);
  });
});
