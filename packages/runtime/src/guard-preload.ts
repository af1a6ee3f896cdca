// Loaded first in every Node process and thread that runs in a mirror, in or out of a trial. See `guard.ts`.
import { syncBuiltinESMExports } from 'node:module';
import { isMainThread } from 'node:worker_threads';
import { GUARD, trackFiles } from './file-watch.js';
import { flagFor, handDown, handedValue } from './hand-down.js';
import { reportOwnUsage } from './own-usage.js';

const value = handedValue(GUARD);
if (value) {
  if (isMainThread) reportOwnUsage();
  trackFiles();
  handDown(GUARD, () => value);
  syncBuiltinESMExports();
  // Tests are to see the flags of a plain run.
  const flags = process.env.NODE_OPTIONS?.replace(flagFor(GUARD.file), '').trim();
  if (flags) process.env.NODE_OPTIONS = flags;
  else delete process.env.NODE_OPTIONS;
}
