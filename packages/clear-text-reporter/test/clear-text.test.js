import * as plugin from '@faultline/clear-text-reporter';
import path from 'node:path';
import { expect, it } from 'vitest';
import { AWKWARD, fileOf, reportWithCauses, runReporter, sampleReport } from '../../plugin-kit/test/report-support.js';

const textOf = async (report, clearTextReporter = {}, env = {}) =>
  (await runReporter(plugin, 'clear-text', report, { clearTextReporter }, env)).stdout.replaceAll(path.sep, '/');

it('shows what is not covered, each survivor, a table and the score', async () => {
  expect(await textOf(sampleReport({}))).toBe(`
[Survived] src/age.js:2:10 EqualityOperator m0
  - return age >= 18;
  + return age > 18;
  Got past "accepts 30", "refuses 3".

[NoCoverage] src/age.js:5:16 StringLiteral m2
  - const text = 'Hello ' + name;
  + const text = "" + name;
  No test runs this code.
  The same test may kill 1 more, to line 6.

File         Score  Killed  Timeout  Survived  No cov.
src/age.js  25.00%       1        0         1        2
All files   25.00%       1        0         1        2

2 trials, none of them cold.
4 mutants: 1 killed, 1 survived, 2 not covered.
Mutation score: 25.00%.
`);
});

it('colours the diff, unless told not to', async () => {
  expect(await textOf(sampleReport(), {}, { FORCE_COLOR: '1' })).toContain('\x1b[32m  + return \x1b[1mage > 18');
  expect(await textOf(sampleReport(), { allowColor: false }, { FORCE_COLOR: '1' })).not.toContain('\x1b');
});

it.each([
  [{ reportMutants: false }, '[Survived]'],
  [{ reportScoreTable: false }, 'All files'],
  [{ logTests: false }, 'accepts 30'],
  [{ maxTestsToLog: 1 }, 'refuses 3'],
  [{ skipFull: true }, 'full.js'],
])('with %j leaves out %s', async (options, text) => {
  const report = sampleReport();
  report.files['full.js'] = fileOf('a', [['a', 'b', 'Killed']]);
  expect(await textOf(report)).toContain(text);
  expect(await textOf(report, options)).not.toContain(text);
});

it('says why each survived, with a group under its first mutant and known ones last', async () => {
  const text = await textOf(reportWithCauses('30'));
  expect(text).toContain(`  Needs an assertion in "30": the original gave 30, the mutant NaN.
  The same test may kill 1 more:
    line 5  'Hello ' → ""  (no test runs it) m2
`);
  expect(text).toMatch(/m1\n[^]*m0\n[^]*`age` was 3 and 30, never 18\.[^]*m3, known\n/);
  expect(await textOf(reportWithCauses(AWKWARD))).not.toContain('\x1b');
});

it('shows a page of 500 survivors in 100 files, unless it is asked for all', async () => {
  const lines = Array.from({ length: 5 }, (_, index) => `f(${index});`);
  const file = fileOf(
    lines.join('\n'),
    lines.map((line) => [line, ';', 'Survived', { coveredBy: ['0', '1'] }]),
  );
  const report = sampleReport({}, Object.fromEntries(Array.from({ length: 100 }, (_, index) => [`${index}.js`, file])));
  const text = await textOf(report);
  expect(text.split('\n').length).toBeLessThan(70);
  expect(text).toMatch(/485 more undetected mutants[^]*and 80 more files/);
  expect((await textOf(report, { maxGroups: 500, maxFiles: 100 })).match(/\[Survived]|^\d+\.js/gm)).toHaveLength(600);
});

it('explains a run that was cut short before any verdict', async () => {
  const text = await textOf(sampleReport({ interrupted: true }, { 'a.js': fileOf('a', [['a', 'b', 'Pending']]) }));
  expect(text).toMatch(/Pending\na\.js +n\/a .* 1\n[^]*--resume[^]*1 mutant: 1 pending\.\nNo mutation score/);
});

it('lists tests that kill nothing or nothing of their own, when every killer is known', async () => {
  const killed = (...killedBy) => ['a', 'b', 'Killed', { killedBy, coveredBy: ['own', 'shared', 'idle'] }];
  const report = sampleReport(
    { allKillers: true, quarantine: [{ test: 'kept out', reason: 'slow' }] },
    { 'a.js': fileOf('a', [killed('own'), killed('own', 'shared')]) },
  );
  report.testFiles = { 't.js': { tests: ['own', 'shared', 'idle', 'kept out'].map((name) => ({ id: name, name })) } };
  expect(await textOf(report)).toContain(`1 test killed nothing:
  t.js
    idle (killed 0, reached 2)

1 test whose every kill another test shares (any one can go, but not all):
  t.js
    shared (killed 1, reached 2)

`);
  report.faultline.allKillers = false;
  expect(await textOf(report)).not.toContain('idle');
  expect(await textOf(report, { reportTests: true })).toContain('own (killed 2, reached 2)');
});

it('lets no source, name or reason steer the terminal or GitHub Actions', async () => {
  const more = { coveredBy: ['0', '1'], description: AWKWARD, statusReason: AWKWARD };
  const mutants = ['Survived', 'NoCoverage', 'RuntimeError'].map((status) => ['x', AWKWARD, status, more]);
  const report = sampleReport({ notices: [AWKWARD] }, { [AWKWARD]: fileOf(`x ${AWKWARD}`, mutants) });
  report.testFiles['test/age.test.js'].tests[0].name = '::error::one ##[error]two';
  const text = await textOf(report, {}, { GITHUB_ACTIONS: 'true' });
  expect(text).toContain('\uFFFD[2J');
  expect(text).not.toContain('\x1b');
  expect(text).not.toMatch(/^\s*::|##\[/m);
});
