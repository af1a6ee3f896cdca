// Decides where a change to a path lands. A mirror holds links to the user's dependencies and to the folders round the
// project. Before a change passes through one, the mirror gets a folder or a file of its own in that link's place.
import path from 'node:path';
import {
  copyFileSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  statSync,
  symlinkSync,
  unlinkSync,
} from './plain-fs.js';

export interface Bounds {
  /** The folder that holds the mirror and all its links. */
  ours: string;
  /** Folders of the user's that no path may change. */
  users: string[];
  /** Temp folders that may lie within those. */
  free?: string[];
}

export interface Landing {
  /** With no link in it. */
  target: string;
  /** The links that were replaced on the way. */
  replaced: string[];
}

const SEPARATOR = path.sep === '/' ? '/' : /[\\/]/;
const TOOL_CACHE = /[\\/]node_modules[\\/]\.(cache|vite)/;
const MOST_LINKS = 40;

export function isWithin(folder: string, file: string): boolean {
  return (
    file.startsWith(folder) &&
    (file.length === folder.length || file[folder.length] === path.sep || folder.endsWith(path.sep))
  );
}

/**
 * Follows an absolute path as the system would: `link/..` is the parent of where the link leads, and `link/` is not
 * the link. `followsLast` if the change acts on what a link at the end leads to.
 */
export function land(file: string, followsLast: boolean, { ours }: Bounds): Landing {
  const replaced: string[] = [];
  let target = path.parse(file).root;
  const parts = file.slice(target.length).split(SEPARATOR);
  for (let links = 0, part; (part = parts.shift()) !== undefined;) {
    const next = path.join(target, part);
    const leadsTo = (parts.length > 0 || followsLast) && links < MOST_LINKS ? linkAt(next) : undefined;
    if (leadsTo === undefined) target = next;
    else if (isWithin(ours, next) && replaceLink(next, ours)) replaced.push((target = next));
    else {
      links++;
      const { root } = path.parse(leadsTo);
      target = root || target;
      parts.unshift(...leadsTo.slice(root.length).split(SEPARATOR));
    }
  }
  return { target, replaced };
}

/** `takesAllBelow` for a removal or a move. */
export function isUsers(target: string, takesAllBelow: boolean, { ours, users, free = [] }: Bounds): boolean {
  if ([ours, ...free].some((folder) => isWithin(folder, target)) || TOOL_CACHE.test(target)) return false;
  return users.some((folder) => isWithin(folder, target) || (takesAllBelow && isWithin(target, folder)));
}

function linkAt(file: string): string | undefined {
  try {
    return lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink() ? readlinkSync(file) : undefined;
  } catch {
    return undefined;
  }
}

/** Only if it leads out. A folder gets links in its turn, so that a package's modules keep their real place. */
function replaceLink(link: string, ours: string): boolean {
  let real: string;
  try {
    real = realpathSync(link);
  } catch {
    return false;
  }
  const stats = statSync(real);
  if (isWithin(ours, real) || !(stats.isFile() || stats.isDirectory())) return false;
  const children = stats.isDirectory() ? readdirSync(real) : undefined;
  unlinkSync(link);
  if (children) mkdirSync(link);
  else copyFileSync(real, link);
  for (const name of children ?? []) standIn(path.join(real, name), path.join(link, name));
  return true;
}

function standIn(original: string, place: string): void {
  const isFolder = statSync(original, { throwIfNoEntry: false })?.isDirectory();
  try {
    symlinkSync(original, place, isFolder ? 'junction' : 'file');
  } catch (error) {
    // Windows may refuse a link to a file.
    if ((error as NodeJS.ErrnoException).code !== 'EPERM' || isFolder) throw error;
    copyFileSync(original, place);
  }
}
