import * as plugin from '@faultline/risk-reporter';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { at, AWKWARD, fileOf, pageOpener, runReporter, sampleReport } from '../../plugin-kit/test/report-support.js';
import { bandOf, crapOf } from '../dist/crap.js';
import { distribute } from '../dist/ownership.js';

const open = pageOpener();
const LINES = {
  tangled: 'function tangled() { a(); b(); c(); d(); e(); }',
  unchecked: 'function unchecked() { log(); }',
  outer: 'function outer() { const inner = () => never(); }',
  unused: 'function unused() { gone(); }',
  empty: 'function empty() {}',
};
const source = Object.values(LINES).join('\n');

function riskyReport(details, name = 'a.js') {
  const info = (name, complexity, bodyMutantId, code = LINES[name]) => {
    return { name, complexity, bodyMutantId, location: at(source, code) };
  };
  const ran = ['a();', 'log();', '() => never()'];
  const statements = [...ran, 'b();', 'c();', 'd();', 'e();', 'never()', 'gone();'].map((code) => ({
    location: at(source, code),
    count: Number(ran.includes(code)),
  }));
  const file = fileOf(source, [
    ['{ log(); }', '{}', 'Survived'],
    ['{ gone(); }', '{}', 'NoCoverage'],
    ['() => never()', '() => undefined', 'NoCoverage'],
    ['{ const inner = () => never(); }', '{}', 'Killed'],
    ['a();', ';', 'Killed'],
    ['a();', ';', 'Survived'],
    ['a();', ';', 'Ignored'],
  ]);
  const functions = [
    info('tangled', 12),
    info('unchecked', 8, 'm0'),
    info('outer', 1, 'm3'),
    info('inner', 1, 'm2', '() => never()'),
    info('unused', 3, 'm1'),
    info('empty', 1),
  ];
  const counts = { statements, branches: [], functions: [{ location: at(source, '{}'), count: 1 }] };
  return sampleReport({ functions: { [name]: functions }, coverage: { [name]: counts }, ...details }, { [name]: file });
}

const run = (riskReporter = {}, report = riskyReport()) => runReporter(plugin, 'risk', report, { riskReporter });
const functionsOf = ({ read }) => JSON.parse(read('reports/mutation/risk.json')).functions;

it('bands CRAP at 5, 15 and 30', () => {
  expect(crapOf(12, 0.2)).toBeCloseTo(85.7, 1);
  expect([4.99, 5, 15, 15.01, 30, 30.01].map(bandOf).join(' ')).toBe('low moderate moderate high high critical');
});

it('ranks by the mutation score, so code that is run but not checked comes first', async () => {
  const keys = ['name', 'coverage', 'crap', 'mutationScore', 'mutationCrap', 'mutationBand', 'pseudoTested'];
  expect(functionsOf(await run()).map((risk) => keys.map((key) => risk[key]))).toEqual([
    ['unchecked', 1, 8, 0, 72, 'critical', true],
    ['tangled', 0.2, 85.73, 0.5, 30, 'high', false],
    ['unused', 0, 12, 0, 12, 'moderate', false],
    ['inner', 0, 2, 0, 2, 'low', false],
    ['outer', 1, 1, 1, 1, 'low', false],
    ['empty', 1, 1, null, null, null, false],
  ]);
});

it('prints the top functions with what to do about each', async () => {
  expect((await run({ top: 3 })).stdout).toBe(`
Where to write the next test (3 of 6 functions):
1. unchecked  a.js:2:1  risk 72.0, critical, pseudo-tested
   complexity 8, mutation score 0%, coverage 100%, CRAP 8.0
   Tests run it, yet pass with its whole body gone: assert on what it returns or changes.
2. tangled  a.js:1:1  risk 30.0, high
   complexity 12, mutation score 50%, coverage 20%, CRAP 85.7
   1 survivor on line 1: test the values on and beside each boundary.
3. unused  a.js:4:1  risk 12.0, moderate
   complexity 3, mutation score 0%, coverage 0%, CRAP 12.0
   No test runs it: write one, or delete it if nothing uses it.
`);
});

