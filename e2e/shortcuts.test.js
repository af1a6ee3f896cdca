// Each way of saving time, on code that tempts it into a false verdict. The verdicts are those of plain runs.
import { runInline, verdictsOf } from '@faultline/test-helpers';
import { describe, expect, it } from 'vitest';

const files = (source, tests, script = 'mocha') => ({
  'package.json': { scripts: { test: script } },
  'src/a.js': source,
  'test/a.test.js': `const assert = require('assert');\nconst a = require('../src/a');\n${tests}`,
});
const resultOf = (report, line, replacement) =>
  report.files['src/a.js'].mutants.find((one) => one.location.start.line === line && one.replacement === replacement);
const trialsOf = ({ faultline: { trials } }) => trials.warm + trials.cold;

describe('infection', () => {
  it('spares a mutant that never gives another value its trial, and tells the values', async () => {
    const project = files(
      'exports.isFree = (amount) =>\namount >= 50;',
      `it('is free', () => assert.deepEqual([20, 80, 120].map(a.isFree), [false, true, true]));`,
    );
    const on = await runInline(project, { mutate: ['src/a.js:2'] });
    const off = await runInline(project, { mutate: ['src/a.js:2'], disableShortcuts: ['infection'] });

    expect(verdictsOf(on)).toEqual(verdictsOf(off));
    expect(trialsOf(on)).toBeLessThan(trialsOf(off));
    expect(resultOf(on, 2, 'amount > 50').status).toBe('Survived');
    expect(JSON.stringify(on)).toContain('{"expression":"amount","values":["20","80","120"]}');
  });

  it('leaves a kill to a getter, a child process, a thrown error and a value that changes from run to run', async () => {
    const source = [
      'exports.has = (o) => { if (o.n) return 1; };',
      'exports.isBig = (n) => n > 5;',
      'exports.isSet = (read) => read() !== 0;',
      'exports.isEarly = (run) => run < 3;',
    ].join('\n');
    const tests = `
      it('reads once', () => { let reads = 0; a.has({ get n() { return ++reads; } }); assert.equal(reads, 1); });
      it('is big here', () => assert(a.isBig(9)));
      it('is small there', () => assert.equal(require('child_process').execFileSync(process.execPath, ['-p', 'require("./src/a").isBig(5)'], { encoding: 'utf8', env: { ...process.env, NO_COLOR: '1', FORCE_COLOR: undefined } }), 'false\\n'));
      it('throws', () => { a.isSet(() => 1); assert.throws(() => a.isSet(() => { throw new Error(); })); });
      it('varies', () => { a.isEarly(Math.random()); });`;
    const report = await runInline(files(source, tests), { mutate: ['src'] });

    expect(resultOf(report, 1, 'true').status).toBe('Killed');
    expect(resultOf(report, 2, 'n >= 5').status).toBe('Killed');
    expect(resultOf(report, 3, 'true').status).toBe('Killed');
    const varying = await runInline(files(source, tests), { mutate: ['src/a.js:4:27-4:34'] });
    expect(trialsOf(varying)).toBeGreaterThanOrEqual(Object.keys(verdictsOf(varying)).length);
    expect(Object.keys(verdictsOf(varying))).toHaveLength(4);
  });
});

describe.each(['mocha', 'jest', 'vitest run --globals'])('virtual time under %s', (script) => {
  // A real wait of ten minutes would outlast this test.
  const limit = script === 'mocha' ? (ms) => `).timeout(${ms})` : (ms) => `, ${ms})`;
  const source = [
    'exports.wait = (isLong) => new Promise((done) => setTimeout(done,',
    'isLong === true ? 600_000 : 80));',
    'exports.pause = (isLong) => new Promise((done) => setTimeout(done,',
    'isLong === true ? 600_000 : 80));',
    'exports.race = (hashes, work) => Promise.race([new Promise((done) => setTimeout(done, 2000, "timer")),',
    'hashes === true ? work() : new Promise(() => {})]);',
  ].join('\n');
  const tests = `
    const clocks = () => [Date.now(), +new Date(), performance.now(), Number(process.hrtime.bigint()) / 1e6];
    it('moves all clocks together', async () => {
      const before = clocks();
      await a.wait(false);
      const spans = clocks().map((now, at) => now - before[at]);
      assert(Math.min(...spans) > 70 && Math.max(...spans) - Math.min(...spans) < 5000, String(spans));
      assert(new Date().constructor === Date);
    }${limit(900_000)};
    it('keeps to its limit', async () => { await a.pause(false); }${limit(300_000)};
    it('is not outrun', async () => {
      const work = () => new Promise((done) => require('crypto').pbkdf2('a', 'b', 20_000, 8, 'sha1', done));
      assert.equal(await a.race(false, work), 'timer');
    }${limit(300_000)};`;

  it('skips a wait, but not past a time limit or work in the thread pool', async () => {
    const mutate = ['src/a.js:2', 'src/a.js:4', 'src/a.js:6:0-6:15'];
    const report = await runInline(files(source, tests, script), { mutate });

    expect(resultOf(report, 2, 'true').status).toBe('Survived');
    expect(resultOf(report, 4, 'true').status).toMatch(/Killed|Timeout/);
    expect(resultOf(report, 6, 'true').status).toBe('Killed');
  });
});

