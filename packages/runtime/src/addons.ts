// A native addon cannot be unloaded, and keeps its state for as long as its process lives. The system tells libraries
// apart by their files, so each later trial loads a copy of the file, which starts with state of its own.
import Module from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { threadId } from 'node:worker_threads';
import { intercept } from './intercept.js';
import { copyFileSync, unlinkSync } from './plain-fs.js';

const scratch = process.env.FAULTLINE_SCRATCH ?? os.tmpdir();
const opened = new Set<string>();
let ofTrial: string[] | undefined;
let copies = 0;

export function trackAddons(): void {
  intercept(process, 'dlopen', (open, self, [module, given, ...rest]) => {
    const file = String(given);
    const needsCopy = ofTrial !== undefined && opened.has(file) && !ofTrial.includes(file);
    ofTrial?.push(file);
    // The first time it is the file itself, which finds the libraries beside it. Those stay loaded for the copies.
    if (!needsCopy) return void (open.call(self, module, given, ...rest), opened.add(file));
    const copy = path.join(scratch, `addon-${process.pid}-${threadId}-${copies++}-${path.basename(file)}`);
    copyFileSync(file, copy);
    try {
      return open.call(self, module, copy, ...rest);
    } finally {
      // Windows holds on to a loaded file. It goes with the run's folder.
      if (process.platform !== 'win32') unlinkSync(copy);
    }
  });
}

export function beginAddons(): void {
  ofTrial = [];
}

/** An addon can end a wait from a thread that nothing here can see. */
export function hasAddons(): boolean {
  return Boolean(ofTrial?.length);
}

export function endAddons(): void {
  // A sandbox leaves its addons to Node's own cache.
  for (const file of ofTrial ?? []) delete (Module as unknown as { _cache: Record<string, unknown> })._cache[file];
  ofTrial = undefined;
}
