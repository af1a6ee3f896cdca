// The matrix has every place under every runner.
import { expect, it } from 'vitest';
import { verdictsFor } from './outside-tests.js';

it.each([
  ['jest', { 'setUp wreck': 'Killed', 'teardown throw': 'Killed' }],
  ['vitest', { 'setUp wreck': 'Killed', 'setUp skipWork': 'Killed', 'teardown wreck': 'Survived' }],
  ['mocha', { 'config wreck': 'Killed', 'setUp throw': 'Killed', 'teardown throw': 'Survived' }],
])('under %s, code outside the tests gets its verdict and changes no file', async (runner, expected) => {
  expect(await verdictsFor(runner, Object.keys(expected))).toEqual(expected);
});

it('lets a build change its dependencies, and not the real ones', async () => {
  const config = { buildCommand: 'node deeds.js' };
  expect(await verdictsFor('command', ['test throw'], { config })).toEqual({ 'test throw': 'Killed' });
});
