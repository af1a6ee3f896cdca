// The state that dependencies keep decides no verdict in a large project either, nor under Angular's test bed.
import { runInline, stateConformance, verdictsOf } from '@faultline/test-helpers';
import { describe, expect, it } from 'vitest';
import { conformance as jasmine } from '../../packages/jasmine-runner/test/support.js';
import { installed } from './support.js';

const RUNNERS = [
  { config: { testRunner: 'mocha' } },
  jasmine,
  { config: { testRunner: 'node-test' }, adaptTest: (text) => `import { it } from 'node:test'; ${text}` },
  {
    config: { testRunner: 'jest', testRunnerNodeArgs: ['--experimental-vm-modules'] },
    files: { 'jest.config.json': { transform: {} } },
  },
  { config: { testRunner: 'vitest' }, files: { 'vitest.config.js': 'export default { test: { globals: true } };' } },
];

/** Ten files of 100 functions with two mutants each, in forms that serve in a package of either type. */
function bulk({ testRunner }) {
  const files = {};
  for (let file = 0; file < 10; file++) {
    const sums = Array.from({ length: 100 }, (_, at) => `  (a) => a + ${at},\n`);
    files[`src/bulk-${file}.cjs`] = `module.exports = [\n${sums.join('')}];\n`;
    files[`test/bulk-${file}.test.cjs`] = `
      ${testRunner === 'node-test' ? "const { it } = require('node:test');" : ''}
      const sums = require('../src/bulk-${file}.cjs');
      for (let at = 0; at < 100; at++) it('adds ${file} ' + at, () => require('node:assert').equal(sums[at](1), at + 1));`;
  }
  return files;
}

describe.each(RUNNERS)('among 2,000 other mutants, $config.testRunner', ({ config, files, adaptTest }) => {
  stateConformance(it, {
    config: { ...config, mutate: ['src/*.{js,cjs}'], testFiles: ['test/*'] },
    files: { ...files, ...bulk(config) },
    adaptTest,
  });
});

it("sets Angular's test bed up anew in each warm trial", async () => {
  const angular = ['common', 'compiler', 'core', 'platform-browser'].map((name) => [`@angular/${name}`, '21']);
  const dependenciesFrom = installed({
    ...Object.fromEntries(angular),
    rxjs: '7',
    vitest: '4',
    vite: '7',
    jsdom: '26',
  });
  const report = await runInline(
    {
      'vitest.config.js': "export default { test: { globals: true, environment: 'jsdom', setupFiles: ['./bed.js'] } };",
      'bed.js': `
        import '@angular/compiler';
        import { TestBed } from '@angular/core/testing';
        import { BrowserTestingModule, platformBrowserTesting } from '@angular/platform-browser/testing';
        TestBed.initTestEnvironment(BrowserTestingModule, platformBrowserTesting());`,
      'src/port.js': "export const port = () => ({ provide: 'port', useValue: 79 + 1, note: 'http' });",
      'src/port.test.js': `
        import { TestBed } from '@angular/core/testing';
        import { port } from './port.js';
        it.each([1, 2])('provides the port', () =>
          expect(TestBed.configureTestingModule({ providers: [port()] }).inject('port')).toBe(80));`,
    },
    { testRunner: 'vitest', mutate: ['src/port.js'] },
    { dependenciesFrom },
  );
  expect(Object.entries(verdictsOf(report)).filter(([, status]) => status !== 'Killed')).toEqual([
    ['1:71 ""', 'Survived'],
  ]);
  expect(report.faultline.trials.cold).toBe(0);
});
