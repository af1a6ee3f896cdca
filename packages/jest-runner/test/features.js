// Jest's features, each in a source file and a test file. The version matrix runs these too.
import fs from 'node:fs';
import path from 'node:path';
import { createProject, verdictsOf } from '@faultline/test-helpers';
import { beforeAll, describe, expect, it } from 'vitest';

const snapshots = (
  major,
) => `// Jest Snapshot v1, ${major < 30 ? 'https://goo.gl/fbAQLP' : 'https://jestjs.io/docs/snapshot-testing'}

exports[\`greets 1\`] = \`GREETING\`;

exports[\`lists 1\`] = \`1\`;

exports[\`lists 2\`] = \`2\`;
`;

const filesFor = (major) => ({
  'package.json': { scripts: { test: 'ZONE=north jest --runInBand --coverage -u' } },
  'jest.config.js': `
    const shared = { setupFiles: ['<rootDir>/test/early.js'], setupFilesAfterEnv: ['<rootDir>/test/late.js'] };
    module.exports = {
      globalSetup: '<rootDir>/test/global-setup.js',
      projects: [
        { ...shared, displayName: 'main', testMatch: ['**/test/*.test.js'] },
        { ...shared, displayName: 'other', testMatch: ['**/test/projects.test.js'], globals: { OTHER: true } },
      ],
    };`,
  'test/early.js': 'globalThis.early = jest.fn(() => process.env.ZONE);',
  'test/late.js': `
    expect.extend({ toBeOdd: (n) => ({ pass: n % 2 === 1, message: () => 'even' }) });
    expect.addSnapshotSerializer({ test: (value) => value === 'hello', serialize: () => 'GREETING' });`,

  'src/mocks.js': "const rate = require('./rate');\nexports.tax = (n) => n * rate.of() + require('reader').read();",
  'src/rate.js': 'exports.of = () => 1 + 1;',
  'test/mocks.test.js': `
    const { tax } = require('../src/mocks');
    jest.mock('../src/rate');
    jest.mock('os', () => ({ uptime: jest.fn() }));
    it('taxes', () => {
      require('../src/rate').of.mockReturnValueOnce(3);
      require('os').uptime.mockReturnValueOnce(1);
      expect(tax(2)).toBe(7);
      expect(early()).toBe('north');
      expect(early).toHaveBeenCalledTimes(1);
    });`,
  'src/node_modules/reader/index.js': "const os = require('os');\nexports.read = () => os.uptime();",

  'src/hooks.js': 'exports.spend = (purse) => { purse.coins--; };',
  'test/node_modules/audit/index.js': "module.exports = require('./hook');",
  'test/node_modules/audit/hook.js':
    'const purse = (module.exports = {});\nbeforeEach(() => { purse.coins = 1; });\nafterEach(() => expect(purse.coins).toBe(0));',
  'test/hooks.test.js':
    "const purse = require('audit');\nit('spends', () => { require('../src/hooks').spend(purse); });",

  'src/timers.js': 'exports.later = (call) => setTimeout(call, 40 * 25);\nexports.done = (call) => { call(); };',
  'test/timers.test.js': `
    /** @jest-environment jsdom */
    const { later, done } = require('../src/timers');
    it('starts with real timers and an empty page', (end) => {
      expect(document.body.innerHTML).toBe('');
      setTimeout(() => done(end));
    });
    it('leaves both changed', () => {
      document.body.innerHTML = '<p>left</p>';
      jest.useFakeTimers();
      const call = jest.fn();
      later(call);
      jest.advanceTimersByTime(999);
      expect(call).not.toHaveBeenCalled();
    });`,

  'src/snapshots.js': "exports.greet = () => 'hello';\nexports.list = () => [1, 2];",
  'test/__snapshots__/snapshots.test.js.snap': snapshots(major),
  'test/snapshots.test.js': `
    const { greet, list } = require('../src/snapshots');
    it('greets', () => expect(greet()).toMatchSnapshot());
    it('lists', () => { for (const item of list()) expect(item).toMatchSnapshot(); });`,

  'src/circus.js': [
    'exports.visit = (call) => { call(3); };',
    'exports.retried = () => 1 + 2;',
    'exports.parallel = async () => 2 + 3;',
    'exports.unfocused = () => true;',
  ].join('\n'),
  'test/circus.test.js': `
    const { visit, retried, unfocused } = require('../src/circus');
    jest.retryTimes(1);
    let tries = 0;
    it.only('counts assertions', () => { expect.assertions(1); visit((n) => expect(n).toBeOdd()); });
    it.only('passes the second time', () => expect(tries++ && retried()).toBe(3));
    it('is out of focus', () => expect(unfocused()).toBe(true));`,
  // Apart, because Jest 29 counts a concurrent test's assertions for whichever test is running.
  'test/concurrent.test.js': `
    const { parallel } = require('../src/circus');
    it.concurrent.only('runs beside others', async () => { expect(await parallel()).toBe(5); });`,

  'src/projects.js': 'exports.size = (isOther) => (isOther ? 2 + 3 : 4 + 5);',
  'test/projects.test.js': `
    const isOther = 'OTHER' in globalThis;
    it('sizes', () => { const size = require('../src/projects').size(isOther); if (isOther) expect(size).toBe(5); });`,

  'src/ahead.js': 'exports.port = 40 + 2;\nexports.depth = 3 + 4;',
  'test/global-setup.js': "module.exports = () => { process.env.PORT = require('../src/ahead').port; };",
  'test/environment.js': `
    const base = require('jest-environment-node');
    module.exports = class extends (base.TestEnvironment ?? base) {
      async setup() { await super.setup(); this.global.depth = require('../src/ahead').depth; }
    };`,
  'test/ahead.test.js': `
    /** @jest-environment ./test/environment.js */
    it('is set up', () => expect([process.env.PORT, depth]).toEqual(['42', 7]));`,
});

