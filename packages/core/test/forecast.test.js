// The time left, on a virtual clock, in projects whose verdicts come at a very uneven pace.
import { expect, it } from 'vitest';
import { judged } from './in-process.js';

const NAMES = Array.from({ length: 200 }, (_, index) => `m${index}`);

/** A test that takes `ms`, calls the functions whose numbers `calls` accepts, and checks those that `checks` does. */
const test =
  (ms, calls, checks) =>
  (on, { spend }) => {
    spend(ms);
    return NAMES.filter((name, at) => calls(at) && !on[name]() && checks(at)).length === 0;
  };
const times = (count, make) => Object.fromEntries(Array.from({ length: count }, (_, at) => [`n${at}`, make(at)]));
const [all, mostly] = [() => true, (at) => at % 5 > 0];

it.each([
  ['each survivor must pass in twelve files', times(12, () => ({ only: test(20, all, mostly) })), {}],
  [
    'the first of many tests makes the kills',
    { a: times(30, (at) => test(at === 0 ? 1 : 100, all, mostly)) },
    { workers: 3 },
  ],
  [
    'quick files come before a slow one',
    {
      quick: { only: test(2, (at) => at < 150, mostly) },
      slow: times(10, () => test(200, (at) => at >= 150, mostly)),
    },
    {},
  ],
  [
    'most of the time goes into opening files',
    times(20, (file) => ({ only: test(2, (at) => at % 20 === file, mostly) })),
    { openingMs: 2000, workers: 2 },
  ],
  ['every trial is cold', times(3, () => ({ only: test(300, all, mostly) })), { capabilities: { freshPer: 'trial' } }],
])('is within a factor of two after the first tenth when %s', async (_, testFiles, settings) => {
  const { shares, tookMs } = await judged(NAMES, testFiles, { openingMs: 100, ...settings });
  const factors = shares
    .filter(({ elapsedMs }) => elapsedMs > tookMs / 10 && elapsedMs < tookMs * 0.9)
    .map(({ share, elapsedMs }) => (elapsedMs * (1 - share)) / share / (tookMs - elapsedMs));
  expect(factors.length).toBeGreaterThan(5);
  expect(Math.min(...factors)).toBeGreaterThan(0.5);
  expect(Math.max(...factors)).toBeLessThan(2);
});
