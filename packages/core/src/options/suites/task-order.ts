// The tasks that Turborepo or Nx runs before those that it is asked for, such as the builds of a package's dependencies.
import fs from 'node:fs';
import path from 'node:path';
import type { Task, TaskRunner } from '@faultline/plugin-kit/script';
import { isPlainObject, type Values } from '../../support/json-schema.js';
import { readSettings } from '../../support/manifest.js';
import { chosenMembers, type Member } from './members.js';
import { nxTarget } from './nx-targets.js';

type MemberTask = [Member, name: string];

const TURBO_FILES = ['turbo.json', 'turbo.jsonc'];

export const usesTurbo = (root: string): boolean => TURBO_FILES.some((name) => fs.existsSync(path.join(root, name)));

/** The root package, as Turborepo names it. */
const ROOT: Member = { folder: '.', names: ['//'], tags: [], needs: [] };

/** In the order in which they must run. A package that lacks a task still passes the need on to its dependencies. */
export function tasksBefore(root: string, members: Member[], runner: TaskRunner, asked: Task[]): Task[] {
  const needsOf = runner === 'turbo' ? turboNeeds : nxNeeds;
  const seen = new Set<string>();
  const ordered: Task[] = [];
  const visit = (task: MemberTask): void => {
    for (const [member, name] of needsOf(root, members, task)) {
      const key = `${member.folder}\n${name}`;
      if (seen.has(key)) continue;
      seen.add(key);
      visit([member, name]);
      ordered.push({ folder: member.folder, name });
    }
  };
  for (const { folder, name } of asked) visit([members.find((member) => member.folder === folder) ?? ROOT, name]);
  return ordered;
}

function turboNeeds(root: string, members: Member[], [member, name]: MemberTask): MemberTask[] {
  const declared = (folder: string, keys: string[]): unknown[] | undefined => {
    const { tasks, pipeline } = Object.assign(
      {},
      ...TURBO_FILES.map((file) => readSettings(path.join(root, folder, file))),
    ) as Record<string, Record<string, Values | null> | undefined>;
    const { dependsOn } = keys.map((key) => (tasks ?? pipeline)?.[key]).find(Boolean) ?? {};
    return Array.isArray(dependsOn) ? dependsOn : undefined;
  };
  const shared = declared('.', [...member.names.map((own) => `${own}#${name}`), name]) ?? [];
  const own = member === ROOT ? undefined : declared(member.folder, [name]);
  return (own?.flatMap((entry) => (entry === '$TURBO_EXTENDS$' ? shared : entry)) ?? shared).flatMap((entry) =>
    tasksNamed(String(entry), '#', member, [ROOT, ...members]),
  );
}

function nxNeeds(root: string, members: Member[], [member, name]: MemberTask): MemberTask[] {
  return [nxTarget(root, member.folder, name).dependsOn ?? []].flat().flatMap((entry): MemberTask[] => {
    if (!isPlainObject(entry)) return tasksNamed(String(entry), ':', member, members);
    const { target, projects = entry.dependencies ? 'dependencies' : 'self' } = entry;
    const owners =
      projects === 'self'
        ? [member]
        : projects === 'dependencies'
          ? member.needs
          : chosenMembers(members, [projects].flat().map(String));
    return owners.map((owner) => [owner, String(target)]);
  });
}

/** `^build` is that of each dependency, `build` the member's own, and `other#build` or `other:build` that of another. */
function tasksNamed(entry: string, separator: string, member: Member, members: Member[]): MemberTask[] {
  if (entry.startsWith('^')) return member.needs.map((needed) => [needed, entry.slice(1)]);
  const [first = '', ...rest] = entry.split(separator);
  const owner = rest.length > 0 && members.find(({ names }) => names.includes(first));
  return [owner ? [owner, rest.join(separator)] : [member, entry]];
}
