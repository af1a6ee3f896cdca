// Finds the workspace that a project is a member of.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { relativeName } from '@faultline/plugin-kit';
import picomatch from 'picomatch';
import { globSync } from 'tinyglobby';
import { foldersUp } from './manifest.js';
import { peekJson, peekText } from './peek.js';

/** The project's own folder, if it is a member of none. */
export function workspaceRoot(project: string): string {
  return foldersUp(project).reduce((member, folder) => (hasMember(folder, member) ? folder : member));
}

/** The folders of a workspace's packages and of its Nx projects, relative to it and sorted. */
export function workspaceMembers(root: string): string[] {
  const globs = workspaceGlobs(root).map((glob) => `${glob}/${glob.startsWith('!') ? '**' : 'package.json'}`);
  if (fs.existsSync(path.join(root, 'nx.json'))) globs.push('*/**/project.json');
  const files =
    globs.length > 0 ? globSync(globs, { cwd: root, ignore: ['**/node_modules'], expandDirectories: false }) : [];
  return [...new Set(files.map((file) => path.posix.dirname(file)))].filter((folder) => folder !== '.').sort();
}

function hasMember(folder: string, member: string): boolean {
  const isNxProject = fs.existsSync(path.join(folder, 'nx.json')) && fs.existsSync(path.join(member, 'project.json'));
  const globs = workspaceGlobs(folder);
  const included = globs.filter((glob) => !glob.startsWith('!'));
  const ignore = globs.filter((glob) => glob.startsWith('!')).map((glob) => glob.slice(1));
  return isNxProject || (included.length > 0 && picomatch(included, { ignore })(relativeName(folder, member)));
}

/** The globs of a workspace's members, as npm, Yarn, Bun, pnpm and Lerna declare them. */
export function workspaceGlobs(folder: string): string[] {
  const { workspaces } = peekJson(path.join(folder, 'package.json'));
  const lerna = path.join(folder, 'lerna.json');
  const declared = [
    (workspaces as { packages?: unknown } | undefined)?.packages ?? workspaces ?? [],
    pnpmPackages(peekText(path.join(folder, 'pnpm-workspace.yaml'))),
  ].flat();
  const ofLerna = fs.existsSync(lerna) ? (peekJson(lerna).packages ?? (declared.length ? [] : 'packages/*')) : [];
  return [declared, ofLerna]
    .flat()
    .filter((glob): glob is string => typeof glob === 'string' && glob !== '')
    .map((glob) => glob.replace(/^(!?)\.\/(?=.)/, '$1').replace(/\/$/, ''));
}

function pnpmPackages(text: string): unknown {
  if (text === '') return [];
  // Most projects have no such file, and need not wait for the parser.
  const { parseDocument } = createRequire(import.meta.url)('yaml') as typeof import('yaml');
  return (parseDocument(text).toJS() as { packages?: unknown } | null)?.packages ?? [];
}
