// Released names that have been replaced, or that have nothing left to do.
import { StartUp, type StartUpReach } from './start-up.js';

/** @deprecated Use `StartUp`. */
export class Prelude extends StartUp {}

/** @deprecated Use `StartUpReach`. */
export type PreludeAccount = StartUpReach;

/** @deprecated Every trial evaluates the dependencies anew, and so they declare their hooks again by themselves. */
export class HookingDependencies {
  isSpent = false;
  noteHook(): void {}
  reset(_isFirst: boolean): void {}
}

/** @deprecated No global outlives a trial, so there is nothing to announce. */
export function expectNewDependencies(): void {}
