// Frameworks and compilers come from the user's project, never from beside Faultline.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { optionsError } from './errors.js';

export interface ProjectPackage {
  /** The package's real folder. */
  folder: string;
  version: string;
  major: number;
  /** Resolves as the package itself would: its own files by `./path`, and its dependencies by name. */
  require: NodeJS.Require;
}

/** Looks where Node would from `root`, whatever the package's `exports` hide. */
export function findProjectPackage(root: string, name: string): ProjectPackage | undefined {
  const manifest = findManifest(root, name);
  if (!manifest) return undefined;
  const { version = '0.0.0' } = JSON.parse(fs.readFileSync(manifest, 'utf8')) as { version?: string };
  return { folder: path.dirname(manifest), version, major: parseInt(version), require: createRequire(manifest) };
}

export function requireProjectPackage(root: string, name: string): ProjectPackage {
  const found = findProjectPackage(root, name);
  if (found) return found;
  throw optionsError(`Cannot find ${name} in this project. Install it with: npm install --save-dev ${name}`);
}

function findManifest(root: string, name: string): string | undefined {
  for (let folder = root; ; folder = path.dirname(folder)) {
    const manifest = path.join(folder, 'node_modules', name, 'package.json');
    if (fs.existsSync(manifest)) return fs.realpathSync(manifest);
    if (folder === path.dirname(folder)) break;
  }
  try {
    // Yarn's Plug'n'Play has no node_modules.
    return process.versions.pnp
      ? createRequire(path.join(root, 'package.json')).resolve(`${name}/package.json`)
      : undefined;
  } catch {
    return undefined;
  }
}
