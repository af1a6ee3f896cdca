import fs from 'node:fs';
import path from 'node:path';
import * as plugin from '@faultline/markdown-reporter';
import { marked } from 'marked';
import { expect, it } from 'vitest';
import {
  AWKWARD,
  fileOf,
  reportWithCauses,
  runReporter,
  sampleReport,
  temporaryFolder,
} from '../../plugin-kit/test/report-support.js';

const FILE = 'reports/mutation/mutation.md';

it('gives the score, the quarantine, a table and the diffs, and prints nothing outside Actions', async () => {
  const run = await runReporter(plugin, 'markdown', sampleReport({ quarantine: [{ test: 'syncs', reason: 'slow' }] }));
  const html = marked(run.read(FILE));
  expect(html).toContain('<strong>Mutation score: 25.00%.</strong>');
  expect(html).toContain('<li><code>syncs: slow</code></li>');
  expect(html).toContain('<td><code>src/age.js</code></td>');
  expect(html).toContain('<code class="language-diff">- return age &gt;= 18;\n+ return age &gt; 18;');
  expect(run.stdout).toBe('');
});

it.each([2000, 65_000])('stays within %i bytes, and counts what it leaves out', async (maxBytes) => {
  const file = fileOf('größe > 1', [['größe > 1', '日本語', 'Survived']]);
  const files = Object.fromEntries(Array.from({ length: 1000 }, (_, index) => [`src/${index}.js`, file]));
  const report = sampleReport({ notices: Array(500).fill('A notice. '.repeat(20)) }, files);
  const text = (await runReporter(plugin, 'markdown', report, { markdownReporter: { maxBytes } })).read(FILE);
  expect(Buffer.byteLength(text)).toBeLessThanOrEqual(maxBytes);
  expect(text.match(/```diff/g).length + Number(/has (\d+) more\.\n\n<\/details>\n$/.exec(text)[1])).toBe(1000);
});

it("keeps users' text from becoming markup, a link or a mention", async () => {
  const awkward = `${AWKWARD} [a](b) https://example.test **b** \\| \`x`;
  const details = { since: awkward, notices: [awkward], quarantine: [{ test: awkward, reason: '\n# title' }] };
  const file = fileOf('x', [['x', `${awkward}\n\`\`\`\n<img>`, 'Survived', { mutatorName: awkward }]]);
  const html = marked((await runReporter(plugin, 'markdown', sampleReport(details, { [awkward]: file }))).read(FILE));
  const tags = new Set(html.match(/(?<=<)[!\w]+/g));
  expect([...tags].sort().join(' ')).toBe('code details h2 li p pre strong summary table tbody td th thead tr ul');
  expect(html).toContain('<td align="right">0.00% 🔴</td>\n<td align="right">0</td>');
  expect(html.replace(/<code[^]*?<\/code>/g, '')).not.toContain('@team');
});

it('says why each mutant survived, with the values as code', async () => {
  const htmlOf = async (value) => marked((await runReporter(plugin, 'markdown', reportWithCauses(value))).read(FILE));
  const html = await htmlOf('30');
  expect(html).toContain('<code>age</code> was <code>3</code> and <code>30</code>, never <code>18</code>.');
  expect(html).toMatch(/Needs an assertion in <code>30[^]*same test may kill[^]*No test runs this code[^]*\(known\)/);
  expect((await htmlOf('` <img src=x> @team')).replace(/<code[^]*?<\/code>/g, '')).not.toMatch(/img|@team/);
});

it('on Actions adds to the job summary, and annotates and links lines by their path in the repository', async () => {
  const top = temporaryFolder();
  const root = path.join(top, 'a, b');
  for (const folder of [root, path.join(top, '.git')]) fs.mkdirSync(folder);
  const env = {
    GITHUB_ACTIONS: 'true',
    GITHUB_STEP_SUMMARY: path.join(top, 'summary'),
    GITHUB_SERVER_URL: 'https://example.test',
    GITHUB_REPOSITORY: 'o/r',
    GITHUB_SHA: 'abc',
  };
  fs.writeFileSync(env.GITHUB_STEP_SUMMARY, 'Earlier');
  const report = sampleReport();
  report.files['src/age.js'].mutants[1] = { ...report.files['src/age.js'].mutants[0], replacement: 'age % 18' };
  const run = await runReporter(plugin, 'markdown', report, { root, markdownReporter: { maxAnnotations: 2 } }, env);

  expect(run.read('../summary')).toBe(`Earlier\n${run.read(FILE)}`);
  expect(run.read(FILE)).toContain('(https://example.test/o/r/blob/abc/a%2C%20b/src/age.js#L2)');
  expect(run.stdout.split('\n')).toEqual([
    expect.stringMatching(/^::warning file=a%2C b\/src\/age\.js,line=2,title=2 changes.*::No test.*%0A.*age %25 18/),
    expect.stringMatching(/,line=5,.*::No test runs/),
    '',
  ]);
});
