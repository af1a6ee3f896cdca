import { it } from 'vitest';
import * as facts from './framework-facts.js';

it('gives concurrent tests their own reach', () => facts.concurrentTestsHaveTheirOwnReach('jest'));
it("leaves out what Jest's filter and sequencer do", () => facts.jestLeavesOutWhatItsFilterAndSequencerDo(30));
it('shares modules between test files where Vitest does', () => facts.vitestSharesModulesWithoutIsolation());
it('reuses no verdict after a change to what Vite has read', () =>
  facts.vitestVerdictsRestOnWhatItsMainProcessReads([['glob', 'sheet']]));
