import * as plugin from '@faultline/html-reporter';
import { expect, it } from 'vitest';
import {
  AWKWARD,
  fileOf,
  pageOpener,
  reportWithCauses,
  runReporter,
  sampleReport,
} from '../../plugin-kit/test/report-support.js';

const open = pageOpener();

it.skipIf(!open)('shows the score and the source offline, with markup in them as text', async () => {
  const report = sampleReport({ quarantine: [{ test: 'syncs', reason: AWKWARD }] });
  report.files['src/page.js'] = fileOf(`x > 1; // ${AWKWARD}\n`, [
    ['x > 1', AWKWARD, 'Survived', { coveredBy: ['0'] }],
  ]);
  report.testFiles['test/age.test.js'].tests[0].name = AWKWARD;
  const run = await runReporter(plugin, 'html', report);
  const { page, problems } = await open(run.pathOf('reports/mutation/mutation.html'));

  expect(await page.getByRole('row', { name: /All files/ }).textContent()).toContain('20.00');
  await page.getByRole('link', { name: 'page.js' }).click();
  expect(await page.locator('mte-file code').textContent()).toContain('</script><!--<script><img src=x');
  await page.locator('mte-file .mutant-dot').click();
  await page.locator('mte-file .diff-new').waitFor();
  expect(await page.locator('footer ul li').textContent()).toContain('syncs: </script><!--');
  expect(await page.evaluate('window.broken')).toBeUndefined();
  expect(problems).toEqual([]);
});

it.skipIf(!open)('says why each mutant survived, in the viewer and in a list of where to start', async () => {
  const run = await runReporter(plugin, 'html', reportWithCauses('<img src=x onerror="window.broken=1">'));
  const { page, problems } = await open(run.pathOf('reports/mutation/mutation.html'));
  expect(await page.locator('footer ol li').first().textContent()).toContain('the original gave <img src=x');
  await page.getByRole('link', { name: 'age.js' }).click();
  await page.locator('mte-file .mutant-dot').first().click();
  await page.locator('mte-drawer-mutant').getByText('`age` was 3 and <img').waitFor({ state: 'attached' });
  expect([await page.evaluate('window.broken'), problems]).toEqual([undefined, []]);
});

it.skipIf(!open)('follows a dark colour scheme, also for a report with no files', async () => {
  const run = await runReporter(plugin, 'html', sampleReport(undefined, {}), {
    htmlReporter: { fileName: 'a b.html' },
  });
  const { page, problems } = await open(run.pathOf('a b.html'), { colorScheme: 'dark' });
  await expect
    .poll(() => page.evaluate('document.documentElement.style.colorScheme'), { timeout: 30_000 })
    .toBe('dark');
  expect(problems).toEqual([]);
});
