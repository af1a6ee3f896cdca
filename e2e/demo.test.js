import { verdictsOf } from '@faultline/test-helpers';
import { expect, it } from 'vitest';
import { filesIn, project } from './support.js';

it('finds the holes in the tests of the demo, with no config', async () => {
  const demo = project(filesIn('examples/demo'));
  const { code, stdout } = await demo.cli('run');

  expect(code).toBe(0);
  const survivors = Object.entries(verdictsOf(demo.report())).filter(([, status]) => status !== 'Killed');
  expect(Object.fromEntries(survivors)).toEqual({ '13:22 amount > FREE_SHIPPING_FROM': 'Survived' });
  expect(stdout).toContain('src/basket.js:13:22');
  expect(demo.read('reports/mutation/mutation.html')).toContain('FREE_SHIPPING_FROM');
});

it('takes the survivor from its cause, through a gate, to the test that kills it', async () => {
  const demo = project(filesIn('examples/demo'));
  const run = await demo.cli('run', '--mutate', 'src/basket.js:13-13', '--failOnNew');
  expect(run).toMatchObject({ code: 1, stdout: expect.stringContaining('`amount` was 10, 54 and 60, never 50') });
  expect((await demo.cli('accept', '--all')).code).toBe(0);
  const [{ id }] = JSON.parse(demo.read('faultline.accepted.json')).mutants;

  const test = "it('ships free from 50', () => assert.equal(shipping(50, false), 0));\n";
  demo.write({ 'test/basket.test.js': demo.read('test/basket.test.js') + test });
  const { code, stdout } = await demo.cli('verify', id);
  expect([code, stdout]).toEqual([0, expect.stringMatching(/Killed by "ships free from 50"[^]*is now killed/)]);
  await demo.cli('accept', '--prune');
  expect(JSON.parse(demo.read('faultline.accepted.json')).mutants).toEqual([]);
});
