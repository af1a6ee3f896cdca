// The files as the compiler is to see them: the user's own, under a layer of texts that exist only in memory.
import fs from 'node:fs';
import path from 'node:path';

export class Disk {
  readonly #texts = new Map<string, string>();
  readonly #folders = new Set<string>();
  readonly #realPaths = new Map<string, string>();
  readonly #listeners: ((file: string, isNew: boolean) => void)[] = [];

  /** With forward slashes. Follows links as far as the path exists, as a linked package may not have been built. */
  realPath(file: string): string {
    let real = this.#realPaths.get(file);
    if (real === undefined) {
      const folder = path.dirname(file);
      if (fs.existsSync(file)) real = fs.realpathSync.native(file);
      else real = folder === file ? file : path.join(this.realPath(folder), path.basename(file));
      this.#realPaths.set(file, (real = real.split(path.sep).join('/')));
    }
    return real;
  }

  /** Nothing where the file on disk counts. */
  textOf(file: string): string | undefined {
    return this.#texts.get(this.realPath(file));
  }

  hasFolder(folder: string): boolean {
    return this.#folders.has(this.realPath(folder));
  }

  /** Returns a function that undoes the change. */
  write(name: string, text: string): () => void {
    const file = this.realPath(name);
    const before = this.#texts.get(file);
    for (let folder = file; !this.#folders.has((folder = path.posix.dirname(folder)));) this.#folders.add(folder);
    const put = (content: string | undefined, isNew: boolean): void => {
      if (content === undefined) this.#texts.delete(file);
      else this.#texts.set(file, content);
      for (const listener of this.#listeners) listener(file, isNew);
    };
    put(text, before === undefined && !fs.existsSync(file));
    return () => put(before, false);
  }

  onChange(listener: (file: string, isNew: boolean) => void): void {
    this.#listeners.push(listener);
  }
}
