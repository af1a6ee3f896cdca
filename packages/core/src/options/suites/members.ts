// The packages of a workspace, how they depend on each other, and which of them a filter chooses.
import path from 'node:path';
import picomatch from 'picomatch';
import { dependenciesOf, readSettings } from '../../support/manifest.js';
import { workspaceMembers } from '../../support/workspace.js';
import { nxProjectIn } from './nx-targets.js';

export interface Member {
  /** Relative to the workspace. */
  folder: string;
  /** Its name in package.json and its name in Nx may differ. */
  names: string[];
  tags: string[];
  /** The members that it depends on directly. */
  needs: Member[];
}

/** Each comes after those that it depends on, as their builds must. */
export function membersIn(root: string): Member[] {
  const strings = (value: unknown): string[] => [value].flat().filter((one) => typeof one === 'string');
  const needed = new Map<Member, string[]>();
  for (const folder of workspaceMembers(root)) {
    const manifest = readSettings(path.join(root, folder, 'package.json'));
    const project = nxProjectIn(root, folder);
    const names = strings([project.name, manifest.name]);
    needed.set(
      { folder, names: names[0] ? names : [path.posix.basename(folder)], tags: strings(project.tags), needs: [] },
      [...dependenciesOf(manifest), ...strings(project.implicitDependencies)],
    );
  }
  const members = [...needed.keys()];
  for (const [member, names] of needed)
    member.needs = members.filter((other) => other.names.some((name) => names.includes(name)));

  const [seen, ordered] = [new Set<Member>(), [] as Member[]];
  const visit = (member: Member): void => {
    if (seen.has(member)) return;
    seen.add(member);
    member.needs.forEach(visit);
    ordered.push(member);
  };
  members.forEach(visit);
  return ordered;
}

/** By the filters of any package manager or task runner. With none, all. */
export function chosenMembers(members: Member[], filters: string[]): Member[] {
  const closure = (start: Member[], next: (member: Member) => Member[]): Member[] => {
    const found = new Set(start);
    for (const member of found) for (const other of next(member)) found.add(other);
    return [...found];
  };
  const needing = (member: Member): Member[] => members.filter(({ needs }) => needs.includes(member));

  function matching(filter: string): Member[] {
    // A choice by git's history depends on the moment, so it stands for all.
    const glob = filter
      .replace(/^\.\.\.\^?|\^?\.\.\.$|\[.*\]|^(name|directory):/g, '')
      .replace(/^\{([^,]*)\}$/, '$1')
      .replace(/^\.\/|\/$/g, '');
    const isMatch = /^\**$/.test(glob) ? (): boolean => true : picomatch(glob);
    let found = members.filter(({ folder, names, tags }) =>
      [
        ...names.flatMap((name) => [name, name.replace(/^@.*\//, '')]),
        ...[folder, path.posix.dirname(folder), ...tags.map((tag) => `tag:${tag}`)],
      ].some((one) => isMatch(one)),
    );
    if (filter.endsWith('...')) found = closure(found, ({ needs }) => needs);
    return filter.startsWith('...') ? closure(found, needing) : found;
  }
  const included = filters.filter((filter) => !filter.startsWith('!'));
  const excluded = filters.filter((filter) => filter.startsWith('!')).flatMap((filter) => matching(filter.slice(1)));
  const chosen = new Set(included.length > 0 ? included.flatMap(matching) : members);
  return members.filter((member) => chosen.has(member) && !excluded.includes(member));
}
