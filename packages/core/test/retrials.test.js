// A leftover that only another mutant notices passes every control.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { judged } from './in-process.js';

/**
 * A mutant named `leaks` leaves something for good. On finding that, one named `trips` fails the test, and one named
 * `needs` passes it. Unmutated, the test never looks.
 */
function suiteOf(names, ms) {
  const test = (on, { kept, spend }) => {
    spend(ms);
    const mutated = names.filter((name) => !on[name]()).join();
    kept.leftover ||= mutated.includes('leaks');
    return !mutated.includes('fails') && !mutated.includes(kept.leftover ? 'trips' : 'needs');
  };
  return { t: { test } };
}

const run = (names, ms, options) => judged(names, suiteOf(names, ms), { usesDependency: true, ...options });
const truthOf = (names) =>
  Object.fromEntries(names.map((name) => [name, /fails|needs/.test(name) ? 'Killed' : 'Survived']));

it('gives true verdicts wherever the mutant that leaks comes', async () => {
  const others = fc.array(fc.constantFrom('idles', 'fails', 'trips', 'needs'), { minLength: 1, maxLength: 12 });
  const leak = fc.constantFrom('leaks', 'fails_leaks');
  const workers = fc.integer({ min: 1, max: 3 });
  const property = fc.asyncProperty(others, leak, fc.nat(12), workers, async (kinds, leak, at, workers) => {
    const names = kinds.toSpliced(at, 0, leak).map((kind, index) => kind + index);
    expect((await run(names, 50, { workers })).verdicts).toEqual(truthOf(names));
  });
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.FAULTLINE_PROGRAMS ?? 100) });
});

it('lets a cold trial decide only where the two orders disagree, and says why', async () => {
  const { tally, trials } = await run(['idles', 'leaks', 'trips', 'fails'], 10);
  expect(Object.keys(trials).filter((name) => trials[name].some(({ cold }) => cold))).toEqual(['trips']);
  expect(tally.coldFiles).toEqual([{ file: 't', reason: 'its verdict depended on the mutants before it', trials: 1 }]);
});

it.each([
  ['all but the first of a process', 100, true, 5],
  ['as many as there is time for', 600, true, 4],
  ['none that is slow', 2000, true, 3],
  ['none in code that uses no dependency', 100, false, 3],
])('does again %s', async (_, ms, usesDependency, warm) => {
  const { tally } = await run(['idles', 'idles2', 'idles3'], ms, { usesDependency });
  expect(tally.counts).toMatchObject({ warm, cold: 0 });
});
