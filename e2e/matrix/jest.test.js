import { runInline, runnerConformance, verdictsOf } from '@faultline/test-helpers';
import { describe, expect, it } from 'vitest';
import { jestFeatures } from '../../packages/jest-runner/test/features.js';
import { filesIn } from '../support.js';
import { installed } from './support.js';

// The repository's own Jest is the newest 30, whose module system is laid out differently from that of 30.0.
describe.each(['29', '30.0'])('Jest %s', (jest) => {
  const dependenciesFrom = installed({ jest, 'jest-environment-jsdom': jest });
  runnerConformance(it, {
    config: { testRunner: 'jest', testRunnerNodeArgs: ['--experimental-vm-modules'] },
    files: { 'jest.config.json': { transform: {} } },
    dependenciesFrom,
  });
  jestFeatures(parseInt(jest), { dependenciesFrom });

  it('stays warm where two ES modules import a third at once', async () => {
    const report = await runInline(
      {
        'package.json': { type: 'module', jest: { transform: {} } },
        'src/sum.js': 'export const sum = (a, b) => a + b;',
        'test/left.js': "export { sum } from '../src/sum.js';",
        'test/right.js': "export { sum as add } from '../src/sum.js';",
        'test/a.test.js': `import { sum } from './left.js'; import { add } from './right.js';
          it('adds', () => expect([sum(1, 2), add === sum]).toEqual([3, true]));`,
      },
      { testRunner: 'jest', testRunnerNodeArgs: ['--experimental-vm-modules'], mutate: ['src'] },
      { dependenciesFrom },
    );
    expect([Object.values(verdictsOf(report)), report.faultline.coldFiles]).toEqual([['Killed', 'Killed'], []]);
  });
});

it('runs a Create React App project, on its Jest 27', async () => {
  const dependenciesFrom = installed({
    'react-scripts': '5',
    react: '18',
    'react-dom': '18',
    '@testing-library/react': '13',
    '@testing-library/jest-dom': '5',
  });
  const { 'package.json': _, ...fixture } = filesIn('e2e/fixtures/react');
  const files = Object.entries(fixture).map(([name, content]) => [name.replace(/^test/, 'src'), content]);
  const report = await runInline(
    {
      ...Object.fromEntries(files),
      'package.json': { scripts: { test: 'react-scripts test' } },
      'src/setupTests.js': "import '@testing-library/jest-dom';",
    },
    { testRunner: 'jest', jest: { projectType: 'create-react-app' }, mutate: ['src/Counter.jsx'], concurrency: 1 },
    { dependenciesFrom },
  );
  expect(verdictsOf(report)).toMatchObject({ '9:23 count > limit': 'Survived', '9:23 count < limit': 'Killed' });
  expect(report.faultline.trials.cold).toBe(0);
});
