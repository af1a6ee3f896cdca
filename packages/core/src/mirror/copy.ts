// Makes a folder on disk match a tree, touching only what differs, and reads back what others have made of it.
import fs from 'node:fs';
import path from 'node:path';
import { isInside } from '@faultline/plugin-kit';
import {
  CACHES,
  childrenOf,
  folderOf,
  linkTo,
  statsOf,
  type Entry,
  type File,
  type Folder,
  type Link,
} from '../project/tree.js';

const MAX_SNAPSHOT_BYTES = 256 * 2 ** 20;

export class Copy {
  /** What each file and folder was last made from, and how it looked then. */
  readonly #made = new Map<string, { entry: Entry; stats: fs.Stats }>();

  constructor(readonly top: string) {}

  match(tree: Entry): void {
    fs.mkdirSync(path.dirname(this.top), { recursive: true, mode: 0o700 });
    this.#match(this.top, tree, lstat(this.top));
  }

  /** Looks only at `file` and below, unless the way to it is damaged. */
  matchAt(tree: Entry, file: string): void {
    if (!isInside(this.top, file)) return isInside(file, this.top) ? this.match(tree) : undefined;
    if (!this.#isFolder(this.top, tree, lstat(this.top))) return this.match(tree);
    let [place, entry]: [string, Entry | undefined] = [this.top, tree];
    let stats: fs.Stats | undefined;
    for (const part of path.relative(this.top, file).split(path.sep)) {
      [place, entry] = [path.join(place, part), part ? (entry as Folder).entries.get(part) : entry];
      stats = lstat(place);
      if (!part || !this.#isFolder(place, entry, stats)) break;
    }
    if (entry?.kind !== 'folder') this.#made.delete(place);
    this.#match(place, entry, stats);
  }

  /** The tree of what is there now. What is unchanged keeps its entry from `tree`. */
  snapshot(tree: Entry | undefined, file = this.top): Entry | undefined {
    const stats = lstat(file);
    if (!stats || isCache(file)) return undefined;
    const isSame = this.#isUntouched(file, tree, stats);
    if (isSame && tree?.kind !== 'folder') return tree;
    if (stats.isSymbolicLink()) {
      if (tree?.kind === 'link' && leadsTo(file, tree)) return tree;
      const target = path.resolve(path.dirname(file), fs.readlinkSync(file));
      return linkTo(isInside(this.top, target) ? path.relative(path.dirname(file), target) : target, target);
    }
    if (stats.isDirectory()) {
      const before = tree?.kind === 'folder' ? tree.entries : new Map<string, Entry>();
      const entries = childrenOf(file).flatMap(({ name }) => {
        const old = before.get(name);
        const entry = isSame && old?.kind === 'link' ? old : this.snapshot(old, path.join(file, name));
        return entry ? [[name, entry] as const] : [];
      });
      return isSame && entries.every(([name, entry]) => before.get(name) === entry) ? tree : folderOf(entries, stats);
    }
    if (!stats.isFile() || stats.size > MAX_SNAPSHOT_BYTES) return { kind: 'foreign' };
    const entry: File = { kind: 'file', content: fs.readFileSync(file), mode: stats.mode, mtimeMs: stats.mtimeMs };
    this.#made.set(file, { entry, stats });
    return entry;
  }

  #match(file: string, entry: Entry | undefined, stats: fs.Stats | undefined): void {
    if (entry?.kind === 'foreign') return;
    if (entry?.kind === 'folder') return this.#matchFolder(file, entry, stats);
    if (stats) {
      const isRight =
        entry?.kind === 'link' && stats.isSymbolicLink() ? leadsTo(file, entry) : this.#isUntouched(file, entry, stats);
      if (isRight || (!entry && isCache(file))) return;
      remove(file);
    }
    if (entry?.kind === 'link') {
      if (writeLink(file, entry)) this.#made.set(file, { entry, stats: fs.lstatSync(file) });
      return;
    }
    if (!entry) return;
    if (typeof entry.content !== 'string') fs.writeFileSync(file, entry.content);
    else if (statsOf(entry.content)) fs.copyFileSync(entry.content, file, fs.constants.COPYFILE_FICLONE);
    else return;
    this.#finish(file, entry);
  }

  #matchFolder(folder: string, entry: Folder, stats: fs.Stats | undefined): void {
    // While a folder's own time stands, nothing was added to it or taken from it, and so its links stand too.
    const isUntouched = stats !== undefined && this.#isUntouched(folder, entry, stats);
    const isNew = !stats?.isDirectory();
    if (isNew) {
      if (stats) remove(folder);
      fs.mkdirSync(folder);
    } else if (!isOpen(stats!.mode)) fs.chmodSync(folder, 0o700);

    const present = isNew || isUntouched ? [] : fs.readdirSync(folder);
    for (const name of new Set([...present, ...entry.entries.keys()])) {
      const child = entry.entries.get(name);
      const file = folder + path.sep + name;
      if (isUntouched && child?.kind === 'link' && this.#made.get(file)?.entry !== child) continue;
      this.#match(file, child, isNew ? undefined : lstat(file));
    }
    if (!isUntouched || !isOpen(entry.mode)) this.#finish(folder, entry);
  }

  #finish(file: string, entry: File | Folder): void {
    fs.utimesSync(file, Date.now() / 1000, entry.mtimeMs / 1000);
    fs.chmodSync(file, entry.mode & 0o7777);
    this.#made.set(file, { entry, stats: fs.lstatSync(file) });
  }

