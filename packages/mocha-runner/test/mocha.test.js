import { runInline, verdictsOf } from '@faultline/test-helpers';
import { expect, it } from 'vitest';

const run = (files, config) => runInline(files, { testRunner: 'mocha', ...config });
const commonJs = { 'package.json': {} };
const VERDICTS = { '1:15 () => undefined': 'Killed', '1:22 n / 2': 'Killed' };

it('runs CommonJS tests warm, with the files, interface and root hooks of .mocharc', async () => {
  const report = await run({
    ...commonJs,
    '.mocharc.yml': 'spec: checks/*.js\nui: tdd\nrequire: ./hooks.js\n',
    'hooks.js': 'exports.mochaHooks = { beforeEach() { this.input = 4; } };',
    'src/a.js': 'exports.two = (n) => n * 2;',
    'checks/a.js': `suite('two', () => test('doubles', function () { require('assert').equal(require('../src/a').two(this.input), 8); }));`,
    'test/not-run.js': 'throw new Error("not a spec");',
  });

  expect(verdictsOf(report)).toEqual(VERDICTS);
  expect(report.faultline.trials.cold).toBe(0);
});

it('runs TypeScript through tsx, also where a module re-exports a type', async () => {
  const report = await run({
    '.mocharc.json': { require: ['tsx'], spec: ['test/*.ts'] },
    'src/a.ts': 'export const two = (n: Amount) => n * 2;\nexport type Amount = number;',
    'src/index.ts': `export { two, Amount } from './a';`,
    'test/a.ts': `import assert from 'node:assert';\nimport { two } from '../src';\nit('doubles', () => assert.equal(two(4), 8));`,
  });

  expect(verdictsOf(report)).toEqual({ '1:20 () => undefined': 'Killed', '1:35 n / 2': 'Killed' });
  expect(report.faultline.trials.cold).toBe(0);
});

it('runs TypeScript through ts-node, which checks types', async () => {
  const report = await run({
    ...commonJs,
    'tsconfig.json': {
      compilerOptions: { module: 'node16', strict: true, types: [], lib: ['es2020'], skipLibCheck: true },
    },
    '.mocharc.json': { require: ['ts-node/register'], spec: ['test/*.ts'] },
    'src/a.ts': 'export const two = (n: number) => n * 2;',
    'test/a.ts': `import { two } from '../src/a';\ndeclare const it: Function;\nit('doubles', () => { if (two(4).toFixed() !== '8') throw new Error('no'); });`,
  });

  expect(verdictsOf(report)).toEqual({ '1:20 () => undefined': 'Killed', '1:35 n / 2': 'Killed' });
});

it('keeps a hook that a dependency declares as it loads', async () => {
  const report = await run(
    {
      ...commonJs,
      'vendor/node_modules/strict/index.js': `afterEach(() => { if (exports.last !== 8) throw new Error('not 8'); });`,
      'vendor/index.js': `module.exports = require('strict');`,
      'src/a.js': 'exports.two = (n) => n * 2;',
      'test/a.js': `const strict = require('../vendor');\nit('doubles', () => { strict.last = require('../src/a').two(4); });`,
    },
    { mutate: ['src'] },
  );

  expect(verdictsOf(report)).toEqual(VERDICTS);
});

it('gives the same verdicts when a slow suite makes it leave tests and suites out', async () => {
  const files = {
    ...commonJs,
    'src/a.js': `const seen = [];
      exports.add = (a, b) => a + b;
      exports.note = (text) => { seen.push(text + '!'); };
      exports.count = () => seen.length;
      exports.last = () => seen.at(-1);
      exports.sign = (n) => (n < 0 ? 'minus' : n > 0 ? 'plus' : 'none');`,
    'test/a.js': `const assert = require('assert');
      const { add, note, count, last, sign } = require('../src/a');
      describe('slow', () => it('sleeps', (done) => void setTimeout(done, process.env.SLOW ? 250 : 0)));
      describe('first', () => {
        it('notes', () => note('a'));
        describe('inner', () => { for (let n = 0; n < 40; n++) it('adds ' + n, () => assert.equal(add(n, 0), n)).timeout(5000); });
      });
      describe('second', () => {
        it('adds', () => assert.equal(add(1, 2), 3));
        it('counts what the first suite noted', () => assert.equal(count(), 1));
        it('reads what the first suite noted', () => assert.equal(last(), 'a!'));
        it('tells signs', () => assert.deepEqual([sign(-1), sign(1)], ['minus', 'plus']));
      });`,
  };
  const whole = await run(files, { coverageAnalysis: 'all' });
  const slow = await run({ ...files, '.mocharc.js': 'process.env.SLOW = 1;' });

  expect(verdictsOf(slow)).toEqual(verdictsOf(whole));
  const testsToKill = (report) =>
    report.files['src/a.js'].mutants.find(({ replacement }) => replacement === 'n >= 0').testsCompleted;
  expect([testsToKill(whole), testsToKill(slow)]).toEqual([46, 1]);
});
