import { execFile } from 'node:child_process';
import path from 'node:path';
import { promisify } from 'node:util';
import { verdictsOf } from '@faultline/test-helpers';
import { expect, it } from 'vitest';
import { filesIn, project, repository } from './support.js';

const PNPM = path.join(repository, 'node_modules/pnpm/bin/pnpm.cjs');

it('mutates a package of a pnpm workspace that only its sibling tests', async () => {
  const vitest = `link:${path.join(repository, 'node_modules/vitest')}`;
  const { root, cli, report } = project({
    ...filesIn('e2e/fixtures/pnpm-workspace'),
    'package.json': { private: true, type: 'module', scripts: { test: 'vitest run' }, devDependencies: { vitest } },
    // Or the project would borrow the repository's node_modules, and pnpm would install into that.
    'node_modules/.keep': '',
  });
  const flags = ['--offline', '--no-frozen-lockfile', '--store-dir', path.join(root, 'node_modules/.store')];
  await promisify(execFile)(process.execPath, [PNPM, 'install', '--config.update-notifier=false', ...flags], {
    cwd: root,
  });

  const run = await cli('run', '--mutate', 'packages/money/src/*.ts', '--concurrency', '1', '--reporters', 'json');
  expect(run).toMatchObject({ code: 0 });
  expect(verdictsOf(report())).toEqual({
    '1:51 {}': 'Killed',
    '2:10 true': 'Killed',
    '2:10 false': 'Killed',
    '2:10 cents >= 1000': 'Survived',
    '2:10 cents <= 1000': 'Killed',
    '2:25 cents + 100': 'Killed',
  });
  expect(Object.keys(report().testFiles)).toEqual(['packages/shop/test/checkout.test.js']);
  expect(report().faultline.trials.cold).toBe(0);
});
