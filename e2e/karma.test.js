import { verdictsOf } from '@faultline/test-helpers';
import { expect } from 'vitest';
import { inChromium } from '../packages/karma-runner/test/support.js';
import { filesIn, project } from './support.js';

const RUN = ['run', '--reporters', 'json', '--concurrency', '1'];

inChromium('shows the test that an AngularJS component lacks, with no config', async () => {
  const { cli, report, write } = project(filesIn('e2e/fixtures/angularjs'));
  expect(await cli(...RUN)).toMatchObject({ code: 0 });
  const undetected = () => Object.entries(verdictsOf(report())).filter(([, status]) => status !== 'Killed');
  expect(undetected()).toEqual([['5:25 this.hasItems || this.hasAddress', 'Survived']]);

  write({ 'test/more.spec.js': "it('needs an address', () => expect(payButton(true, false).disabled).toBe(true));" });
  expect(await cli(...RUN)).toMatchObject({ code: 0 });
  expect(undetected()).toEqual([]);
});

inChromium('tests a webpack bundle under Mocha, and goes on after a mutant that hangs the page', async () => {
  const files = filesIn('e2e/fixtures/karma-webpack');
  const { cli, report } = project({
    ...files,
    'src/spin.js': `export const spin = () => /^(a+)+$/.test(false ? '${'a'.repeat(60)}!' : 'a');`,
    'test/spin.js': "import { spin } from '../src/spin.js'; it('spins', () => void spin());",
  });
  expect(await cli(...RUN, '--timeoutMS', '1000')).toMatchObject({ code: 0 });
  expect(verdictsOf(report(), 'src/spin.js')).toMatchObject({ '1:42 true': 'Timeout' });
  expect(verdictsOf(report(), 'src/stars.js')).toEqual({
    '1:43 {}': 'Killed',
    '2:10 false': 'Killed',
    '2:10 element.children.length <= count': 'Killed',
    '2:10 element.children.length >= count': 'Killed',
    '2:81 ""': 'Killed',
    '3:20 true': 'Killed',
    '3:20 false': 'Survived',
    '3:20 count !== 0': 'Killed',
  });
});
