// Each trial makes new classes and takes new branches, so much of what V8's top compiler makes is soon thrown away.
import v8 from 'node:v8';

/** Changing a flag makes V8 reject its caches of compiled code, so it waits until the dependencies have been loaded. */
const FROM_TRIAL = 5;
/** Before this, there is no middle tier to carry the load. */
const FROM_NODE = 24;
let trials = 0;

/** Call at the start of each trial. */
export function delayTopTier(): void {
  if (++trials !== FROM_TRIAL || parseInt(process.versions.node) < FROM_NODE) return;
  v8.setFlagsFromString('--invocation-count-for-turbofan=30000');
}
