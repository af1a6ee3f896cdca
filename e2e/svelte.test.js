import { verdictsOf } from '@faultline/test-helpers';
import { expect, it } from 'vitest';
import { filesIn, project } from './support.js';

it('tests Svelte components, their templates and their rune modules on warm trials and with no config', async () => {
  const { cli, report } = project(filesIn('e2e/fixtures/svelte'));
  expect(await cli('run', '--concurrency', '1', '--reporters', 'json')).toMatchObject({ code: 0 });
  expect(verdictsOf(report())).toEqual({
    'src/Basket.svelte:6:26 items.count / price': 'Killed',
    'src/Basket.svelte:11:6 true': 'Killed',
    'src/Basket.svelte:11:6 false': 'Killed',
    'src/Basket.svelte:11:6 total >= 50': 'Survived',
    'src/Basket.svelte:11:6 total <= 50': 'Killed',
    'src/counter.svelte.js:1:27 {}': 'Killed',
    'src/counter.svelte.js:2:24 {}': 'Killed',
    'src/counter.svelte.js:2:41 () => undefined': 'Killed',
    'src/counter.svelte.js:2:47 state.count--': 'Killed',
  });
  expect(report().faultline.coldFiles).toEqual([]);
});
