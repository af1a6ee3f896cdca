// Each trial makes new classes and takes new branches, so most of what V8's top compiler makes is soon thrown away. It
// only runs beside the rare trial that computes for long.
import v8 from 'node:v8';

/** Changing a flag makes V8 reject its caches of compiled code, so it waits until the dependencies have been loaded. */
const FROM_TRIAL = 3;
/** The middle tier's code is slower, which must not bring a test near its framework's time limit. */
const LONG_MS = 500;
/** Before Node 24, there is no middle tier to carry the load. */
const hasMiddleTier = parseInt(process.versions.node) >= 24;
let trials = 0;
let isOn = true;

/** Call at the start of each trial. */
export function chooseTopTier(longestTestMs = Infinity): void {
  if (++trials >= FROM_TRIAL) setTopTier(longestTestMs > LONG_MS);
}

/** Call now and then with the time that the trial has taken. */
export function noteRunningFor(ms: number): void {
  if (ms > 2 * LONG_MS) setTopTier(true);
}

function setTopTier(isWanted: boolean): void {
  if (isWanted === isOn || !hasMiddleTier) return;
  isOn = isWanted;
  v8.setFlagsFromString(isOn ? '--turbofan' : '--no-turbofan');
}
