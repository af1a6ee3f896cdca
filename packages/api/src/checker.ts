import type { Mutant } from './mutant.js';

export type CheckResult = { status: 'passed' } | { status: 'compileError'; reason: string };

/** Runs in a process of its own, beside the trials, and reads the user's own files. It must not write to them. */
export interface Checker {
  /** Throws if the project cannot be checked as it is. */
  init(): Promise<void>;
  /** Splits mutants, by id, into the groups that `check` is to get. Without it, `check` gets them one by one. */
  group?(mutants: Mutant[]): Promise<string[][]>;
  /** Judges each mutant as if it were the only change. The result is keyed by mutant id. */
  check(mutants: Mutant[]): Promise<Record<string, CheckResult>>;
  /** Asked once, after `init`. With `survivors`, only Survived and NoCoverage mutants are checked. Default: `all`. */
  scope?(): 'all' | 'survivors';
  dispose?(): Promise<void> | void;
}
