// `node bench/scale.mjs [files]`: time and memory for each mutant, on a generated Mocha project and on a tenth of it.
import fs from 'node:fs';
import path from 'node:path';
import { benchFolder, writeFiles } from './corpus.mjs';
import { machine, measureFaultline, mutantsIn, printTable } from './measure.mjs';

/** About 50 mutants. */
const source = (n) => `
const LIMIT = ${n + 10};
exports.clamp = (value) => (value > LIMIT ? LIMIT : value < 0 ? 0 : value);
exports.total = function (items) {
  let sum = 0;
  for (const { price, count } of items) {
    if (count > 0 && price !== undefined) sum += price * count;
  }
  return sum;
};
exports.label = function (name, count) {
  if (count === 1) return 'one ' + name.trim();
  return count + ' ' + name.toLowerCase() + 's';
};
exports.evens = (numbers) => numbers.filter((number) => number % 2 === 0);
exports.span = (from, to) => ({ from, length: to - from });
exports.within = (value, low, high) => value >= low && value <= high;
`;

const test = (n) => `
const assert = require('node:assert');
const { clamp, total, label, evens, span, within } = require('../src/m${n}');
describe('module ${n}', () => {
  it('clamps', () => assert.deepEqual([-1, 3, 1e6].map(clamp), [0, 3, ${n + 10}]));
  it('totals', () => assert.equal(total([{ price: 2, count: 3 }, { count: 1 }, { price: 1, count: -1 }]), 6));
  it('labels', () => assert.deepEqual([label(' hat', 1), label('Hat', 2)], ['one hat', '2 hats']));
  it('keeps evens', () => assert.deepEqual(evens([1, 2, 4]), [2, 4]));
  it('bounds', () => assert.deepEqual([0, 2, 9].map((value) => within(value, 1, 5)), [false, true, false]));
  it('spans', () => assert.equal(span(2, 7).length, 5));
});
`;

const largest = Number(process.argv[2] ?? 1000);
const rows = [];
for (const size of [largest / 10, largest]) {
  const folder = path.join(benchFolder, `generated-${size}`);
  fs.rmSync(folder, { recursive: true, force: true });
  writeFiles(folder, { 'package.json': '{ "scripts": { "test": "mocha" } }' });
  for (let n = 0; n < size; n++) writeFiles(folder, { [`src/m${n}.js`]: source(n), [`test/m${n}.test.js`]: test(n) });
  fs.symlinkSync(path.resolve(import.meta.dirname, '../node_modules'), path.join(folder, 'node_modules'));
  const { seconds, peakMB, mainMB, report } = await measureFaultline(folder);
  const mutants = mutantsIn(report).length;
  rows.push({
    Files: size,
    Mutants: mutants,
    Seconds: seconds.toFixed(1),
    'ms a mutant': ((1000 * seconds) / mutants).toFixed(2),
    'Peak MB': peakMB,
    'kB a mutant': ((1024 * peakMB) / mutants).toFixed(0),
    'Main process MB': mainMB,
    'Instrumented a second': Math.round((1000 * mutants) / report.faultline.time.stages.instrumenting),
  });
}
printTable(rows);
console.log(`\n${machine()}.`);
