import { causeSentence, changeLine, isCause, mutantsOf, survivorGroups, testsOf } from '@faultline/plugin-kit/report';
import { expect, it } from 'vitest';
import { fileOf, sampleReport, SOURCE } from './report-support.js';

const age = (values, more) => ({ kind: 'input', seen: [{ expression: 'age', values, more }] });
const INPUT = 'Needs a new input: the mutant never gave another value.';

it.each([
  ['age > 18', age(['3', '30', '40']), `${INPUT} \`age\` was 3, 30 and 40, never 18.`],
  ['true', age(['30']), `${INPUT} \`age\` was always 30.`],
  ['age < 18', age(['NaN'], true), `${INPUT} \`age\` was NaN and others.`],
  ['true', { kind: 'input', seen: [] }, INPUT],
  [
    'true',
    { kind: 'assertion', testId: '1', original: 'false', mutant: '"\x1b[2J\n"' },
    'Needs an assertion in "refuses 3": the original gave false, the mutant "\uFFFD[2J ".',
  ],
  ['true', { kind: 'assertion' }, 'Tests run the changed code, and no assertion notices.'],
  ['true', undefined, ''],
  ['true', { kind: 'input', seen: 'damaged' }, ''],
])('words why %s survived, from %j', (replacement, cause, sentence) => {
  const report = sampleReport({}, { 'a.js': fileOf(SOURCE, [['age >= 18', replacement, 'Survived', { cause }]]) });
  expect(causeSentence(mutantsOf(report)[0], testsOf(report))).toBe(sentence);
});

it.each([null, 3, { kind: 'other' }, { kind: 'input', seen: [null] }, { kind: 'assertion', original: 5 }])(
  'does not take %j for a cause',
  (value) => expect(isCause(value)).toBe(false),
);

it('groups a block with its condition and its content, and lines that nothing runs, largest first', () => {
  const source = 'first(1);\nif (a > b) {\n  log("x");\n}\nsecond(2);\n\nthird(3);\nfourth(4);\n';
  const file = fileOf(source, [
    ['1', '0', 'Survived'],
    ['a > b', 'false', 'Survived'],
    ['a > b', 'a <= b', 'Killed'],
    ['{\n  log("x");\n}', '{}', 'Survived'],
    ['"x"', '""', 'Survived'],
    ['2', '0', 'Survived', { cause: { kind: 'assertion', original: '2', mutant: '0' } }],
    ['3', '0', 'NoCoverage'],
    ['4', '0', 'NoCoverage'],
  ]);
  const groups = survivorGroups(mutantsOf(sampleReport({}, { 'a.js': file })));
  expect(groups.map(({ mutants }) => mutants.map(({ id }) => id).join())).toEqual(['m1,m3,m4', 'm5', 'm0', 'm6,m7']);
  expect(groups[0].lead.id).toBe('m1');
});

it('does not let the variants of one expression outweigh logic, and puts known mutants last', () => {
  const file = fileOf('a(/^x+$/);\n\nb(c && d);\n\nif (e) { f(g); }', [
    ...['/x+$/', '/^x$/', '/^x+/'].map((variant) => ['/^x+$/', variant, 'Survived']),
    ...['c && d', 'c'].map((code) => [code, 'true', 'Survived']),
    ...['{ f(g); }', 'f(g)', 'g'].map((code) => [code, '{}', 'Survived', { accepted: 'known' }]),
  ]);
  const groups = survivorGroups(mutantsOf(sampleReport({}, { 'a.js': file })));
  expect(groups.map(({ lead }) => lead.id)).toEqual(['m3', 'm0', 'm5']);
});

it('shows the part of a long change that differs', () => {
  const source = 'someone.with.a.very.long.name.indeed.age >= 18';
  const [mutant] = mutantsOf(
    sampleReport({}, { 'a.js': fileOf(source, [[source, source.replace('>=', '>'), 'Survived']]) }),
  );
  expect(changeLine(mutant)).toBe('…eed.age >= 18 → …eed.age > 18');
});

it.each([
  [['50'], '`amount` was 20, 80 and 120, never 50; `LIMIT` was always 50.'],
  [['50', '20'], '`amount` was 20, 80 and 120; `LIMIT` was 20 and 50.'],
])('names a bound that was never met only if it had one value: %j', (values, text) => {
  const seen = [
    { expression: 'amount', values: ['80', '120', '20'] },
    { expression: 'LIMIT', values },
  ];
  const file = fileOf('amount >= LIMIT', [
    ['amount >= LIMIT', 'amount > LIMIT', 'Survived', { cause: { kind: 'input', seen } }],
  ]);
  expect(causeSentence(mutantsOf(sampleReport({}, { 'a.js': file }))[0], new Map())).toBe(`${INPUT} ${text}`);
});
