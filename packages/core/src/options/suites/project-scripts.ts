// The scripts of a project and of its workspace's packages, with Nx's targets as if they were scripts.
import fs from 'node:fs';
import path from 'node:path';
import { relativeName } from '@faultline/plugin-kit';
import { nycPreloadsIn, scriptsIn, shellLine, type Scripts } from '@faultline/plugin-kit/script';
import picomatch from 'picomatch';
import { dependenciesOf } from '../../support/manifest.js';
import { peekJson } from '../../support/peek.js';
import { workspaceMembers } from '../../support/workspace.js';
import { startsFramework } from '../detect-runner.js';

interface Target {
  executor?: string;
  command?: string;
  options?: { command?: string; commands?: (string | { command: string })[]; cwd?: string; [name: string]: unknown };
}

export function projectScripts(root: string): Scripts {
  const isNx = fs.existsSync(path.join(root, 'nx.json'));
  return {
    scriptsOf: (folder) => ({
      ...scriptsIn(path.join(root, folder)),
      ...(isNx && folder !== '.' && nxTargets(root, folder)),
    }),
    nycPreloadsOf: (folder) => nycPreloadsIn(path.join(root, folder)),
    membersOf: (folder, filters) => {
      const workspace = path.join(root, folder);
      return chosenMembers(workspace, filters).map((member) => relativeName(root, path.join(workspace, member)));
    },
    startsTests: startsFramework,
  };
}

/** Each comes after those that it depends on, as their builds must. */
function chosenMembers(root: string, filters: string[]): string[] {
  const members = workspaceMembers(root).map((folder) => {
    const manifest = peekJson(path.join(root, folder, 'package.json'));
    const name = String(
      peekJson(path.join(root, folder, 'project.json')).name ?? manifest.name ?? path.posix.basename(folder),
    );
    return { folder, name, needs: dependenciesOf(manifest) };
  });
  type Member = (typeof members)[number];
  const closure = (start: Member[], next: (member: Member) => Member[]): Member[] => {
    const found = new Set(start);
    for (const member of found) for (const other of next(member)) found.add(other);
    return [...found];
  };
  const needed = ({ needs }: Member): Member[] => members.filter(({ name }) => needs.includes(name));
  const needing = ({ name }: Member): Member[] => members.filter(({ needs }) => needs.includes(name));

  function matching(filter: string): Member[] {
    // A choice by git's history depends on the moment, so it stands for all.
    const glob = filter
      .replace(/^\.\.\.\^?|\^?\.\.\.$|\[.*\]/g, '')
      .replace(/^\{([^,]*)\}$/, '$1')
      .replace(/^\.\/|\/$/g, '');
    const isMatch = /^\**$/.test(glob) ? (): boolean => true : picomatch(glob);
    let found = members.filter(({ folder, name }) =>
      [name, name.replace(/^@.*\//, ''), folder, path.posix.dirname(folder)].some((one) => isMatch(one)),
    );
    if (filter.endsWith('...')) found = closure(found, needed);
    return filter.startsWith('...') ? closure(found, needing) : found;
  }
  const included = filters.filter((filter) => !filter.startsWith('!'));
  const excluded = filters.filter((filter) => filter.startsWith('!')).flatMap((filter) => matching(filter.slice(1)));
  const chosen = new Set(included.length > 0 ? included.flatMap(matching) : members);

  const [seen, ordered] = [new Set<Member>(), [] as Member[]];
  const visit = (member: Member): void => {
    if (seen.has(member)) return;
    seen.add(member);
    needed(member).forEach(visit);
    ordered.push(member);
  };
  members.forEach(visit);
  return ordered.filter((member) => chosen.has(member) && !excluded.includes(member)).map(({ folder }) => folder);
}

/** As lines that run in the project's folder. Nx itself starts an executor at the workspace's root. */
function nxTargets(root: string, folder: string): Record<string, string> {
  const { targets = {} } = peekJson(path.join(root, folder, 'project.json')) as { targets?: Record<string, Target> };
  const filled = (text: string): string =>
    text.replaceAll('{projectRoot}', folder).replace(/\{workspaceRoot\}\/?/g, '');
  const inFolder = (cwd: string, line: string): string =>
    `${shellLine(['cd', path.posix.relative(`/${folder}`, `/${filled(cwd)}`) || '.'])} && ${filled(line)}`;
  const lines = Object.entries(targets).flatMap(([name, { executor = '', command, options = {} }]) => {
    const config = options.jestConfig ?? options.configFile ?? options.config;
    const flags =
      typeof config === 'string' ? ['--config', path.posix.relative(`/${folder}`, `/${filled(config)}`)] : [];
    if (/\/jest:jest$/.test(executor))
      return [[name, inFolder('.', shellLine(['jest', '--config', filled(String(config ?? folder))]))]];
    if (/\/vite(st)?:test$/.test(executor)) return [[name, shellLine(['vitest', 'run', ...flags])]];
    const commands = [command ?? options.command ?? options.commands ?? []].flat();
    const line = commands.map((one) => (typeof one === 'string' ? one : one.command)).join(' && ');
    return line ? [[name, inFolder(options.cwd ?? '.', line)]] : [];
  });
  return { ...inferredTarget(path.join(root, folder)), ...Object.fromEntries(lines) };
}

/** Nx's plugins give a project with a framework's config a target, unless it has a script of that name. */
function inferredTarget(folder: string): Record<string, string> {
  if (scriptsIn(folder).test !== undefined || !fs.existsSync(folder)) return {};
  const names = fs.readdirSync(folder);
  if (names.some((name) => name.startsWith('jest.config.'))) return { test: 'jest' };
  return names.some((name) => name.startsWith('vitest.config.')) ? { test: 'vitest run' } : {};
}
