import { runnerConformance, stateConformance } from '@faultline/test-helpers';
import { it } from 'vitest';

// Node 22 exits with 0 when a suite's own hook fails, so there the trap's hook has to be the file's.
const unnest = (text) =>
  process.version.startsWith('v22.') ? text.replace("describe('pool', ", '((body) => body())(') : text;

const conformance = {
  config: { testRunner: 'node-test' },
  adaptTest: (text) => `import { after, before, describe, it } from 'node:test'; ${unnest(text)}`,
};

runnerConformance(it, conformance);
stateConformance(it, conformance);
