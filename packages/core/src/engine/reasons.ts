// Why a trial is cold, and why a mutant has its verdict. `wording.ts` puts them into English.
import type { Overrun } from '@faultline/api';

export type ColdReason =
  // Of a whole unit.
  | { kind: 'isolation' }
  | { kind: 'runner'; runner: string; cause?: string }
  | { kind: 'failsInstrumented' }
  | { kind: 'needsNodesLoader'; failure: string }
  | { kind: 'leftover'; what?: string }
  | { kind: 'unlikePlainRun'; cause: string }
  | { kind: 'evaluatesOnce'; packageName: string }
  | { kind: 'failsAfterReset'; failure: string }
  | { kind: 'losesTests'; before: number; after: number }
  // Of some code in it.
  | { kind: 'staysLoaded'; file: string }
  | { kind: 'runsOnce' }
  // Of one mutant, from the start.
  | { kind: 'noSwitch' }
  | { kind: 'outOfSight' }
  | { kind: 'readAsText' }
  // Of one mutant, after its warm trials.
  | { kind: 'runnerFailed' }
  | { kind: 'endsProcess' }
  | { kind: 'spoilsProcess'; what?: string }
  | { kind: 'notReached' }
  | { kind: 'otherTests' }
  | { kind: 'notRepeated' }
  | { kind: 'failsControls' };

export type VerdictReason =
  | { kind: 'failure'; message: string }
  | { kind: 'overrun'; overrun: Overrun }
  | { kind: 'buildFailed'; message: string }
  | { kind: 'exitsCleanly' }
  | { kind: 'excusedFailure'; testName: string }
  | { kind: 'seldomReached' }
  | { kind: 'runnerFailed'; message: string }
  | { kind: 'failsBeforeMutant'; message: string }
  | { kind: 'unsettled' }
  | { kind: 'ignored'; text: string }
  | { kind: 'static' };

/** For these, no switch will do: the mutant is written into the plain source. */
export function isWrittenIn(reason: ColdReason | undefined): boolean {
  return ['failsInstrumented', 'noSwitch', 'outOfSight', 'readAsText'].includes(reason?.kind ?? '');
}
