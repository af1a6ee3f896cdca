// What a mirror should hold, as a value. A changed tree shares the unchanged entries of the old one.
import fs from 'node:fs';

export type Entry = Folder | File | Link | Foreign;

export interface Folder {
  kind: 'folder';
  entries: ReadonlyMap<string, Entry>;
  mode: number;
  mtimeMs: number;
}

export interface File {
  kind: 'file';
  /** The bytes, or the path of the user's file when it is too large to hold. */
  content: Buffer | string;
  mode: number;
  mtimeMs: number;
}

export interface Link {
  kind: 'link';
  /** Relative when it leads into the mirror. */
  target: string;
  toFolder: boolean;
  /** It is not worth a copy where no link can be made. */
  isDispensable?: boolean;
}

/** Something in a mirror that cannot be made again, such as a socket. It is left alone. */
export interface Foreign {
  kind: 'foreign';
}

/** Folders in node_modules that tools write to. Each mirror has its own, and repairs leave them. */
export const CACHES = /^\.(cache|tmp|vite|vite-temp|vitest|vue-global-types)$/;

/** Any change in a folder moves its time away from this one. */
const LONG_AGO = Date.UTC(2000, 0);

export function folderOf(entries: Iterable<readonly [string, Entry]>, stats?: fs.Stats): Folder {
  return { kind: 'folder', entries: new Map(entries), mode: stats?.mode ?? 0o755, mtimeMs: stats?.mtimeMs ?? LONG_AGO };
}

let lastTime = 0;

/** Each text gets a time of its own, since compilers' caches take a file with a known time for unchanged. */
export function fileOf(text: string | Buffer, mode = 0o644): File {
  lastTime = Math.max(Date.now(), lastTime + 1);
  return { kind: 'file', content: Buffer.from(text), mode, mtimeMs: lastTime };
}

export function linkTo(target: string, resolved = target): Link {
  return { kind: 'link', target, toFolder: statsOf(resolved)?.isDirectory() ?? false };
}

export function entryAt(tree: Entry | undefined, parts: string[]): Entry | undefined {
  return parts.reduce((entry, part) => (entry?.kind === 'folder' ? entry.entries.get(part) : undefined), tree);
}

export function withEntry(tree: Entry | undefined, [first, ...rest]: string[], entry: Entry): Entry {
  if (first === undefined) return entry;
  const folder = tree?.kind === 'folder' ? tree : folderOf([]);
  return { ...folder, entries: new Map(folder.entries).set(first, withEntry(folder.entries.get(first), rest, entry)) };
}

export function withoutEntry(tree: Entry, parts: string[]): Entry {
  const folder = entryAt(tree, parts.slice(0, -1));
  if (folder?.kind !== 'folder') return tree;
  const entries = new Map(folder.entries);
  entries.delete(parts.at(-1)!);
  return withEntry(tree, parts.slice(0, -1), { ...folder, entries });
}

/** Follows links. Nothing for what is missing, circular or closed to us. */
export function statsOf(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function realPathOf(file: string): string | undefined {
  try {
    return fs.realpathSync.native(file);
  } catch {
    return undefined;
  }
}

/** Empty for a folder that cannot be read. */
export function childrenOf(folder: string): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}
