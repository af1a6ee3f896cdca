// What a module's path says about it.
import path from 'node:path';
import { readFileSync, statSync } from '../plain-fs.js';

const NODE_MODULES = `${path.sep}node_modules${path.sep}`;

/** Changes whenever the file does. Nothing changes what is installed during a run. */
export function stampOf(file: string): string {
  if (isInstalledFile(file)) return '';
  const stats = statSync(file, { throwIfNoEntry: false });
  return `${stats?.ctimeMs} ${stats?.size}`;
}

/** Folders such as `.cache` hold what tools have made. */
export function isInstalledFile(file: string): boolean {
  const at = file.lastIndexOf(NODE_MODULES);
  return at >= 0 && file[at + NODE_MODULES.length] !== '.';
}

export interface Package {
  name: string;
  /** With a separator at its end. */
  folder: string;
}

export function packageOf(file: string): Package | undefined {
  if (!isInstalledFile(file)) return undefined;
  const start = file.lastIndexOf(NODE_MODULES) + NODE_MODULES.length;
  const parts = file.slice(start).split(path.sep, file[start] === '@' ? 2 : 1);
  return { name: parts.join('/'), folder: file.slice(0, start) + parts.join(path.sep) + path.sep };
}

export function manifestIn(folder: string): Record<string, unknown> | undefined {
  try {
    return JSON.parse(readFileSync(path.join(folder, 'package.json'), 'utf8')) as Record<string, unknown>;
  } catch {
    return undefined;
  }
}
