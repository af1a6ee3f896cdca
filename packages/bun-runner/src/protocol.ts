// What the runner and its preload in Bun say to each other.
import type { MutantSwitch, Overrun, TrialLimits } from '@faultline/api';

/** Holds an `Order`. */
export const ORDER_VARIABLE = 'FAULTLINE_BUN';

export interface Order {
  /** Takes the events, a line each. */
  eventFile: string;
  /** Tell which test files Bun finds, and evaluate none. */
  listsFiles?: boolean;
  mutant?: MutantSwitch;
  recordReach?: boolean;
  stepBudget?: number;
  /** Takes the place of `stepBudget` in the process that runs the tests. */
  runaway?: TrialLimits['runaway'];
}

export type Event =
  | [kind: 'file', path: string]
  | [kind: 'started' | 'ended', path: string]
  | [kind: 'reach' | 'steps', value: number]
  | [kind: 'hit']
  | [kind: 'overrun', overrun: Overrun];
