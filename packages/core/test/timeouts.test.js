// A mutant that fails one test and keeps another from ending has one verdict, whichever is tried first.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { judged } from './in-process.js';

const checks = (on) => on.a();
const stalls = (on, { stall }) => on.a() || stall();
const filesOf = (tests) => Object.fromEntries(tests.map((test, at) => [`f${at}`, { test }]));

it('says Killed if any test fails, and Timeout if they only stall, however the work is done', async () => {
  const names = ['a', 'b', 'c'];
  const deed = fc.constantFrom('checks', 'stalls', 'stalls', 'calls', 'ignores');
  const test = fc.record({ ms: fc.constantFrom(0, 5, 3000), a: deed, b: deed, c: deed });
  const suites = fc.array(fc.array(test, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 3 });
  const settings = fc.record({
    workers: fc.integer({ min: 1, max: 3 }),
    isolation: fc.constantFrom('warm', 'warm', 'cold'),
    disableBail: fc.constantFrom(false, false, true),
  });
  const testOf = (deeds) => (on, world) => {
    world.spend(deeds.ms);
    const mutated = names.find((name) => deeds[name] !== 'ignores' && !on[name]());
    return deeds[mutated] === 'stalls' ? world.stall() : deeds[mutated] !== 'checks';
  };
  const property = fc.asyncProperty(suites, settings, async (suite, options) => {
    const files = suite.map((tests, at) => [`f${at}`, { ...tests.map(testOf) }]);
    const { verdicts } = await judged(names, Object.fromEntries(files), options);
    for (const name of names) {
      const has = (kind) => suite.flat().some((deeds) => deeds[name] === kind);
      expect(verdicts[name], name).toMatch(has('checks') ? 'Killed' : has('stalls') ? 'Timeout' : /Survived|NoCov/);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.FAULTLINE_PROGRAMS ?? 100) });
});

describe('a mutant that stalls a test', () => {
  it('is killed by the test that fails, not by the one that stalls', async () => {
    const { judgements } = await judged(['a'], { t: { stalls, checks, later: checks } });
    expect(judgements.a).toMatchObject({ status: 'Killed', killedBy: ['t#1'], statusReason: 'checks failed' });
  });

  it('is tried in every unit, and then gets one long look', async () => {
    const { verdicts, trials } = await judged(['a'], filesOf(Array(4).fill(stalls)));
    expect(verdicts.a).toBe('Timeout');
    expect(trials.a.map(({ limits }) => limits.idleMs)).toEqual([20, 20, 20, 20, 300]);
  });

  it('is not killed by what follows from a stall that more patience ends', async () => {
    const dawdles = (on, { limits, stall, shared }) =>
      on.a() || limits.idleMs > 20 || ((shared.isLate = true), stall());
    const { verdicts } = await judged(['a'], {
      f0: { stalls, again: stalls },
      f1: { dawdles, follows: (_, { shared }) => !shared.isLate },
    });
    expect(verdicts.a).toBe('Timeout');
  });

  it('is killed by a test that comes after any number of them', async () => {
    const { verdicts } = await judged(['a'], { t: { ...Array(200).fill(stalls), checks } });
    expect(verdicts.a).toBe('Killed');
  });
});

it('does not try a runaway in every unit that reaches it', async () => {
  const source = 'exports.count = (n) => {\nlet i = 0; while (i < n) i++; };';
  const { verdicts, trials } = await judged(source, filesOf(Array(20).fill((on) => on.count(1))));
  expect(verdicts['2 i--']).toBe('Timeout');
  expect(new Set(trials['2 i--'].flatMap(({ files }) => files)).size).toBe(4);
});
