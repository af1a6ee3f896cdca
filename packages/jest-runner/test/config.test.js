import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { createProject, runInline, verdictsOf } from '@faultline/test-helpers';
import { expect, it, onTestFinished } from 'vitest';

const sum = {
  'package.json': {},
  'src/sum.js': 'exports.sum = (a, b) => a + b;',
  'test/sum.test.js': "it('adds', () => expect(require('../src/sum').sum(1, 2)).toBe(3));",
};
const bothKilled = { '1:15 () => undefined': 'Killed', '1:25 a - b': 'Killed' };
const base = { testRunner: 'jest', mutate: ['src/*'], concurrency: 1 };

it('lays jest.config over jest.configFile, and leaves out unrelated tests on request', async () => {
  const project = createProject({
    ...sum,
    'config/jest.json': { rootDir: '..', transform: {}, testMatch: ['**/nothing.js'], globals: { THREE: 3 } },
    'test/sum.test.js': "it('adds', () => expect(require('lib/sum').sum(1, 2)).toBe(THREE));",
    'test/unrelated.test.js': "it('needs a database', () => expect(1).toBe(2));",
    'stryker.conf.js': `module.exports = {
      jest: {
        configFile: 'config/jest.json',
        config: { testMatch: ['**/*.test.js'], moduleNameMapper: { '^lib/(.*)': __dirname + '/src/$1' } },
        enableFindRelatedTests: true,
      },
    };`,
  });
  onTestFinished(project.remove);
  const report = await project.run(base);
  expect(verdictsOf(report)).toEqual(bothKilled);
  expect(Object.keys(report.testFiles)).toEqual(['test/sum.test.js']);
});

it('says what is wrong with a config', async () => {
  await expect(runInline(sum, { ...base, jest: { configFile: 'gone.json' } })).rejects.toMatchObject({
    exitCode: 2,
    message: expect.stringMatching(/"jest.configFile" names gone.json/),
  });
  await expect(runInline({ ...sum, 'jest.config.json': { preset: 'gone' } }, base)).rejects.toMatchObject({
    exitCode: 2,
    message: expect.stringMatching(/Jest cannot read its config.*Preset gone not found/s),
  });
});

it('runs cold where the tests are not run by jest-circus itself', async () => {
  const report = await runInline(
    {
      ...sum,
      'jest.config.json': { transform: {}, testRunner: '<rootDir>/own.js' },
      'own.js': "module.exports = require('jest-circus/runner');",
    },
    base,
  );
  expect(verdictsOf(report)).toEqual(bothKilled);
  expect(report.faultline.trials.warm).toBe(0);
  expect(report.faultline.coldFiles[0].reason).toMatch(/not jest-circus/);
});

it('runs mutants under ts-jest, whose type checks they would fail', async () => {
  const report = await runInline(
    {
      'package.json': {},
      'jest.config.json': { preset: 'ts-jest' },
      'tsconfig.json': { compilerOptions: { strict: true, target: 'es2022', lib: ['es2022'], types: [] } },
      'src/sum.ts': 'export const sum = (a: number, b: number): number => a + b;',
      'test/sum.test.ts': `
        import { sum } from '../src/sum';
        declare const it: any, expect: any;
        it('adds nothing', () => expect(sum(1, 0)).toBe(1));`,
    },
    base,
  );
  expect(verdictsOf(report)).toEqual({ '1:20 () => undefined': 'Killed', '1:54 a - b': 'Survived' });
});

it('has patterns and absolute paths choose in the mirror what they choose at home', async () => {
  const project = createProject({
    ...sum,
    'package.json': { scripts: { test: 'jest -c config/jest.js' } },
    'test/sum.test.js': `require('picocolors');
      it('adds', () => expect(require('lib/sum').sum(1, 2)).toBe(3));`,
    'test/faultline-0/broken.test.js': 'throw new Error();',
    'config/transform.js': `exports.process = (code, file) => {
      if (file.includes('picocolors')) throw new Error('Transformed a dependency.');
      return { code };
    };`,
    'config/faultline.config.js': "module.exports = { jest: { config: require('./jest.js') } };",
    'config/jest.js': `const rootDir = require('path').dirname(__dirname);
      module.exports = {
        rootDir,
        moduleNameMapper: { '^lib/(.*)': rootDir + '/src/$1' },
        transform: { '\\\\.js$': '<rootDir>/config/transform.js' },
        transformIgnorePatterns: ['<rootDir>/node_modules/'],
        testPathIgnorePatterns: ['/faultline(-\\\\d+)?/'],
      };`,
    'node_modules/picocolors/index.js': '',
  });
  onTestFinished(project.remove);
  const jest = path.dirname(createRequire(import.meta.url).resolve('jest/package.json'));
  fs.symlinkSync(jest, path.join(project.root, 'node_modules/jest'), 'junction');
  expect(verdictsOf(await project.run({ ...base, configFile: 'config/faultline.config.js' }))).toEqual(bothKilled);
});

it('runs every test file for a source outside "roots", of which Jest cannot tell who imports it', async () => {
  const files = { ...sum, 'jest.config.json': { roots: ['test'], transform: {} } };
  expect(verdictsOf(await runInline(files, { ...base, jest: { enableFindRelatedTests: true } }))).toEqual(bothKilled);
});
