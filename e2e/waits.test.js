// The event loop does not list these, but a plain run waits for them all the same.
import { runInline, verdictsOf } from '@faultline/test-helpers';
import { expect, it } from 'vitest';

const WAITS = {
  'an unreferenced timer': 'new Promise((done) => setTimeout(done, ms).unref())',
  'Atomics.waitAsync': 'Atomics.waitAsync(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms).value',
  'an unreferenced child': `new Promise((done) =>
    require('node:child_process').spawn(process.execPath, ['-e', 'setTimeout(() => {}, ' + ms + ')'], { stdio: 'ignore' }).on('exit', done).unref())`,
  'an unreferenced thread': `new Promise((done) =>
    new (require('node:worker_threads').Worker)('setTimeout(() => {}, ' + ms + ')', { eval: true }).on('exit', done).unref())`,
};

it.each(Object.entries(WAITS))('calls a longer wait for %s no Timeout', async (_, wait) => {
  const report = await runInline(
    {
      'package.json': {},
      'src/a.js': 'exports.isPatient = () => false;',
      'test/a.test.js': `
        const wait = (ms) => ${wait};
        it('waits', () => (require('../src/a.js').isPatient() ? wait(600) : undefined)).timeout(60_000);`,
    },
    { testRunner: 'mocha', mutate: ['src/a.js'], mutator: { excludedMutations: ['ArrowFunction'] } },
  );
  expect(verdictsOf(report)).toMatchObject({ '1:27 true': 'Survived' });
});
