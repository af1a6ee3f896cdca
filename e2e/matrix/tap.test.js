import { runInline } from '@faultline/test-helpers';
import { expect, it } from 'vitest';
import { onlySwitches, statusByName, switches } from '../switches.js';
import { installed } from './support.js';

const body = (assertion) => `on.unchecked(); ${assertion}(on.checked(), true);`;

it.each([
  ['tape', '4', 'a.js', `require('tape')('a', (t) => { ${body('t.equal')} t.end(); });`],
  ['tap', '16', 'a.js', `require('tap').test('a', async (t) => { ${body('t.equal')} });`],
  ['tap', '21', 'a.js', `require('tap').test('a', async (t) => { ${body('t.equal')} });`],
  ['tap', '21', 'a.cts', `import tap from 'tap'; tap.test('a', async (t): Promise<void> => { ${body('t.equal')} });`],
  ['ava', '6', 'a.js', `require('ava')('a', (t) => { ${body('t.is')} });`],
])('%s %s runs %s with no config', async (name, version, file, test) => {
  const report = await runInline(
    {
      'package.json': { scripts: { test: name }, devDependencies: { [name]: version } },
      'switches.cjs': switches(['checked', 'unchecked', 'unused']),
      [`test/${file}`]: `const on = require('../switches.cjs'); ${test}`,
    },
    onlySwitches,
    { dependenciesFrom: installed({ [name]: version }) },
  );
  expect(statusByName(report)).toEqual({ checked: 'Killed', unchecked: 'Survived', unused: 'NoCoverage' });
});
