import fs from 'node:fs';
import * as plugin from '@faultline/coverage-reporter';
import { describe, expect, it } from 'vitest';
import { at, fileOf, pageOpener, runReporter, sampleReport } from '../../plugin-kit/test/report-support.js';

const open = pageOpener();
const source = 'function f(a) {\n  if (a) one();\n  two(); // \x01img src=x\x02 </script>\n}\n';
const counted = (code, count) => ({ location: at(source, code), count });
const counts = {
  statements: [counted('if (a) one();', 2), counted('one();', 0), counted('two();', 0)],
  functions: [2, 0].map((count) => ({ name: 'f', ...counted(source.trim(), count) })),
  branches: [{ type: 'if', location: at(source, 'if (a) one();'), arms: [counted('one();', 0), counted('if', 2)] }],
};

function run(coverageReporter, name = 'f.js') {
  const report = sampleReport({ coverage: { [name]: counts } }, { [name]: fileOf(source, []) });
  return runReporter(plugin, 'coverage', report, { coverageReporter });
}

it('writes lcov and nothing else by default', async () => {
  const { read, stdout, failures } = await run({});
  expect(read('reports/coverage/lcov.info').trim().split(/\n/).join(' ')).toBe(
    'TN: SF:f.js FN:1,f FN:1,f_1 FNF:2 FNH:1 FNDA:2,f FNDA:0,f_1 DA:2,2 DA:3,0 LF:2 LH:1 ' +
      'BRDA:2,0,0,0 BRDA:2,0,1,2 BRF:2 BRH:1 end_of_record',
  );
  expect([fs.readdirSync('reports/coverage'), stdout, failures]).toEqual([['lcov.info'], '', []]);
});

it('prints a table, and gates on the figures in it', async () => {
  const thresholds = { lines: 50, statements: 33.34, branches: 51, functions: 50 };
  const { stdout, failures } = await run({ formats: ['text'], thresholds });
  expect(stdout).toMatch(/f\.js +\| +33\.33 \| +50 \| +50 \| +50 \| 3/);
  expect(failures).toEqual([
    'Coverage of statements is 33.33% (1 of 3), under the threshold of 33.34%.',
    'Coverage of branches is 50% (1 of 2), under the threshold of 51%.',
  ]);
});

it('fails a threshold that a report without coverage cannot meet', async () => {
  const config = { coverageReporter: { thresholds: { lines: 1 } } };
  const { log, failures } = await runReporter(plugin, 'coverage', sampleReport(), config);
  expect(log).toContain('warn No coverage was written');
  expect(failures).toEqual([expect.stringContaining('cannot be checked')]);
});

it('writes every format for a run with no files', async () => {
  const config = {
    coverageReporter: { formats: ['cobertura', 'html', 'text', 'text-summary', 'json', 'json-summary'] },
  };
  const { read } = await runReporter(plugin, 'coverage', sampleReport({ coverage: {} }, {}), config);
  expect([read('reports/coverage/lcov.info'), JSON.parse(read('reports/coverage/coverage-final.json'))]).toEqual([
    '',
    {},
  ]);
});

describe.skipIf(!open)('in a browser', () => {
  it('has Cobertura that parses and pages that link, whatever a file is called', async () => {
    const name = 'R&D "1" <img src=x> #2.js';
    const { pathOf, read } = await run({ formats: ['html', 'cobertura'] }, name);
    const { page, problems } = await open(pathOf('reports/coverage/index.html'));
    await page.getByRole('link', { name: /^R/ }).click();
    expect(await page.locator('.cstat-no').last().textContent()).toContain('two();');
    expect([await page.locator('img').count(), problems]).toEqual([0, []]);

    const parse = (text) => {
      const xml = new globalThis.DOMParser().parseFromString(text, 'text/xml');
      return [xml.querySelector('parsererror'), xml.querySelector('class').getAttribute('filename')];
    };
    expect(await page.evaluate(parse, read('reports/coverage/cobertura-coverage.xml'))).toEqual([null, name]);
  });
});
