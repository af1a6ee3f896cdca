// Adds the packages that a config needs, with the project's own package manager.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { PluginKind } from '@faultline/api';
import { findProjectPackage, isInside, messageOf, optionsError } from '@faultline/plugin-kit';
import { shellLine } from '@faultline/plugin-kit/script';
import type { Values } from '../../support/json-schema.js';
import { dependenciesOf, foldersUp, installCommand, packageManagerOf, readManifest } from '../../support/manifest.js';
import { catalogueEntry } from '../../plugins/catalogue.js';
import type { Dialogue } from './dialogue.js';

const CORE_FOLDER = fileURLToPath(new URL('../../..', import.meta.url));
const KINDS: Record<string, PluginKind> = {
  testRunner: 'TestRunner',
  checkers: 'Checker',
  reporters: 'Reporter',
  mutantSources: 'MutantSource',
  executor: 'Executor',
};

export async function missingPackages(root: string, values: Values): Promise<string[]> {
  const needed = Object.entries(KINDS).flatMap(([option, kind]) =>
    [values[option] ?? []].flat().flatMap((name) => catalogueEntry(kind, String(name))?.package ?? []),
  );
  const withCore = dependenciesOf(await readManifest(CORE_FOLDER));
  return [...new Set(['@faultline/core', ...needed])].filter(
    (name) => !withCore.includes(name) && !findInstalled(root, name),
  );
}

/** Also beside this core, if the project has it within another package, as after an install from git. */
export function findInstalled(root: string, name: string): string | undefined {
  const isProjects = foldersUp(root).some((folder) => isInside(path.join(folder, 'node_modules'), CORE_FOLDER));
  return (findProjectPackage(root, name) ?? (isProjects ? findProjectPackage(CORE_FOLDER, name) : undefined))?.folder;
}

interface Installing {
  install: boolean;
  user: Dialogue;
  signal: AbortSignal;
}

export async function addPackages(
  root: string,
  packages: string[],
  { install, user, signal }: Installing,
): Promise<void> {
  const manager = await packageManagerOf(root);
  const sources = packages.map((name) => {
    const folder = folderInCheckout(name);
    return folder ? `${name}@${manager === 'yarn' || manager === 'pnpm' ? 'link' : 'file'}:${folder}` : name;
  });
  const words = await installCommand(root, sources);
  const command = shellLine(words);
  if (!install || !(await user.confirm(`Install ${packages.join(' and ')} with ${manager}?`, true))) {
    user.say(`Install what it needs with: ${command}`);
    return;
  }
  user.say(`Running: ${command}`);
  const failure = await new Promise<string | undefined>((resolve) => {
    const settings = { cwd: root, stdio: 'inherit', signal } as const;
    // On Windows a package manager is a batch file, which only a shell can start.
    const child =
      process.platform === 'win32'
        ? spawn(command, { ...settings, shell: true })
        : spawn(words[0]!, words.slice(1), settings);
    child.on('error', (error) => resolve(messageOf(error)));
    child.on('exit', (code) => resolve(code === 0 ? undefined : `exit code ${code}`));
  });
  if (failure)
    throw optionsError(
      `The config is written, but ${manager} failed (${failure}). Install what it needs with: ${command}`,
    );
}

/** Core that runs from a checkout needs the plugins of that checkout, whatever a registry has under their names. */
function folderInCheckout(name: string): string | undefined {
  const folder = path.join(CORE_FOLDER, '..', path.basename(name));
  return !CORE_FOLDER.split(path.sep).includes('node_modules') && fs.existsSync(folder) ? folder : undefined;
}
