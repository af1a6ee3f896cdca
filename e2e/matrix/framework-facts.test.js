import { verdictsOf } from '@faultline/test-helpers';
import { describe, expect, it } from 'vitest';
import { playPlatform } from '../../packages/core/test/other-systems.js';
import * as facts from '../framework-facts.js';
import { project } from '../support.js';
import { installed } from './support.js';

describe.each([29, 30])('Jest %d', (major) => {
  const options = major === 30 ? {} : { dependenciesFrom: installed({ jest: '29' }) };
  it('gives concurrent tests their own reach', () => facts.concurrentTestsHaveTheirOwnReach('jest', options));
  it('leaves out test files', () => facts.jestLeavesOutWhatItsFilterAndSequencerDo(major, options));
});

describe.each([3, 4])('Vitest %d', (major) => {
  const options = major === 4 ? {} : { dependenciesFrom: installed({ vitest: '3', vite: '6' }) };
  it('gives concurrent tests their own reach', () => facts.concurrentTestsHaveTheirOwnReach('vitest', options));
  it('shares modules without isolation', () => facts.vitestSharesModulesWithoutIsolation(options));
  it('reuses no verdict after a change to what it has read', () =>
    facts.vitestVerdictsRestOnWhatItsMainProcessReads([['glob', 'sheet'], ['config'], ['setUp']], options));
});

it("caps the memory of Vitest's test process where there is no /proc", async () => {
  const made = project({
    'src/a.js': 'export const isOn = false;',
    'test/a.test.js': `import { it } from 'vitest';
      import { isOn } from '../src/a.js';
      it('grows', async () => {
        const kept = Array.from({ length: isOn ? 6 : 0 }, () => Buffer.alloc(1e8, 1));
        await new Promise((resolve) => setTimeout(resolve, kept.length * 400));
      }, 60_000);`,
  });
  playPlatform('darwin');
  const report = await made.run({ testRunner: 'vitest', concurrency: 1, maxWorkerMemory: 450, timeoutMS: 60_000 });
  expect(verdictsOf(report)).toEqual({ '1:21 true': 'Timeout' });
  expect(report.files['src/a.js'].mutants[0].statusReason).toMatch(/memory/);
});
