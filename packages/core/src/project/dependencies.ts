// A mirror's node_modules: a real folder with a link for each package, so that workspace packages lead into the
// mirror, and what tools write there stays out of the user's.
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { isInside, relativeName } from '@faultline/plugin-kit';
import { peekJson, peekText } from '../support/peek.js';
import type { Places, TreeReader } from './reader.js';
import { CACHES, childrenOf, entryAt, fileOf, folderOf, linkTo, realPathOf, withEntry, type Entry } from './tree.js';

export function linkDependencies(modules: string, reader: TreeReader): Entry {
  const { workspace } = reader.places;
  const real = realPathOf(modules) ?? modules;
  const members = new Set<string>();
  const installed: string[] = [];

  const list = (group: string): [string, Entry][] =>
    childrenOf(path.join(real, group)).flatMap((child): [string, Entry][] => {
      if (!group && CACHES.test(child.name)) return [];
      const name = path.posix.join(group, child.name);
      const file = path.join(real, name);
      const target = child.isSymbolicLink() ? realPathOf(file) : file;
      if (!target) return [];
      if (child.isSymbolicLink() && isOwnCode(workspace, target) && !isInside(real, target)) {
        members.add(name);
        return [[child.name, linkTo(path.relative(path.join(modules, group), target), target)]];
      }
      if (child.isFile()) return [[child.name, reader.file(file)]];
      if (!group && /^(@|\.bin$)/.test(name)) return [[child.name, folderOf(list(name))]];
      if (child.isDirectory()) installed.push(name);
      return [[child.name, { kind: 'link', target, toFolder: group !== '.bin' }]];
    });

  let tree: Entry = folderOf(list(''));
  // From its own place, a package that imports a workspace package would find the unmutated original.
  const dependents = members.size ? installed.filter((name) => dependsOn(path.join(real, name), members)) : [];
  for (const name of dependents) tree = withEntry(tree, name.split('/'), reader.folder(path.join(real, name)));
  return tree;
}

function isOwnCode(workspace: string, file: string): boolean {
  return isInside(workspace, file) && !relativeName(workspace, file).split('/').includes('node_modules');
}

function dependsOn(folder: string, names: Set<string>): boolean {
  const { dependencies, peerDependencies } = peekJson(path.join(folder, 'package.json'));
  return [dependencies, peerDependencies].some((field) => Object.keys(field ?? {}).some((name) => names.has(name)));
}

/**
 * Yarn's Plug'n'Play lists where each package lies, relative to the list. In the copy, workspace packages keep their
 * place, and so lie in the mirror; the others are pointed back at Yarn's store. `copy` is the workspace in a mirror.
 */
export function withPlugAndPlay(tree: Entry, { workspace }: Places, copy: string): Entry {
  const wayBack = relativeName(copy, workspace);
  return ['.pnp.cjs', '.pnp.js', '.pnp.data.json'].reduce((changed, name) => {
    const list = entryAt(changed, [name]);
    if (list?.kind !== 'file') return changed;
    const text = peekText(path.join(workspace, name)).replace(/(?<="packageLocation": ?")[^"]+/g, (place) =>
      /^\.\.\/|\.zip\/|\/unplugged\//.test(place) ? path.posix.join(wayBack, place) : place,
    );
    return withEntry(changed, [name], fileOf(text, list.mode));
  }, tree);
}

/** What `yarn node` puts into NODE_OPTIONS in a workspace that uses Plug'n'Play. */
export function plugAndPlayFlags(workspace: string): string[] {
  const [hook, loader] = [path.join(workspace, '.pnp.cjs'), path.join(workspace, '.pnp.loader.mjs')];
  if (!fs.existsSync(hook)) return [];
  const forModules = fs.existsSync(loader) ? [`--experimental-loader ${pathToFileURL(loader).href}`] : [];
  return [`--require ${JSON.stringify(hook)}`, ...forModules];
}