it('keeps the real waits of a test that can tell, and calls it neither flaky nor cold', async () => {
  const tests = `
    const fs = require('fs');
    it('waits by the clock of the file system', async () => {
      const stamp = () => (fs.writeFileSync('stamp', ''), fs.statSync('stamp').mtimeMs);
      const before = stamp();
      await new Promise((done) => setTimeout(done, 150));
      assert(stamp() - before > 100);
      assert.equal(a.two(3), 6);
    }).timeout(60_000);`;
  const report = await runInline(files('exports.two = (n) => n * 2;\nexports.one = 1 * 1 > 0 && "";', tests));

  expect(verdictsOf(report)).toMatchObject({ '1:22 n / 2': 'Killed', '2:15 false': 'Survived' });
  expect(report.faultline).toMatchObject({ flakyTests: [], coldFiles: [] });
});

it('lets a long loop that nears its end finish, and deep recursion too, but not an endless loop', async () => {
  const source = [
    'exports.sum = (n) => { let sum = 0; for (let i = 0, last =',
    'n / 10_000;',
    'i < last;',
    'i++) sum ^= i; return typeof sum; };',
    'const known = [];',
    'exports.fib = (n) => n < 2 ? n : known[n] !== undefined ? known[n] :',
    '(known[n] = exports.fib(n - 1) + exports.fib(n - 2));',
  ].join('\n');
  const tests = `it('sums', () => assert.equal(a.sum(20_000), 'number'));\nit('recurses', () => assert.equal(a.fib(37), 24157817));`;
  const report = await runInline(files(source, tests, 'mocha --timeout 0'), {
    mutate: ['src/a.js:2', 'src/a.js:4:0-4:3', 'src/a.js:6'],
    timeoutMS: 8000,
  });

  expect(resultOf(report, 2, 'n * 10_000').status).toBe('Survived');
  expect(resultOf(report, 4, 'i--').status).toBe('Timeout');
  expect(verdictsOf(report)['6:34 false']).toBe('Survived');
});

it('runs unrelated test files warm, and still finds those that reach the code by a computed name or a process', async () => {
  const test = (body) => `const assert = require('assert');\nrequire('node:test')('it', () => { ${body} });`;
  const report = await runInline(
    {
      'package.json': { scripts: { test: 'node --test' } },
      'src/a.js': 'exports.named = 1 + 2;\nexports.apart = 3 + 4;\nexports.unchecked = 5 + 6;',
      'test/1.test.js': test("require('../shared.js').count++;"),
      'test/2.test.js': test("assert.equal(require('../shared.js').count, 0);"),
      'test/3.test.js': test("assert.equal(require('../src/' + 'A'.toLowerCase()).named, 3);"),
      'test/4.test.js': test(
        `require('child_process').execFileSync(process.execPath, ['-e', 'assert.equal(require("./src/a").apart, 7)']);`,
      ),
      'shared.js': 'exports.count = 0;',
    },
    { mutate: ['src'], concurrency: 1 },
  );

  expect(verdictsOf(report)).toEqual({ '1:17 1 - 2': 'Killed', '2:17 3 - 4': 'Killed', '3:21 5 - 6': 'Survived' });
  expect(Object.keys(report.testFiles)).toHaveLength(4);
});