  #isUntouched(file: string, entry: Entry | undefined, now: fs.Stats): boolean {
    const made = this.#made.get(file);
    if (!made || made.entry !== entry) return false;
    const then = made.stats;
    return (
      now.mtimeMs === then.mtimeMs && now.ctimeMs === then.ctimeMs && now.size === then.size && now.mode === then.mode
    );
  }

  /** Whether a repair can pass through this folder and write in it. */
  #isFolder(file: string, entry: Entry | undefined, stats: fs.Stats | undefined): boolean {
    return (
      entry?.kind === 'folder' && stats?.mode === this.#made.get(file)?.stats.mode && !!stats && isOpen(stats.mode)
    );
  }
}

function lstat(file: string): fs.Stats | undefined {
  try {
    return fs.lstatSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** A tool's cache, or a node_modules that a tool made to hold one. */
function isCache(file: string): boolean {
  const name = path.basename(file);
  if (name !== 'node_modules') return CACHES.test(name) && path.basename(path.dirname(file)) === 'node_modules';
  const children = childrenOf(file);
  return children.length > 0 && children.every((child) => CACHES.test(child.name));
}

function leadsTo(file: string, { target }: Link): boolean {
  const folder = path.dirname(file);
  return path.resolve(folder, fs.readlinkSync(file)) === path.resolve(folder, target);
}

/** Windows has no execute bit, not even on a folder. */
function isOpen(mode: number): boolean {
  const needed = process.platform === 'win32' ? 0o600 : 0o700;
  return (mode & needed) === needed;
}

/** Windows lets anyone make a junction to a folder, but may refuse a link to a file. Returns whether it made a copy. */
function writeLink(file: string, { target, toFolder, isDispensable }: Link): boolean {
  try {
    fs.symlinkSync(target, file, toFolder ? 'junction' : 'file');
    return false;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EPERM' || toFolder) throw error;
  }
  const source = path.resolve(path.dirname(file), target);
  if (isDispensable || !statsOf(source)?.isFile()) return false;
  try {
    fs.copyFileSync(source, file);
    return true;
  } catch (error) {
    // A plain run could not read a locked file either.
    if (/^E(BUSY|PERM|ACCES)$/.test((error as NodeJS.ErrnoException).code ?? '')) return false;
    throw error;
  }
}

/** Never follows a link, and is not stopped by folders that a test has made read-only. */
export function remove(file: string): void {
  const stats = lstat(file);
  if (!stats) return;
  // Some releases of Node take a link to a folder for the folder, in `rmSync`.
  if (stats.isSymbolicLink()) return fs.unlinkSync(file);
  if (!stats.isDirectory())
    return fs.rmSync(file, { force: true, recursive: process.platform === 'win32', maxRetries: 3 });
  if (!isOpen(stats.mode)) fs.chmodSync(file, 0o700);
  for (const child of childrenOf(file)) {
    const inner = file + path.sep + child.name;
    if (child.isDirectory() || process.platform === 'win32') remove(inner);
    else unlink(inner);
  }
  fs.rmSync(file, { force: true, recursive: true, maxRetries: 3 });
}

function unlink(file: string): void {
  try {
    fs.unlinkSync(file);
  } catch {
    // Removing its folder tries again, and reports what stands in the way.
  }
}
