// What one mutant leaves where no reset reaches decides no other mutant's verdict.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { judged } from './in-process.js';

/**
 * One test that fails where it finds a leftover, and then clears it away. A mutant named `leaks` makes it leave one, one
 * named `fails` makes it fail, and one named `needs` makes it fail unless there is one.
 */
function suiteOf(names, ms) {
  const test = (on, { kept, spend }) => {
    spend(ms);
    const mutated = names.filter((name) => !on[name]()).join();
    const wasClean = !kept.leftover;
    kept.leftover = mutated.includes('leaks');
    return !mutated.includes('fails') && wasClean !== mutated.includes('needs');
  };
  return { t: { test } };
}

async function expectTrueVerdicts(names, ms, options) {
  const result = await judged(names, suiteOf(names, ms), options);
  const truth = names.map((name) => [name, /fails|needs/.test(name) ? 'Killed' : 'Survived']);
  expect(result.verdicts).toEqual(Object.fromEntries(truth));
  return result;
}

it('gives true verdicts in any order of mutants, where tests are quick', async () => {
  const kinds = fc.array(fc.constantFrom('idles', 'leaks', 'fails', 'needs', 'fails_leaks'), {
    minLength: 1,
    maxLength: 12,
  });
  const property = fc.asyncProperty(kinds, fc.integer({ min: 1, max: 3 }), async (all, workers) => {
    const names = all.map((kind, at) => kind + at);
    await expectTrueVerdicts(names, 100, { workers });
  });
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.FAULTLINE_PROGRAMS ?? 100) });
});

it('repeats a kill that follows a survivor, though its test is slow and has been believed', async () => {
  const { units } = await expectTrueVerdicts(['fails', 'leaks', 'idles'], 2000);
  expect(units[0].isLeaky).toBe(true);
});

it('tries the earlier mutants again once a unit has shown that it leaks', async () => {
  await expectTrueVerdicts(['fails', 'leaks', 'needs', 'fails_leaks', 'idles', 'leaks2', 'idles2'], 2000);
});

it('takes a control that fails once for a sign of leaks', async () => {
  const { units } = await expectTrueVerdicts(['leaks', 'needs', 'fails_leaks'], 2000);
  expect(units[0].isLeaky).toBe(true);
});

it('doubts the survivors of a session that ends spoilt', async () => {
  const names = ['spoils', ...Array.from({ length: 12 }, (_, at) => `needs${at}`)];
  const test = (on, { kept, spend }) => {
    spend(2000);
    const wasClean = !kept.isSpoilt;
    kept.isSpoilt ||= !on.spoils();
    return wasClean !== names.slice(1).some((name) => !on[name]());
  };
  const { verdicts } = await judged(names, { t: { test } });
  expect(Object.values(verdicts)).toEqual(['Survived', ...Array(12).fill('Killed')]);
});

it('runs no control before a slow trial where nothing has leaked', async () => {
  const { tally } = await expectTrueVerdicts(['idles', 'idles2', 'idles3'], 2000);
  expect(tally.counts).toEqual({ warm: 3, cold: 0, controls: 0 });
});
