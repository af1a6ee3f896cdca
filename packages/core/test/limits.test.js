import { describe, expect, it } from 'vitest';
import { baselineAllowance, limitsOf } from '../src/engine/limits.js';
import { wholeUnit } from '../src/engine/selection.js';
import { Tally } from '../src/engine/tally.js';
import { unitOf } from './units.js';

const OPTIONS = { timeoutMS: 5000, timeoutFactor: 1.5, dryRunTimeoutMinutes: 2 };
const limitsFor = (unit, patience, options) =>
  limitsOf({ unit, selection: wholeUnit(unit), patience }, { ...OPTIONS, ...options });

describe('the limits of a trial', () => {
  it.each([
    ['first', undefined, 1e5],
    ['first', 900, 900],
    ['patient', undefined, 1e8],
    ['patient', 5e8, 5e8],
  ])('give a %s look with a stepBudget of %s so many steps: %d', (patience, stepBudget, steps) => {
    expect(limitsFor(unitOf('a'), patience, { stepBudget }).limits).toMatchObject({ steps, extraSteps: undefined });
  });

  it('add steps for the loading, the heaviest test, and each heavy test that runs', () => {
    const unit = unitOf('a', {
      outsideSteps: 2,
      mostSteps: 100,
      tests: [{ steps: 100 }, { steps: 10 }, { steps: 11 }],
    });
    const { limits } = limitsFor(unit, 'patient', { stepBudget: 1800 });
    expect([limits.steps, limits.extraSteps]).toEqual([2000, { t0: 5000, t2: 550 }]);
  });

  it.each([
    ['first', 1120, 26, 52],
    ['patient', 1120, 330, 380],
    ['full', 5150, 330, 380],
    ['ample', 10_500, 330, 380],
  ])('grow with the patience: %s', (patience, cpuMs, idleMs, lingerMs) => {
    expect(limitsFor(unitOf('a', { idleMs: 2, lingerMs: 4 }), patience)).toMatchObject({
      limits: { cpuMs, idleMs, lingerMs },
      allowance: { cpuMs: (patience === 'patient' ? 10_500 : cpuMs) + 500, waitMs: 10_510 },
    });
  });

  it('let only the first look go on past a runaway', () => {
    expect(['first', 'patient'].map((patience) => limitsFor(unitOf('a'), patience).limits.pastRunaways)).toEqual([
      3,
      undefined,
    ]);
  });

  it('do not wait for what the tests leave open for good, nor go below the unmutated time', () => {
    expect(limitsFor(unitOf('a'), 'full', { timeoutFactor: 0.1 }).limits).toMatchObject({
      cpuMs: 5100,
      lingerMs: undefined,
    });
    expect(baselineAllowance(OPTIONS)).toEqual({ cpuMs: 120_000, waitMs: 120_000 });
  });
});

describe('the tally', () => {
  const outcome = (more) => ({ wallMs: 400, durationMs: 300, loadMs: 50, openMs: 20, cpuMs: 100, ...more });
  const trial = (unit, coldReason) => ({ purpose: 'mutant', unit, coldReason });

  it('puts each millisecond under one heading', () => {
    const [tally, a, b] = [new Tally(), unitOf('a'), unitOf('b')];
    const cold = { kind: 'runner', cause: 'why' };
    tally.add(trial(a), outcome());
    tally.add(trial(a), outcome({ fresh: true }));
    tally.add(trial(a, cold), outcome({ overrun: 'steps', wallMs: 7 }));
    for (const unit of [b, b]) tally.add(trial(unit, cold), outcome({ wallMs: 5 }));
    tally.add({ purpose: 'control', unit: a }, outcome({ wallMs: 3 }));

    expect(tally.work).toEqual({ opening: 90, reloading: 210, tests: 500, controls: 3, cold: 10, timeouts: 7 });
    expect(tally.counts).toEqual({ warm: 2, cold: 3, controls: 1 });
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
        { wallMs: 2850, durationMs: 2850, cpuMs: 0 },
      ],
      0.25,
    ],
  ])('takes a worker with the trials %j to want %d of a processor', (outcomes, demand) => {
    const tally = new Tally();
    for (const more of outcomes) tally.add(trial(unitOf('a')), outcome(more));
    expect(tally.demand).toBe(demand);
  });
});

it('gives a runaway little more processor time, unless "stepBudget" says how far it may go', () => {
  const unit = unitOf('a', { mostSteps: 1000, tests: [{ durationMs: 30 }, { durationMs: 5 }] });
  const runawayWith = (stepBudget) =>
    limitsOf(
      { unit, selection: wholeUnit(unit), patience: 'patient' },
      { timeoutMS: 4000, timeoutFactor: 1, stepBudget },
    ).limits.runaway;
  expect([runawayWith(undefined), runawayWith(1e9)]).toEqual([
    {
      steps: 101_000,
      cpuMs: 100,
      stuck: { cpuMs: 16, slowMs: 800, slowSteps: 101_000 / 12 },
      finiteMs: expect.any(Number),
    },
    undefined,
  ]);
});
