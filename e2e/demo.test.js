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
