import { runInline } from '@faultline/test-helpers';
import { expect, it } from 'vitest';
import { killersOf } from '../../../e2e/support.js';

it("is found with no config, takes StrykerJS's options, and has a test for each scenario and example", async () => {
  const report = await runInline(
    {
      'package.json': { type: 'module', scripts: { test: 'cucumber-js' } },
      'src/a.js': 'export const double = (n) => n * 2;\nexport const next = (n) => n + 1;\n',
      'features/steps.js': `import assert from 'node:assert';
        import { Then } from '@cucumber/cucumber';
        import { double, next } from '../src/a.js';
        Then('{int} doubles to {int}', (n, expected) => assert.equal(double(n), expected));
        Then('something follows {int}', (n) => assert.ok(next(n)));`,
      'features/a [draft] (1).feature': `Feature: Numbers
        Scenario: counts
          Then something follows 3
        @draft
        Scenario: is not written yet
          Then nothing matches this
        Rule: Twice
          Scenario Outline: doubles <n>
            Then <n> doubles to <twice>
            Examples:
              | n | twice |
              | 0 | 0     |
              | 3 | 6     |`,
    },
    { concurrency: 1, cucumber: { tags: ['not @draft'] } },
  );
  expect(killersOf(report)).toMatchObject({
    'n / 2': { status: 'Killed', coveredBy: ['doubles 0', 'doubles 3'], killedBy: ['doubles 3'] },
    'n - 1': { status: 'Survived', coveredBy: ['counts'] },
  });
});
