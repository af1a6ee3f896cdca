// The files in `fixtures/first-release` were written by the first release. Only the report's `projectRoot` was changed.
import fs from 'node:fs';
import path from 'node:path';
import { verdictsOf } from '@faultline/test-helpers';
import { expect, it } from 'vitest';
import { filesIn, project } from './support.js';

const STORED = Object.entries(filesIn('e2e/fixtures/first-release/stored')).map(([name, bytes]) => [
  `reports/${name}`,
  bytes,
]);
const released = () => project({ ...filesIn('e2e/fixtures/first-release/project'), ...Object.fromEntries(STORED) });

it('shows and merges its report', async () => {
  const user = released();
  const report = user.report();
  const survivor = report.files['src/age.js'].mutants.find(({ status }) => status === 'Survived');
  expect(await user.cli('show', survivor.id)).toMatchObject({ code: 0, stdout: expect.stringContaining('age > 18') });

  const merged = await user.cli('merge', 'reports/mutation/mutation.json', '--jsonReporter.fileName', 'merged.json');
  expect(merged.code, merged.stderr).toBe(0);
  expect(verdictsOf(user.report('merged.json'))).toEqual(verdictsOf(report));
});

it('runs with its config and incremental file, gives the same ids, and adds to its history', async () => {
  const user = released();
  const statuses = () => user.report().files['src/age.js'].mutants.map(({ id, status }) => [id, status]);
  const [before, { entries }] = [statuses(), user.report('history.json')];
  const { code, stderr } = await user.cli('run', '--incremental', '--history', 'history.json', '--concurrency', '1');

  expect(code, stderr).toBe(0);
  expect(stderr).not.toMatch(/WARN/);
  expect(statuses()).toEqual(before);
  expect(user.report('history.json').entries).toEqual([
    ...entries,
    expect.objectContaining({ score: entries[0].score }),
  ]);
});

it('replays its recording', async () => {
  const report = await released().run({
    mutantSources: ['llm'],
    llm: { replay: 'reports/llm/recording' },
    concurrency: 1,
  });
  expect(verdictsOf(report)).toEqual({ '2:28 Math.hypot': 'Killed' });
});

it('resumes from the verdicts in its journal', async () => {
  const user = released();
  const [name, bytes] = STORED.find(([name]) => name.endsWith('.jsonl'));
  fs.rmSync(path.join(user.root, name));
  // A header holds a digest of the versions of Node and Faultline, so it has to be one of today's.
  user.write({
    'header.mjs': `import fs from 'node:fs';
      const onReportReady = () => {
        const name = fs.readdirSync('reports/mutation').find((name) => name.endsWith('.jsonl'));
        fs.copyFileSync('reports/mutation/' + name, 'reports/today');
      };
      export const faultlinePlugins = [{ kind: 'Reporter', name: 'header', value: { onReportReady } }];`,
  });
  const flags = ['--plugins', './header.mjs', '--reporters', 'json,header', '--concurrency', '1'];
  await user.cli('run', ...flags);
  const [header] = user.read('reports/today').split('\n');
  const [oldHeader, ...lines] = String(bytes).split('\n');
  expect(JSON.parse(header).version).toBe(JSON.parse(oldHeader).version);
  user.write({ [name]: [header, ...lines].join('\n') });

  const { code, stderr } = await user.cli('run', '--resume', ...flags);
  expect(code, stderr).toBe(0);
  expect(user.report().faultline.reused).toBe(3);
});
