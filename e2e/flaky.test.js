import { verdictsOf } from '@faultline/test-helpers';
import { expect, it } from 'vitest';
import { project } from './support.js';

const base = {
  'package.json': { scripts: { test: 'mocha' } },
  'src/a.js': 'exports.two = (n) => n * 2;\nexports.half = (n) => n / 2;',
};
const head = `const assert = require('assert');\nconst { two, half } = require('../src/a');\n`;
/** Fails in every other run of all, wherever that runs. */
const alternating = (counter) => `
  it('alternates', () => {
    half(2);
    const fs = require('fs');
    const { writeSync, openSync, fstatSync } = fs;
    const file = openSync(${JSON.stringify(counter)}, 'a');
    writeSync(file, '.');
    const { size } = fstatSync(file);
    fs.closeSync(file);
    assert.equal(size % 2, 1, 'an even run');
  });`;

it('finds a random, a time-dependent and an order-dependent test, and accuses no other', async () => {
  const app = project({
    ...base,
    'test/a.js': `${head}
      let ready = false;
      it('prepares', () => { ready = true; });
      it('needs the preparation', () => assert.ok(ready, 'not ready'));
      it('tosses a coin', () => assert.ok(Math.random() < 0.5, 'tails'));
      it('reads the clock', () => assert.ok(Date.now() % 2, 'an even millisecond'));
      it('doubles', () => assert.equal(two(2), 4));`,
  });
  const { code, stdout } = await app.cli('flaky', '--runs', '10', '--seed', '7');

  expect(code).toBe(1);
  expect(stdout).toContain('--seed 7');
  expect(stdout).toMatch(
    /needs the preparation\n {2}Failed \d+ of 20 times \(\d+%\): not ready.*\n {2}Order is the cause/,
  );
  expect(stdout).toMatch(/tosses a coin\n.*tails.*\n {2}Order is not the cause/);
  expect(stdout).toMatch(/reads the clock\n.*an even millisecond.*\n {2}Order is not the cause/);
  expect(stdout).toContain('3 flaky tests among 5.');
});

it('passes a steady suite, and tells a broken test from a flaky one', async () => {
  const app = project({ ...base, 'test/a.js': `${head}it('doubles', () => assert.equal(two(2), 4));` });
  expect(await app.cli('flaky', '--runs', '1')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('No flaky test among 1.'),
  });

  app.write({ 'test/b.js': `it('is broken', () => { throw new Error('always'); });` });
  expect(await app.cli('flaky', '--runs', '1')).toMatchObject({
    code: 3,
    stderr: expect.stringContaining('test/b.js › is broken'),
  });
});

it('names a test that flakes in a run, and lets it kill nothing', async () => {
  const outside = project({});
  const app = project({
    ...base,
    'test/a.js': `${head}it('doubles', () => assert.equal(two(3), 6));${alternating(`${outside.root}/count`)}`,
  });
  const { code, stdout } = await app.cli('run');

  expect(code).toBe(0);
  expect(verdictsOf(app.report())).toMatchObject({
    '1:22 n / 2': 'Killed',
    '2:23 n * 2': 'Survived',
    '2:16 () => undefined': 'Survived',
  });
  expect(stdout).toMatch(/1 flaky test.*\n.*alternates/);
});

it('keeps a quarantined test out, and shows it in the summary', async () => {
  const app = project({
    ...base,
    'faultline.config.json': { quarantine: [{ test: 'maths halves', reason: 'Needs the network' }] },
    'test/a.js': `${head}it('doubles', () => assert.equal(two(3), 6));\ndescribe('maths', () => it('halves', () => assert.equal(half(2), 5)));`,
  });
  const { code, stdout } = await app.cli('run');

  expect(code).toBe(0);
  expect(verdictsOf(app.report())).toMatchObject({ '1:22 n / 2': 'Killed', '2:23 n * 2': 'NoCoverage' });
  expect(stdout).toContain('maths halves: Needs the network');
});
