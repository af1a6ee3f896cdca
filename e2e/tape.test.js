import { verdictsOf } from '@faultline/test-helpers';
import { expect, it } from 'vitest';
import { filesIn, project } from './support.js';

it('mutation-tests a tape project with no config, and finds the boundary that no test pins', async () => {
  const postage = project(filesIn('e2e/fixtures/tape'));
  expect(await postage.cli('run', '--reporters', 'json')).toMatchObject({ code: 0 });
  const report = postage.report();
  expect(verdictsOf(report)).toEqual({
    '1:19 () => undefined': 'Killed',
    '1:30 true': 'Killed',
    '1:30 false': 'Killed',
    '1:30 grams >= 100': 'Survived',
    '1:30 grams <= 100': 'Killed',
    '2:19 () => undefined': 'Killed',
    '2:30 price / 1.25': 'Killed',
  });
  const { killedBy, statusReason } = report.files['lib/postage.js'].mutants.at(-1);
  expect(killedBy).toEqual([report.testFiles['test/tax.js'].tests[0].id]);
  expect(statusReason).toContain('adds a quarter');
});
