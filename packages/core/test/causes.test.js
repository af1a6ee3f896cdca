import fs from 'node:fs';
import path from 'node:path';
import { testsOf } from '@faultline/plugin-kit/report';
import { expect, it, vi } from 'vitest';
import { faultline, read, write } from './command-support.js';
import { mutantsOf, PAIR, run, tinyProject } from './tiny-project.js';

vi.mock('../src/workers/worker-process.js', () => import('./local-process.js'));

const EXPECTED = { unused: ['unreached', undefined], called: ['assertion', 'calls'], loose: ['assertion', 'loosely'] };

function causesOf(report) {
  const tests = testsOf(report);
  const explained = Object.entries(mutantsOf(report)).filter(([, { cause }]) => cause);
  return Object.fromEntries(explained.map(([name, { cause }]) => [name, [cause.kind, tests.get(cause.testId)?.name]]));
}

it('keeps each cause, and its test, through the incremental file', async () => {
  const root = tinyProject(PAIR, { incremental: true });
  expect(causesOf((await run(root)).report)).toEqual(EXPECTED);
  expect(causesOf((await run(root)).report)).toEqual(EXPECTED);
  write(root, { 'test/a.test.js': `it('comes first', () => true);\n${PAIR['test/a.test.js']}` });
  const { report, details } = await run(root);
  expect([causesOf(report), details.reused]).toEqual([EXPECTED, 2]);
});

it('keeps each cause, and its test, through a merge', async () => {
  const root = tinyProject();
  for (const name of ['a', 'b']) {
    const { report } = await run(root, { mutate: [`src/${name}.js`], testFiles: [`test/${name}.test.js`] });
    fs.writeFileSync(path.join(root, `${name}.json`), JSON.stringify(report));
  }
  const parts = ['a.json', 'b.json'].map((name) => path.join(root, name));
  expect((await faultline('merge', ...parts, '--root', root, '--reporters', 'json')).code).toBe(0);
  expect(causesOf(JSON.parse(read(root, 'reports/mutation/mutation.json')))).toEqual(EXPECTED);
});

it('shows the cause above a patch', async () => {
  const root = tinyProject(PAIR, { reporters: ['json'] });
  const { mutants } = await run(root);
  expect((await faultline('show', mutants.called.id, '--root', root)).stdout).toMatch(
    /Survived\n# .*assertion.*"calls"/,
  );
  expect((await faultline('show', mutants.unused.id, '--root', root)).stdout).toContain('# No test runs this code.\n');
});
