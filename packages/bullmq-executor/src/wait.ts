// Waiting that ends early, and quietly, on an interrupt.
import { setTimeout as sleep } from 'node:timers/promises';

export function rest(milliseconds: number, signal: AbortSignal): Promise<void> {
  return sleep(milliseconds, undefined, { signal }).catch(() => {});
}

/** Whether `limitMS`, where 0 means none, has passed since a reading of `performance.now()`. */
export function isOverdue(since: number, limitMS: number): boolean {
  return limitMS > 0 && performance.now() - since > limitMS;
}

/** How often a lease is renewed: often enough that a late renewal or two do no harm. */
export function renewalMS(leaseMS: number): number {
  return leaseMS / 5;
}