export function jestFeatures(major, options) {
  const files = filesFor(major);
  describe('a project that uses much of Jest', () => {
    let project, report;
    const verdicts = (name) => verdictsOf(report, `src/${name}.js`);
    beforeAll(async () => {
      project = createProject(files, options);
      report = await project.run({ mutate: ['src/*.js'], concurrency: 1 });
      return () => project.remove();
    });

    it('runs warm, but for what the global set-up and the environment reach', () => {
      expect(report.faultline.coldFiles.filter(({ file }) => file !== 'test/ahead.test.js')).toEqual([]);
    });

    it('makes mocks anew, also for the dependencies that hold them', () => {
      expect(verdicts('mocks')).toEqual({
        '2:15 () => undefined': 'Killed',
        "2:22 n * rate.of() - require('reader').read()": 'Killed',
        '2:22 n / rate.of()': 'Killed',
      });
      expect(verdicts('rate')).toEqual({ '1:14 () => undefined': 'NoCoverage', '1:20 1 - 1': 'NoCoverage' });
    });

    it('runs the hooks that a dependency registers as it loads', () => {
      expect(verdicts('hooks')).toEqual({ '1:28 {}': 'Killed', '1:30 purse.coins++': 'Killed' });
    });

    it('puts back timers and the page, and sees a test that waits for nothing', () => {
      expect(verdicts('timers')).toEqual({
        '1:17 () => undefined': 'Survived',
        '1:44 40 / 25': 'Killed',
        '2:26 {}': 'Timeout',
        '2:28 ;': 'Timeout',
      });
    });

    it('compares snapshots, misses one that goes unused, and writes none', () => {
      expect(verdicts('snapshots')).toEqual({
        '1:17 () => undefined': 'Killed',
        '1:23 ""': 'Killed',
        '2:16 () => undefined': 'Killed',
        '2:22 []': 'Killed',
      });
      expect(project.read('test/__snapshots__/snapshots.test.js.snap')).toBe(
        files['test/__snapshots__/snapshots.test.js.snap'],
      );
      expect(fs.existsSync(path.join(project.root, 'coverage'))).toBe(false);
    });

    it('honours expect.assertions, retries, concurrent tests and .only', () => {
      expect(verdicts('circus')).toEqual({
        '1:27 {}': 'Killed',
        '1:29 ;': 'Killed',
        '2:19 () => undefined': 'Killed',
        '2:25 1 - 2': 'Killed',
        '3:20 () => undefined': 'Killed',
        '3:32 2 - 3': 'Killed',
        '4:21 () => undefined': 'NoCoverage',
        '4:27 false': 'NoCoverage',
      });
    });

    it('runs a file in each project that has it', () => {
      expect(verdicts('projects')).toEqual({
        '1:16 () => undefined': 'Killed',
        '1:40 2 - 3': 'Killed',
        '1:48 4 - 5': 'Survived',
      });
    });

    it('switches mutants on in the global set-up and in a custom environment', () => {
      expect(verdicts('ahead')).toEqual({ '1:16 40 - 2': 'Killed', '2:17 3 - 4': 'Killed' });
    });
  });
}
