import { runInline, runnerConformance, stateConformance } from '@faultline/test-helpers';
import { describe, expect, it } from 'vitest';
import { killersOf } from '../support.js';
import { conformance } from './cucumber-support.js';
import { installed, nodeMajor } from './support.js';

stateConformance(it, conformance);

describe.each(['10.9.0', '12', ...(nodeMajor >= 22 ? ['13'] : [])])('Cucumber %s', (version) => {
  const options = { dependenciesFrom: installed({ '@cucumber/cucumber': version, tsx: '4' }) };
  const run = async (step, files, config) => {
    const all = {
      'package.json': {},
      'src/a.js': 'exports.double = (n) =>\n  n * 2;\n',
      'features/a.feature': 'Feature: A\n  Scenario: doubles\n    Then it works\n',
      'features/steps.js': `const { Then } = require('@cucumber/cucumber'); const { double } = require('../src/a.js');
        Then('it works', async function () { if (double(1) !== 2) { ${step} } });`,
      ...files,
    };
    const settings = { testRunner: 'cucumber', mutate: ['src/a.*:2-2'], concurrency: 1, ...config };
    return killersOf(await runInline(all, settings, options))['n / 2'];
  };

  runnerConformance(it, { ...conformance, ...options });

  it.each([
    ['leaves a step pending', "return 'pending';", {}, 'Killed'],
    ['leaves a step pending, where that is allowed', "return 'pending';", { strict: false }, 'Survived'],
    ['skips a step', "return 'skipped';", {}, 'Survived'],
    [
      'fails once, where a retry is allowed',
      "if (!global.tried) { global.tried = true; throw new Error('once'); }",
      { retry: 1 },
      'Survived',
    ],
    ['waits for ever', 'await new Promise(() => {});', {}, 'Timeout'],
    ['leaves an interval running', 'setInterval(() => {}, 10);', {}, 'Timeout'],
    [
      'leaves an interval running, where the exit is forced',
      'setInterval(() => {}, 10);',
      { forceExit: true },
      'Survived',
    ],
    ['fails in a project with parallel workers', "throw new Error('wrong');", { parallel: 2 }, 'Killed'],
  ])('gives the verdict of a plain run to a mutant that %s', async (_, step, config, status) => {
    expect(await run(step, { 'cucumber.json': { default: config } })).toMatchObject({ status });
  });

  it('takes a profile, a compiler and testFiles', async () => {
    const files = {
      'cucumber.json': { default: {}, ts: { requireModule: ['tsx/cjs'], require: ['steps/*.ts'] } },
      'steps/a.ts': `import { Then } from '@cucumber/cucumber'; import { double } from '../src/a.js';
        Then('it works', (): void => { if (double(1) !== 2) throw new Error('wrong'); });`,
      'features/b.feature': 'Feature: B\n  Scenario: is left out\n    Then nothing matches this\n',
    };
    const config = { cucumber: { profile: 'ts' }, testFiles: ['features/a.feature'] };
    expect(await run('', files, config)).toMatchObject({ killedBy: ['doubles'] });
  });

  it('names a feature file that cannot be parsed', async () => {
    const failing = run('', { 'features/b.feature': 'Nonsense\n' });
    await expect(failing).rejects.toMatchObject({
      exitCode: 3,
      message: expect.stringContaining('features/b.feature'),
    });
  });
});

it('starts a Cucumber that is too old for warm trials as a command', async () => {
  const files = {
    'package.json': { scripts: { test: 'cucumber-js' } },
    'src/a.js': 'exports.double = (n) => n * 2;',
    'features/a.feature': 'Feature: A\n  Scenario: doubles\n    Then it works\n',
    'features/steps.js': `const { Then } = require('@cucumber/cucumber'); const { double } = require('../src/a.js');
      Then('it works', () => require('node:assert').equal(double(1), 2));`,
  };
  const report = await runInline(files, {}, { dependenciesFrom: installed({ '@cucumber/cucumber': '8.0.0' }) });
  expect(killersOf(report)['n / 2']).toMatchObject({ status: 'Killed', killedBy: ['All scenarios'] });
});
