// For tests that call git: a repository with the user's commits, branches and index, in which no command can change
// theirs. It borrows their objects instead of copying them.
import fs from 'node:fs';
import path from 'node:path';
import { peekText } from '../support/peek.js';
import type { TreeReader } from './reader.js';
import { fileOf, folderOf, statsOf, withEntry, type Entry } from './tree.js';

/** Settings that would lead back to the user's files, or that hold a CI system's token. */
const UNSAFE_SETTINGS =
  /^\s*(worktree|worktreeConfig|bare|hooksPath|fsmonitor|extraheader)\s*=.*$|(?<=:\/\/)[^/@\s]+@/gim;

export function privateGitFolder(dotGit: string, reader: TreeReader): Entry | undefined {
  // In a linked worktree or a submodule, .git is a file that names the real folder.
  const pointer = /^gitdir: (.+)/.exec(peekText(dotGit))?.[1]?.trim();
  const own = pointer ? path.resolve(path.dirname(dotGit), pointer) : dotGit;
  const common = path.resolve(own, peekText(path.join(own, 'commondir')).trim());
  if (!statsOf(path.join(own, 'HEAD'))) return reader.folder(dotGit);

  const copies = (folder: string, names: RegExp): [string, Entry][] =>
    fs.readdirSync(folder).flatMap((name): [string, Entry][] => {
      const entry = names.test(name) && reader.read(path.join(folder, name));
      return entry && entry.kind !== 'link' ? [[name, entry]] : [];
    });
  const tree = folderOf([
    ['refs', folderOf([])],
    ...copies(common, /^(refs|reftable|packed-refs|shallow|info)$/),
    ...copies(own, /^(HEAD|index|sharedindex\..*)$/),
    ['config', fileOf(peekText(path.join(common, 'config')).replace(UNSAFE_SETTINGS, ''))],
  ]);
  return withEntry(tree, ['objects', 'info', 'alternates'], fileOf(`${path.join(common, 'objects')}\n`));
}
