import { runInline } from '@faultline/test-helpers';
import { expect, it } from 'vitest';
import { killersOf } from '../../../e2e/support.js';

it('is found with no config, and tells the reach of tests that run side by side apart', async () => {
  const report = await runInline(
    {
      'package.json': { type: 'module', scripts: { test: 'ava' } },
      'src/a.js': 'export const double = (n) => n * 2;\nexport const next = (n) => n + 1;\n',
      'test.js': `import test from 'ava';
        import { double, next } from './src/a.js';
        const turn = () => new Promise(setImmediate);
        test('doubles', async (t) => { await turn(); const value = double(3); await turn(); await turn(); t.is(value, 6); });
        test('counts', async (t) => { await turn(); t.truthy(next(3)); });`,
    },
    { concurrency: 1 },
  );
  expect(killersOf(report)).toMatchObject({
    'n / 2': { status: 'Killed', coveredBy: ['doubles'], killedBy: ['doubles'] },
    'n - 1': { status: 'Survived', coveredBy: ['counts'] },
  });
});
