// The project that the servers for editors and agents are tested on, and a way to see which processes are left.
import fs from 'node:fs';
import { descendantsOf } from '@faultline/runtime/process-tree';
import { expect, vi } from 'vitest';
import { project } from './support.js';

export const AGE = 'export const isAdult = (age) => age >= 18;\n';
export const testOfAge = (...checks) =>
  [
    "import assert from 'node:assert';",
    "import { isAdult } from '../src/age.js';",
    ...checks.map(
      ([age, answer]) => `it('says ${answer} for ${age} ½', () => assert.equal(isAdult(${age}), ${answer}));`,
    ),
  ].join('\n');

/** `age > 18` survives, and no test reaches `greet`. The config prints, which a protocol's stream must not show. */
export function shop(files = {}) {
  return project({
    'faultline.config.js': `console.log('Reading the config');
      export default { testRunner: 'mocha', mutate: ['src/**/*.js'], concurrency: 1 };`,
    '.gitignore': 'node_modules\nreports\n',
    'src/age.js': AGE,
    'src/grüße.js': "export function greet() {\n  return 'Grüße';\n}\n",
    'test/age.test.js': testOfAge([30, true], [3, false]),
    ...files,
  });
}

/** A test that never ends in the time of ours, so that a run is surely under way. */
export const ENDLESS_TEST = "it('waits', function (done) { this.timeout(0); setTimeout(done, 1e6); });";

/** Waits until the server has workers. Gives a function that waits until they have all ended. */
export async function watchWorkers(pid) {
  const patience = { timeout: 60_000, interval: 25 };
  const workers = await vi.waitUntil(() => descendantsOf(pid).length > 0 && descendantsOf(pid), patience);
  return () => vi.waitFor(() => expect(workers.filter(isRunning)).toEqual([]), patience);
}

function isRunning(pid) {
  try {
    process.kill(pid, 0);
    // In a container, nothing may collect an orphan that has ended.
    return process.platform !== 'linux' || !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}
