import { runnerConformance } from '@faultline/test-helpers';
import { it } from 'vitest';

/** Each trial runs every test, so the framework is as small as it can be. */
const RUN_ALL = `
  import fs from 'node:fs';
  const [tests, closing] = [[], []];
  Object.assign(globalThis, {
    describe: (name, declare) => declare(),
    it: (name, run) => tests.push({ name, run }),
    before: (run) => tests.push({ name: 'before', run }),
    after: (run) => closing.push({ name: 'after', run }),
  });
  for (const file of fs.readdirSync('test').sort()) await import('./test/' + file);
  for (const { name, run } of [...tests, ...closing]) {
    try { await run(); } catch { console.error(name); process.exit(1); }
  }`;

runnerConformance(it, {
  config: { testRunner: 'command', commandRunner: { command: 'node run-all.js' } },
  files: { 'run-all.js': RUN_ALL },
  wholeFiles: true,
});
