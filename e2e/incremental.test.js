import fs from 'node:fs';
import path from 'node:path';
import { verdictsOf } from '@faultline/test-helpers';
import { expect, it } from 'vitest';
import { mutantsIn, outcomesOf, shop } from './shop.js';
import { project } from './support.js';

const FILE = 'reports/faultline-incremental.json';
const incremental = { incremental: true };
const tried = (report, name) =>
  (name ? report.files[name].mutants : mutantsIn(report)).filter(({ status }) => status !== 'NoCoverage').length;
/** A report that is rebuilt from the file has had no stages to time. */
const ranNothing = ({ faultline }) => faultline.time === undefined;
/** Which test is found to kill a mutant, and after how many others, depends on their times. */
const steady = (text) =>
  Object.entries(JSON.parse(text).verdicts).flatMap(([name, entries]) =>
    Object.entries(entries).map(([id, { status, cause }]) => ({ name, id, status, cause })),
  );

it('gives the same report with no test run, also in another checkout, and leaves its file as it is', async () => {
  const made = project(shop);
  const first = await made.run(incremental);
  const stored = made.read(FILE);
  expect(stored).not.toContain(made.root);

  const withCrlf = Object.entries({ ...shop, [FILE]: stored }).map(([name, content]) => [
    name,
    typeof content === 'string' ? content.replaceAll('\n', '\r\n') : content,
  ]);
  for (const checkout of [made, project(Object.fromEntries(withCrlf))]) {
    checkout.write({ 'README.md': 'Words.' });
    const before = checkout.read(FILE);
    const again = await checkout.run({ ...incremental, thresholds: { high: 90 } });
    expect(ranNothing(again)).toBe(true);
    expect(again.faultline.reused).toBe(tried(first));
    expect(outcomesOf(again)).toEqual(outcomesOf(first));
    expect(checkout.read(FILE)).toBe(before);
  }

  expect((await made.run({ ...incremental, force: true })).faultline.reused).toBeUndefined();
  expect(steady(made.read(FILE))).toEqual(steady(stored));
});

it('keeps the verdicts that an edit or a partial run does not touch, and none after the lockfile changes', async () => {
  const made = project(shop);
  await made.run(incremental);
  await made.run({ ...incremental, shard: '1/2', force: true });
  made.write({ 'test/price.test.js': shop['test/price.test.js'].replace('(200)', '(200) && !isDear(100)') });
  const edited = await made.run(incremental);
  expect(edited.faultline.reused).toBe(tried(edited, 'src/stock.js'));
  expect(verdictsOf(edited, 'src/price.js')['3:29 price >= 100']).toBe('Killed');

  made.write({ 'package-lock.json': { lockfileVersion: 3 } });
  expect((await made.run(incremental)).faultline.reused).toBeUndefined();
});

it('sets a damaged, edited or foreign file aside', async () => {
  const made = project({ ...shop, 'src/stock.js': '', 'test/stock.test.js': '' });
  const first = await made.run(incremental);
  const stored = made.read(FILE);
  const spoilt = {
    'it is damaged.': stored.slice(0, 500),
    'or was edited': stored.replaceAll('"Survived"', '"Killed"'),
    'not an incremental file': JSON.stringify({ schemaVersion: '1.0', files: {} }),
  };
  for (const [reason, text] of Object.entries(spoilt)) {
    made.write({ [FILE]: text });
    const { code, stderr } = await made.cli('run', '--incremental');
    expect([code, stderr]).toEqual([0, expect.stringContaining(reason)]);
    expect(outcomesOf(made.report())).toEqual(outcomesOf(first));
    expect([steady(made.read(FILE)), made.read(`${FILE}.set-aside`)]).toEqual([steady(stored), text]);
  }
});

// Each file is a function of one small number. Whatever the numbers, the tests pass, but they kill other mutants.
const limitTest = (load, value) => `const assert = require('node:assert');
  const fs = require('node:fs');
  const { isOver } = require('${load}');
  it('compares', () => { const n = ${value}; assert.equal(isOver(n), n > require('${load}').limit); });`;
const source = (limit) => `exports.limit = ${limit};\nexports.isOver = (n) => n > ${limit};\n`;
const EDITS = {
  'src/a.js': source,
  'src/b.js': source,
  'src/c.js': (n) => `exports.pick = (on) => (on === true ? 1 : require('../data/' + 'spare.json')) + ${n};\n`,
  'test/a.test.js': (n) => limitTest('../src/a', `require('../support/helper') + ${n}`),
  'test/b.test.js': (n) => limitTest('../src/b', `fs.readFileSync('data/n.txt', 'utf8') - ${n}`),
  'test/c.test.js': () => `const { pick } = require('../src/c');
    it('picks', () => require('node:assert').equal(pick(true) % 1, 0));`,
  'test/new.test.js': (n) => (n === 0 ? undefined : limitTest('../src/b', n)),
  'support/helper/index.js': (n) => `module.exports = ${n};`,
  // It hides the folder of the same name.
  'support/helper.js': (n) => (n === 0 ? undefined : `module.exports = ${n};`),
  'data/n.txt': (n) => `${n}`,
  // Only a mutant loads it.
  'data/spare.json': (n) => `${1 + (n % 2) / 2}`,
  '.mocharc.json': (n) => JSON.stringify({ ignore: n === 1 ? ['test/a.test.js'] : [] }),
};

function randomFrom(seed) {
  return (count) => Math.floor(((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32) * count);
}

it.each((process.env.FAULTLINE_TEST_SEEDS ?? '1').split(',').map(Number))(
  'equals a fresh run after each random edit to sources, tests, helpers, data and config (seed %i)',
  async (seed) => {
    const random = randomFrom(seed);
    const made = project({
      'package.json': shop['package.json'],
      'faultline.config.json': shop['faultline.config.json'],
    });
    const numbers = {};
    const set = (name, n) => {
      const text = EDITS[name]((numbers[name] = n));
      if (text === undefined) fs.rmSync(path.join(made.root, name), { force: true });
      else made.write({ [name]: text });
    };
    for (const name of Object.keys(EDITS)) set(name, 0);
    let last = verdictsOf(await made.run(incremental));
    const seen = { changes: 0, reused: 0 };

    const left = Object.keys(EDITS).filter((name) => name !== 'test/c.test.js');
    while (left.length > 0) {
      const [name] = left.splice(random(left.length), 1);
      set(name, name === 'data/spare.json' ? 1 : (numbers[name] + 1 + random(2)) % 3);
      const [report, fresh] = await Promise.all([made.run(incremental), made.run()]);
      expect(outcomesOf(report), `after ${name}`).toEqual(outcomesOf(fresh));
      seen.reused += report.faultline.reused ?? 0;
      if (JSON.stringify(last) !== JSON.stringify((last = verdictsOf(fresh)))) seen.changes++;
    }
    expect(seen.changes).toBeGreaterThan(3);
    expect(seen.reused).toBeGreaterThan(20);
  },
);
