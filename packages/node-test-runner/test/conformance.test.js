import { runnerConformance } from '@faultline/test-helpers';
import { it } from 'vitest';

runnerConformance(it, {
  config: { testRunner: 'node-test' },
  adaptTest: (text) => `import { after, before, describe, it } from 'node:test'; ${text}`,
});
