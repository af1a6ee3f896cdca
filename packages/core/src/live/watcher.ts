// Wakes its caller when something may have changed in some folders. What has changed is for `Stamps` to say.
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** An editor saves in several steps, and git changes many files, so a change is over once nothing has stirred for this long. */
const QUIET_MS = 25;
const MOST_QUIET_WAITS = 20;

export class Watcher {
  readonly #watchers = new Map<string, fs.FSWatcher>();
  #isStirred = false;
  #wake: (() => void) | undefined;

  /** One watcher for each folder, since a recursive one would enter node_modules on Linux. */
  watch(folders: readonly string[]): void {
    const wanted = new Set(folders);
    for (const folder of this.#watchers.keys()) if (!wanted.has(folder)) this.#drop(folder);
    for (const folder of wanted) {
      if (this.#watchers.has(folder)) continue;
      try {
        const watcher = fs.watch(folder, (_, name) => {
          // The folder itself may be gone, and a new one of its name needs a new watcher.
          if (name === path.basename(folder)) this.#drop(folder);
          this.#isStirred = true;
          this.#wake?.();
        });
        this.#watchers.set(
          folder,
          watcher.on('error', () => this.#drop(folder)),
        );
        // What has happened before this moment gave no event.
        this.#isStirred = true;
      } catch {
        // The caller looks now and then in any case, as it must on network drives.
      }
    }
  }

  /** Resolves after an event, or after `mostMs` without one, or once `signal` is aborted. */
  async stirred(mostMs: number, signal: AbortSignal): Promise<void> {
    if (!this.#isStirred) {
      const woken = new AbortController();
      const wake = (this.#wake = (): void => woken.abort());
      signal.addEventListener('abort', wake);
      await sleep(mostMs, undefined, { signal: woken.signal }).catch(() => undefined);
      signal.removeEventListener('abort', wake);
    }
    for (let waits = 0; this.#isStirred && !signal.aborted && waits < MOST_QUIET_WAITS; waits++) {
      this.#isStirred = false;
      await sleep(QUIET_MS);
    }
  }

  close(): void {
    this.watch([]);
  }

  #drop(folder: string): void {
    this.#watchers.get(folder)?.close();
    this.#watchers.delete(folder);
  }
}
