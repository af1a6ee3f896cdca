import { verdictsOf } from '@faultline/test-helpers';
import { expect, it } from 'vitest';
import { filesIn, project } from './support.js';

it('tests the built output of TypeScript project references, and rejects what breaks the other project', async () => {
  const { cli, report } = project(filesIn('e2e/fixtures/project-references'));
  const flags = ['--mutate', '*/src/*.ts', '--buildCommand', 'tsc --build', '--checkers', 'typescript'];
  expect(await cli('run', ...flags, '--reporters', 'json', '--concurrency', '1')).toMatchObject({ code: 0 });
  expect(verdictsOf(report())).toEqual({
    'money/src/money.ts:1:39 {}': 'CompileError',
    'money/src/money.ts:2:10 {}': 'CompileError',
    'money/src/money.ts:2:19 amount / 100': 'Killed',
    'shop/src/shipping.ts:3:48 {}': 'CompileError',
    'shop/src/shipping.ts:4:10 true': 'Killed',
    'shop/src/shipping.ts:4:10 false': 'Killed',
    'shop/src/shipping.ts:4:10 cents > euros(50).cents': 'Survived',
    'shop/src/shipping.ts:4:10 cents < euros(50).cents': 'Killed',
  });
  expect(report().files['money/src/money.ts'].mutants[1].statusReason).toMatch(/^shop\/src\/shipping\.ts.*TS2339/);
});
