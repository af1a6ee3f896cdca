// One mutant stores something under the empty key, and a later one looks there. The unmutated tests never do.
import { runInline, verdictsOf } from '@faultline/test-helpers';
import { expect, it } from 'vitest';

const TEST = `const assert = require('assert');
  const a = require('../src/a');
  it('is not marked', () => { a.visit(); assert.equal(a.isMarked(), false); });`;

async function run(testRunner, source) {
  const report = await runInline(
    {
      'package.json': {},
      'src/a.js': source,
      'src/node_modules/store/index.js': 'module.exports = new Set();',
      'src/is-heard.js': "module.exports = require('diagnostics_channel').hasSubscribers;",
      'test/a.test.js': TEST,
    },
    {
      testRunner,
      concurrency: 1,
      mutate: ['src/a.js'],
      mutator: { excludedMutations: ['ArrowFunction', 'BlockStatement'] },
    },
  );
  return verdictsOf(report);
}

it.each(['mocha', 'jest'])('lets no mutant be killed by what another left in a dependency, under %s', async (name) => {
  const source = `const store = require('store');
exports.visit = () => store.add('seen');
exports.isMarked = () => store.has('mark');`;

  expect(await run(name, source)).toMatchObject({ '2:33 ""': 'Survived', '3:36 ""': 'Survived' });
});

it('takes back what a mutant has subscribed to in Node', async () => {
  const source = `const channels = require('diagnostics_channel'), isHeard = require('./is-heard');
exports.visit = () => { channels.subscribe('seen', Number); };
exports.isMarked = () => isHeard('mark');`;

  expect(await run('jest', source)).toMatchObject({ '2:44 ""': 'Survived', '3:34 ""': 'Survived' });
});
