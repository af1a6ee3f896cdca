import { verdictsOf } from '@faultline/test-helpers';
import { expect, it } from 'vitest';
import { filesIn, project } from './support.js';

it('tests a React component with Jest and Testing Library, with no config and no cold trial', async () => {
  const { cli, report } = project(filesIn('e2e/fixtures/react'));
  expect(await cli('run', '--reporters', 'json', '--concurrency', '1')).toMatchObject({ code: 0 });
  expect(verdictsOf(report())).toEqual({
    '3:36 {}': 'Killed',
    '5:19 {}': 'Killed',
    '6:22 ``': 'Killed',
    '7:6 []': 'Survived',
    '9:23 true': 'Killed',
    '9:23 false': 'Survived',
    '9:23 count > limit': 'Survived',
    '9:23 count < limit': 'Killed',
    '9:48 () => undefined': 'Killed',
    '9:63 count - 1': 'Killed',
  });
  expect(report().faultline.trials.cold).toBe(0);
});

it('shuffles Jest tests to find one that depends on their order', async () => {
  const { cli } = project({
    'package.json': { jest: { transform: {} } },
    'order.test.js': `
      let isReady = false;
      it('prepares', () => { isReady = true; });
      it('relies on it', () => expect(isReady).toBe(true));`,
  });
  const { code, stdout } = await cli('flaky', '--runs', '4', '--seed', '1', '--concurrency', '1');
  expect(stdout).toMatch(/relies on it.*Order is the cause/s);
  expect(code).toBe(1);
});
