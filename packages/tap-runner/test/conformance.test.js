import { runnerConformance } from '@faultline/test-helpers';
import { it } from 'vitest';

/** Each trial starts a process, so the framework is as small as it can be. */
const TINY_TAP = `
  const [tests, closing] = [[], []];
  Object.assign(globalThis, {
    describe: (name, declare) => declare(),
    it: (name, run) => tests.push({ name, run }),
    before: (run) => tests.push({ name: 'before', run }),
    after: (run) => closing.push({ name: 'after', run }),
  });
  process.once('beforeExit', async () => {
    console.log('1..' + tests.push(...closing));
    for (const { name, run } of tests) {
      const passed = await Promise.resolve().then(run).then(() => true, () => false);
      console.log((passed ? 'ok - ' : 'not ok - ') + JSON.stringify(name));
    }
  });`;

runnerConformance(it, {
  config: { testRunner: 'tap', tap: { nodeArgs: ['-r', './tap.cjs'] } },
  files: { 'tap.cjs': TINY_TAP },
  wholeFiles: true,
});
