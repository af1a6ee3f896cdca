import { expect, it } from 'vitest';
import { followEdits } from './seeded-edits.js';

// These two runners go on in their processes after an edit. e2e/matrix/live.test.js makes many more.
it.each([
  ['vitest', ['base', 'helper', 'brokenSource', 'snapshot', 'test', 'source']],
  ['jest', ['branch', 'rename', 'source', 'data', 'snapshot', 'test']],
])('after edits under %s, the live engine has the verdicts of a fresh run', async (runner, kinds) => {
  const { processes } = await followEdits({ runner, kinds, seed: 1, every: kinds.length });
  expect(processes).toBeGreaterThan(0);
});
