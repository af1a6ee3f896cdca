// Keeps replies on disk, under a digest of the whole request. The headers are no part of it.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { writeFileAtomic } from '../files.js';

const VERSION = 1;

export class ReplyCache {
  readonly #folder: string;

  constructor(cacheDir: string, model: string) {
    this.#folder = path.join(cacheDir, model.replace(/[^\w.-]|^\.|\.$/g, '_'));
  }

  /** An entry that is damaged, or of another version, is a miss. */
  read(request: object): string | undefined {
    try {
      const { version, completions } = JSON.parse(fs.readFileSync(this.#fileOf(request), 'utf8'));
      return version === VERSION && typeof completions[0] === 'string' ? completions[0] : undefined;
    } catch {
      return undefined;
    }
  }

  write(request: object, reply: string): void {
    writeFileAtomic(this.#fileOf(request), JSON.stringify({ version: VERSION, completions: [reply] }));
  }

  #fileOf(request: object): string {
    const digest = createHash('sha256').update(JSON.stringify(request)).digest('hex');
    return path.join(this.#folder, digest.slice(0, 2), digest);
  }
}