it('fails on what is above the ceiling, but not in a shard', async () => {
  expect((await run({ ceiling: 30 })).failures).toEqual([
    'The risk of 1 function is above the ceiling of 30: unchecked (a.js:2:1) at 72.',
  ]);
  expect((await run({ ceiling: 72 })).failures).toEqual([]);
  expect((await run({ ceiling: 30 }, riskyReport({ shard: { index: 1, count: 2 } }))).failures).toEqual([]);
  expect((await run({ ceiling: 30 }, sampleReport())).failures).toEqual([expect.stringContaining('cannot be checked')]);
});

it.each([
  [['**/*.gen.js'], 0],
  [['./src/made/'], 0],
  [['src\\made\\**'], 0],
  [['lib/**'], 6],
  [['src/**', '!**/api.*'], 6],
])('with %j excluded lists %i functions, and gates on no others', async (exclude, count) => {
  const result = await run({ exclude, ceiling: 30 }, riskyReport({}, 'src/made/api.gen.js'));
  expect([functionsOf(result).length, result.failures.length]).toEqual([count, count && 1]);
});

it('gives each item to the smallest function that holds it', () => {
  const span = (from, to) => ({
    from,
    to,
    location: { start: { line: from, column: 1 }, end: { line: to, column: 1 } },
  });
  const nest = (text) => {
    const opened = [];
    return [...text].flatMap((mark, index) =>
      mark === '(' ? (opened.push(index), []) : opened.length ? span(opened.pop(), index + 1) : [],
    );
  };
  const spans = fc.array(fc.tuple(fc.nat(30), fc.nat(8)).map(([from, length]) => span(from, from + length + 1)));
  const check = (owners, others) => {
    const items = [...others, ...owners];
    const shares = distribute(owners, items, 'inner');
    for (const item of items) {
      // They are in order of closing, so the first that holds it is the smallest.
      const smallest = owners.find(({ from, to }) => from <= item.from && item.to <= to);
      expect(owners.find((owner) => shares.get(owner).includes(item))).toBe(smallest);
    }
  };
  const brackets = fc.string({ unit: fc.constantFrom('(', ')'), minLength: 30 });
  fc.assert(fc.property(brackets.map(nest), spans, check), { seed: 7 });
});

describe.skipIf(!open)('the page', () => {
  const show = async (report, settings) => open((await run({}, report)).pathOf('reports/mutation/risk.html'), settings);
  const namesOn = async (page) => (await page.locator('tbody tr:visible code').allTextContents()).join(' ');

  it('sorts and filters the table, and leads from a dot to its row', async () => {
    const { page, problems } = await show(riskyReport());
    await page.getByRole('button', { name: 'Complexity' }).click();
    expect(await namesOn(page)).toBe('tangled unchecked unused inner outer empty');
    await page.getByRole('button', { name: 'Score' }).dblclick();
    expect(await namesOn(page)).toBe('outer tangled unchecked unused inner empty');
    await page.getByRole('searchbox').fill('pseudo');
    expect(await namesOn(page)).toBe('unchecked');
    await page.locator('#plot circle.high').click();
    expect(await page.locator('tr:target:visible code').textContent()).toBe('tangled');
    expect([await page.locator('#plot circle').count(), await page.locator('#trend').count()]).toEqual([5, 0]);
    expect(problems).toEqual([]);
  });

  it('plots the history, in the dark too, and keeps names as text', async () => {
    const history = [40, null, 30].map((score) => ({ date: '2025-03-01T10:00:00Z', commit: '<img src', score }));
    const report = riskyReport({ history, notices: [AWKWARD] }, AWKWARD);
    report.faultline.functions[AWKWARD][1].name = AWKWARD;
    const { page, problems } = await show(report, { colorScheme: 'dark' });
    expect(await page.locator('#trend title').allTextContents()).toEqual([
      '40.00%, 2025-03-01, <img sr',
      '30.00%, 2025-03-01, <img sr',
      '33.33%, this run',
    ]);
    expect(await namesOn(page)).toMatch(/^<\/script><!--<script><img/);
    expect(await page.evaluate('getComputedStyle(document.body).backgroundColor')).toBe('rgb(20, 23, 28)');
    expect([await page.locator('img').count(), problems]).toEqual([0, []]);
  });
});
