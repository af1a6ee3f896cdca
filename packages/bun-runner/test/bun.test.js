import { runInline } from '@faultline/test-helpers';
import { expect, it } from 'vitest';
import { killersOf } from '../../../e2e/support.js';

it("is found with no config, names each test, and goes ahead of the project's preload", async () => {
  const report = await runInline(
    {
      'package.json': { scripts: { test: 'bun test --timeout 9000 unit' } },
      'bunfig.toml': '[test]\npreload = "./set-up.ts"\ncoverage = true\ncoverageThreshold = 1.0\n',
      'set-up.ts': "import './src/a';",
      'src/a.ts':
        'export const size: number = 2 + 3;\nexport const double = (n) => n * 2;\nexport const next = (n) => n + 1;\n',
      'unit/a.test.ts': `import { describe, expect, test } from 'bun:test';
        import { double, next, size } from '../src/a';
        describe('a', () => { test('doubles <all>', () => expect(double(size)).toBe(10)); });
        test('counts', () => expect(next(3)).toBeTruthy());`,
      'other/b.test.ts': "throw new Error('The test script leaves this file out.');",
    },
    { concurrency: 1 },
  );
  expect(killersOf(report)).toMatchObject({
    '2 - 3': { status: 'Killed' },
    'n / 2': { status: 'Killed', coveredBy: ['a doubles <all>'], killedBy: ['a doubles <all>'] },
    'n - 1': { status: 'Survived', coveredBy: ['counts'] },
  });
});
