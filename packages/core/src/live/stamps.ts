// Tells which of the project's files have changed, without reading them.
import fs from 'node:fs';
import path from 'node:path';
import type { FaultlineOptions } from '@faultline/api';
import { optionsError, relativeName } from '@faultline/plugin-kit';
import { toolsOf } from '../project/inputs/foundation.js';
import { Snapshot } from '../project/inputs/snapshot.js';
import { ACCEPTED_FILE } from '../project/own-files.js';
import { statsOf } from '../project/tree.js';
import { digestOf } from '../support/digest.js';

/** Stands for all that is installed. */
export const DEPENDENCIES = 'node_modules/';
/** A file's times move in steps of up to this, so that a second change within it may leave no trace. */
const TICK_MS = 16;

export class Stamps {
  readonly takenAt = Date.now();
  /** Absolute paths. */
  readonly folders: readonly string[];
  /** By name. That of a folder ends with a slash. */
  readonly #stamps = new Map<string, string>();
  #newestMs = 0;

  /** Waits a moment if a file has only just changed. */
  static async take(options: FaultlineOptions): Promise<Stamps> {
    if (!statsOf(options.root)) throw optionsError(`The project's folder, ${options.root}, is gone.`);
    const stamps = new Stamps(options);
    const ageMs = Date.now() - stamps.#newestMs;
    if (ageMs >= 0 && ageMs < TICK_MS) await new Promise((resolve) => setTimeout(resolve, TICK_MS - ageMs));
    return stamps;
  }

  private constructor(options: FaultlineOptions) {
    const snapshot = new Snapshot(options);
    const { files, folders } = snapshot.list();
    const outputs = [1, 2].map(placeOfOutput);
    for (const file of [...files, path.join(snapshot.root, ACCEPTED_FILE)]) {
      const { dev, ino, size, ctimeMs = 0 } = statsOf(file) ?? {};
      // Output that is sent to a file in the project would otherwise be a change that leads to more output.
      if (outputs.includes(`${dev} ${ino}`)) continue;
      this.#stamps.set(relativeName(snapshot.root, file), `${ino} ${size} ${ctimeMs}`);
      if (ctimeMs <= Date.now()) this.#newestMs = Math.max(this.#newestMs, ctimeMs);
    }
    for (const folder of folders) this.#stamps.set(`${relativeName(snapshot.root, folder)}/`, '');
    this.#stamps.set(DEPENDENCIES, digestOf(toolsOf(snapshot)));
    this.folders = folders;
  }

  has(name: string): boolean {
    return this.#stamps.has(name);
  }

  /** The names of all that has changed, come or gone. */
  changesSince(earlier: Stamps): string[] {
    const names = new Set([...earlier.#stamps.keys(), ...this.#stamps.keys()]);
    return [...names].filter((name) => earlier.#stamps.get(name) !== this.#stamps.get(name));
  }
}

function placeOfOutput(descriptor: number): string | undefined {
  try {
    const stats = fs.fstatSync(descriptor);
    return stats.isFile() ? `${stats.dev} ${stats.ino}` : undefined;
  } catch {
    return undefined;
  }
}
