import {
  diffLines,
  mutantsOf,
  percent,
  plainLine,
  plainText,
  runNotes,
  scoreSentence,
  scriptJson,
  tally,
  textTable,
} from '@faultline/plugin-kit/report';
import fc from 'fast-check';
import { calculateMetrics } from 'mutation-testing-metrics';
import { expect, it } from 'vitest';
import { fileOf, sampleReport } from './report-support.js';

const seeded = { seed: 7 };
const anyText = fc.string({
  unit: fc.oneof(fc.string({ unit: 'binary-ascii' }), fc.constantFrom('\x9b', '\u202e', '😀')),
});

it('leaves nothing in text that a terminal would act on', () => {
  const check = (text) => {
    expect(plainText(text).replace(/[\t\n]/g, '')).not.toMatch(/[\p{Cc}\u202e]/u);
    expect(plainLine(text, 9)).toMatch(/^[^\p{Cc}\p{Cs}]{0,9}$/u);
  };
  fc.assert(fc.property(anyText, check), seeded);
  expect(plainText('é\t😀\r\nb')).toBe('é\t😀\nb');
});

it('writes JSON for a script element that reads back the same', () => {
  const check = (text) => !scriptJson(text).includes('<') && JSON.parse(scriptJson(text)) === text;
  fc.assert(fc.property(anyText, check), seeded);
});

it('scores as mutation-testing-metrics does', () => {
  const statuses = 'Killed Survived NoCoverage Timeout CompileError RuntimeError Ignored Pending'.split(' ');
  const check = (list) => {
    const file = fileOf(
      'a',
      list.map((status) => ['a', 'b', status]),
    );
    expect(tally(file.mutants).score ?? NaN).toBe(calculateMetrics({ 'a.js': file }).metrics.mutationScore);
  };
  fc.assert(fc.property(fc.array(fc.constantFrom(...statuses)), check), seeded);
});

it('never rounds a score up to 100%', () => {
  expect([percent(99.999), percent(99.6, 0), percent(100), percent(null)]).toEqual(['99.99%', '99%', '100.00%', 'n/a']);
});

it('aligns a table round colours and wide characters', () => {
  const rows = [
    ['日本', '\x1b[31m1\x1b[39m'],
    ['a', 100],
  ];
  expect(textTable(rows)).toEqual(['日本    \x1b[31m1\x1b[39m', 'a     100']);
});

it('keeps the diff of a long block or a long line short', () => {
  const block = `{\r\n${'    step();\r\n'.repeat(50)}  }`;
  const source = `class A {\r\n  run() ${block}\r\n}\r\n${'a;'.repeat(500)}x>1;${'b;'.repeat(500)}`;
  const file = fileOf(source, [
    [block, '{}', 'Survived'],
    ['x>1', 'x>=1', 'Survived'],
  ]);
  const [body, line] = mutantsOf(sampleReport({}, { 'a.js': file })).map(diffLines);
  expect(body).toEqual(['- run() {', '-   step();', '-   step();', '-   … 48 more lines', '- }', '+ run() {}']);
  expect(line[1]).toMatch(/^\+ …(a;){35}x>=1(;b){35}…$/);
});

it.each([
  [{}, 20.5, 'Mutation score: 25.00%, up 4.50 points since the last entry (abcdef0, 2025-03-01).'],
  [{}, 30, 'Mutation score: 25.00%, down 5.00 points since the last entry (abcdef0, 2025-03-01).'],
  [{}, 25.001, 'Mutation score: 25.00%, unchanged since the last entry (abcdef0, 2025-03-01).'],
  [{}, null, 'Mutation score: 25.00%.'],
  [{ since: 'main' }, 30, 'Mutation score: 25.00%.'],
])('compares the score of a run %j with an earlier %s', (details, score, sentence) => {
  const history = [{ score: 1 }, { date: '2025-03-01T10:00:00Z', commit: 'abcdef0123', score }];
  const report = sampleReport({ ...details, history });
  expect(scoreSentence(report, tally(mutantsOf(report)))).toBe(sentence);
});

it('names cold, flaky, quarantined and skipped things with their reasons', () => {
  const report = sampleReport({
    trials: { warm: 7, cold: 3, controls: 1 },
    coldFiles: [{ file: 'test/db.js', reason: 'it fails its rehearsal', trials: 3 }],
    flakyTests: [{ file: 'test/a.js', name: 'rolls', message: 'expected 6\n  at stack' }],
    quarantine: [{ test: 'syncs', reason: 'needs the network' }],
    skippedFiles: [{ file: 'big.js', reason: 'too big' }],
    notices: ['Many timeouts.'],
  });
  expect(runNotes(report).map(({ text, items }) => [text, ...items])).toEqual([
    ['3 of 10 trials ran cold, each with everything loaded anew:', 'test/db.js (3 trials): it fails its rehearsal'],
    ['1 flaky test, whose failure alone killed nothing:', 'rolls (test/a.js): expected 6'],
    ['1 test in quarantine:', 'syncs: needs the network'],
    ['1 file not mutated:', 'big.js: too big'],
    ['Many timeouts.'],
  ]);
  expect(runNotes(sampleReport())).toEqual([]);
});
