// A small CommonJS project for the tests of partial runs, with two modules that have nothing in common.
import { execFileSync } from 'node:child_process';

export const shop = {
  'package.json': { name: 'shop', private: true },
  'faultline.config.json': { testRunner: 'mocha', mutate: ['src/*.js'], reporters: ['json'], concurrency: 1 },
  '.gitignore': 'node_modules\nreports\n',
  'src/price.js': `exports.net = (price, count) => price * count;
exports.gross = (net) => net + net / 5;
exports.isDear = (price) => price > 100;
exports.unused = (price) => price - 1;
`,
  'src/stock.js': `exports.isLow = (count) => count < 3;
exports.label = (name) => 'item ' + name;
exports.refill = (count) => count + 10;
`,
  'test/price.test.js': `const assert = require('node:assert');
const { net, gross, isDear } = require('../src/price');
it('multiplies', () => assert.equal(net(2, 3), 6));
it('adds tax', () => assert.equal(gross(10), 12));
it('knows what is dear', () => assert.ok(isDear(200)));
`,
  'test/stock.test.js': `const assert = require('node:assert');
const { isLow, label, refill } = require('../src/stock');
it('knows what is low', () => assert.ok(isLow(1)));
it('labels', () => assert.ok(label('a')));
it('refills', () => assert.equal(refill(1), 11));
`,
};

export const mutantsIn = (report) => Object.values(report.files).flatMap(({ mutants }) => mutants);

/** Each mutant's verdict, with its tests by name, since their ids are a report's own. */
export function outcomesOf(report) {
  const tests = Object.values(report.testFiles).flatMap(({ tests }) => tests);
  const named = (ids) => ids?.map((id) => tests.find((test) => test.id === id).name);
  return Object.fromEntries(
    mutantsIn(report).map(({ id, status, location, replacement, killedBy, coveredBy }) => [
      id,
      { status, location, replacement, killedBy: named(killedBy), coveredBy: named(coveredBy) },
    ]),
  );
}

export function gitIn({ root }) {
  const settings = ['user.name=Test', 'user.email=test@example.invalid', 'commit.gpgSign=false'];
  return (...args) =>
    execFileSync('git', [...settings.flatMap((setting) => ['-c', setting]), ...args], {
      cwd: root,
      encoding: 'utf8',
      stdio: 'pipe',
    }).trim();
}

/** Runs without the command line, for a result that tests in one file share. */
export function once(work) {
  let result;
  return () => (result ??= work());
}
