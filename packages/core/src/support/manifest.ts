// What a project's package.json and lockfile say about it.
import fs from 'node:fs';
import path from 'node:path';
import { readJson } from '@faultline/plugin-kit';
import { isPlainObject, type Values } from './json-schema.js';

export interface Manifest {
  scripts?: Record<string, string>;
  packageManager?: string;
  [field: string]: unknown;
}

export type PackageManager = 'npm' | 'pnpm' | 'yarn' | 'bun';

/** `folder` and every folder above it, nearest first. */
export function foldersUp(folder: string): string[] {
  const parent = path.dirname(folder);
  return parent === folder ? [folder] : [folder, ...foldersUp(parent)];
}

export async function readManifest(folder: string): Promise<Manifest> {
  return readSettings(path.join(folder, 'package.json'));
}

/** For a file that says what the tests are: it may be missing, but a damaged one is an error. */
export function readSettings(file: string): Values {
  const settings: unknown = fs.existsSync(file) ? readJson(file) : undefined;
  return isPlainObject(settings) ? settings : {};
}

export function dependenciesOf(manifest: Manifest): string[] {
  return ['dependencies', 'devDependencies', 'optionalDependencies'].flatMap((field) =>
    Object.keys(manifest[field] ?? {}),
  );
}

const LOCKFILES: Record<string, PackageManager> = {
  'pnpm-lock.yaml': 'pnpm',
  'yarn.lock': 'yarn',
  'bun.lock': 'bun',
  'bun.lockb': 'bun',
  'package-lock.json': 'npm',
  'pnpm-workspace.yaml': 'pnpm',
};

export async function packageManagerOf(root: string): Promise<PackageManager> {
  for (const folder of foldersUp(root)) {
    const { packageManager } = await readManifest(folder).catch((): Manifest => ({}));
    const declared = /^(npm|pnpm|yarn|bun)@/.exec(String(packageManager))?.[1] as PackageManager | undefined;
    const found = declared ?? Object.entries(LOCKFILES).find(([name]) => fs.existsSync(path.join(folder, name)))?.[1];
    if (found) return found;
  }
  return 'npm';
}

/** The command, word by word, that adds dev dependencies to the project. */
export async function installCommand(root: string, packages: string[], manager?: PackageManager): Promise<string[]> {
  manager ??= await packageManagerOf(root);
  const isPnpmRoot = fs.existsSync(path.join(root, 'pnpm-workspace.yaml'));
  const words = {
    npm: ['install', '--save-dev'],
    pnpm: ['add', '--save-dev', ...(isPnpmRoot ? ['--workspace-root'] : [])],
    yarn: ['add', '--dev'],
    bun: ['add', '--dev'],
  };
  return [manager, ...words[manager], ...packages];
}
