import { runnerConformance } from '@faultline/test-helpers';
import { describe, it } from 'vitest';
import { configOf, vitestFeatures } from '../../packages/vitest-runner/test/features.js';
import { installed, nodeMajor } from './support.js';

const VERSIONS = [
  { vitest: '2', vite: '5', oldestNode: 20 },
  { vitest: '3.0', vite: '6', oldestNode: 20 },
  { vitest: '3', vite: '6', oldestNode: 20 },
  { vitest: '4', vite: '7', oldestNode: 20 },
  { vitest: '5', vite: '8', oldestNode: 22 },
];

for (const { oldestNode, ...versions } of VERSIONS) {
  const isSupported = nodeMajor >= oldestNode;
  describe.runIf(isSupported)(`Vitest ${versions.vitest}`, () => {
    const dependenciesFrom = isSupported ? installed({ ...versions, jsdom: '26', 'happy-dom': '20' }) : undefined;
    const files = { 'vitest.config.js': configOf({}) };
    runnerConformance(it, { config: { testRunner: 'vitest' }, files, dependenciesFrom });
    vitestFeatures(it, { dependenciesFrom, hasWorkspaceFile: ['2', '3.0'].includes(versions.vitest) });
  });
}
