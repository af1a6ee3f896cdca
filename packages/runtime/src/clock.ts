// Clocks and timers taken before any test can fake them.
import { performance } from 'node:perf_hooks';
import timers from 'node:timers';

const cpuUsage = process.cpuUsage.bind(process);
const { nodeTiming } = performance;
const UNCHECKED_MS = 1;
let blockedMs = 0;

/** Timers that are neither faked nor tracked, for a runner's own use. */
export const realTimers = { ...timers };

export const wallTime: () => number = performance.now.bind(performance);

export function cpuTime(): number {
  const { user, system } = cpuUsage();
  return (user + system) / 1000;
}

let [lastWall, lastUsed, own, pauses] = [0, 0, 0, 0];

/** Advances while this process computes or waits by choice, but not while it waits for a processor. */
export function ownTime(): number {
  const wall = wallTime();
  // Asking for processor time is a system call, which can cost more than a quick test.
  if (wall - lastWall < UNCHECKED_MS && pauses === 0) return own + wall - lastWall;
  const used = cpuTime() + nodeTiming.idleTime + blockedMs;
  // Other threads use processor time too, and some kernels count it in ticks: take it up no faster than the wall clock.
  const step = Math.min(wall - lastWall, used - lastUsed);
  if (pauses === 0) own += Math.max(step, Math.min(wall - lastWall, UNCHECKED_MS));
  [lastWall, lastUsed] = [wall, Math.max(lastUsed + step, used - 10)];
  return own;
}

/** Stops `ownTime` until another process has done some work for this one: it too may have to wait for a processor. */
export async function offTheClock<T>(work: Promise<T>): Promise<T> {
  ownTime();
  pauses++;
  try {
    return await work;
  } finally {
    ownTime();
    pauses--;
  }
}

/** Runs a call that blocks without computing, and counts its time as our own. */
export function blocking<T>(call: () => T): T {
  const start = wallTime();
  try {
    return call();
  } finally {
    blockedMs += wallTime() - start;
  }
}

export function nextTurn(): Promise<void> {
  return new Promise((resolve) => realTimers.setImmediate(resolve));
}

export function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => realTimers.setTimeout(resolve, ms));
}
