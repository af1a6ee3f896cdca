import { verdictsOf } from '@faultline/test-helpers';
import { expect, it } from 'vitest';
import { filesIn, project } from './support.js';

it('tests Vue components, with <script setup> and its macros, on warm trials and with no config', async () => {
  const { cli, report } = project(filesIn('e2e/fixtures/vue'));
  expect(await cli('run', '--concurrency', '1', '--reporters', 'json')).toMatchObject({ code: 0 });
  const verdicts = Object.entries(verdictsOf(report()));
  expect(verdicts).toHaveLength(20);
  expect(Object.fromEntries(verdicts.filter(([, status]) => status !== 'Killed'))).toEqual({
    'src/Greeting.vue:10:50 ""': 'NoCoverage',
    'src/Stepper.vue:10:7 true': 'Survived',
    'src/Stepper.vue:10:7 count.value + 1 !== props.max': 'Survived',
  });
  // The argument of `defineModel` must stay a literal, so its mutant is written into the file.
  expect(report().faultline.trials.cold).toBeLessThan(4);
});
