// The targets of an Nx project, from all the places that may define them.
import fs from 'node:fs';
import path from 'node:path';
import { scriptsIn, shellLine } from '@faultline/plugin-kit/script';
import { isPlainObject, override, type Values } from '../../support/json-schema.js';
import { readSettings } from '../../support/manifest.js';
import { peekText } from '../../support/peek.js';

interface Target {
  executor?: string;
  command?: string;
  dependsOn?: unknown;
  options?: { command?: string; commands?: (string | { command: string })[]; cwd?: string; [name: string]: unknown };
}

const objectOf = (value: unknown): Values => (isPlainObject(value) ? value : {});

export const usesNx = (root: string): boolean => fs.existsSync(path.join(root, 'nx.json'));

export function nxProjectIn(root: string, folder: string): Values {
  if (!usesNx(root)) return {};
  const read = (name: string): Values => readSettings(path.join(root, folder, name));
  return override(objectOf(read('package.json').nx), read('project.json'));
}

/** With the workspace's defaults for it. */
export function nxTarget(root: string, folder: string, name: string): Target {
  const own = objectOf(objectOf(nxProjectIn(root, folder).targets)[name]);
  const defaults = objectOf(readSettings(path.join(root, 'nx.json')).targetDefaults);
  return override(objectOf(defaults[String(own.executor)] ?? defaults[name]), own);
}

/** Its targets and its scripts, as lines that run in the project's folder. */
export function nxScripts(root: string, folder: string): Record<string, string> {
  const place = path.join(root, folder);
  const project = nxProjectIn(root, folder);
  const scripts = scriptsIn(place);
  const filled = (text: string): string =>
    text.replaceAll('{projectRoot}', folder).replace(/\{workspaceRoot\}\/?/g, '');
  const fromFolder = (name: string): string => path.posix.relative(`/${folder}`, `/${filled(name)}`) || '.';
  // Nx starts an executor at the workspace's root.
  const inFolder = (cwd: string, line: string): string => `${shellLine(['cd', fromFolder(cwd)])} && ${filled(line)}`;
  // A result from Nx's cache would be one with no mutant.
  const byNx = (name: string): string =>
    inFolder('.', `NX_DAEMON=false ${shellLine(['nx', 'run-many', '-t', name, '-p', folder, '--skip-nx-cache'])}`);

  function lineFor(name: string): string | undefined {
    const { executor = '', command, options = {} } = nxTarget(root, folder, name);
    const config = options.jestConfig ?? options.configFile ?? options.config;
    if (/\/jest:jest$/.test(executor))
      return inFolder('.', shellLine(['jest', '--config', filled(String(config ?? folder))]));
    if (/\/vite(st)?:test$/.test(executor))
      return shellLine(['vitest', 'run', ...(typeof config === 'string' ? ['--config', fromFolder(config)] : [])]);
    if (executor === 'nx:run-script') return scripts[String(options.script ?? name)];
    const commands = [command ?? options.command ?? options.commands ?? []].flat();
    const line = commands.map((one) => (typeof one === 'string' ? one : one.command)).join(' && ');
    if (line) return inFolder(options.cwd ?? '.', line);
    return executor && executor !== 'nx:noop' ? byNx(name) : undefined;
  }

  const lines = Object.keys(objectOf(project.targets)).map((name) => [name, lineFor(name)]);
  const test = inferredTest(place);
  const hasPlugins = [readSettings(path.join(root, 'nx.json')).plugins ?? []].flat().length > 0;
  return {
    // Only Nx knows whether its plugins give the project a build.
    ...(hasPlugins && { build: byNx('build') }),
    ...(test && { test }),
    ...scripts,
    ...Object.fromEntries(lines.filter(([, line]) => line)),
  };
}

/** Nx's plugins give a target to a project that has a framework's config. */
function inferredTest(folder: string): string | undefined {
  const names = fs.existsSync(folder) ? fs.readdirSync(folder) : [];
  if (names.some((name) => name.startsWith('jest.config.'))) return 'jest';
  const isForVitest = (name: string): boolean =>
    name.startsWith('vitest.config.') ||
    (name.startsWith('vite.config.') && /\btest\s*[:,}]/.test(peekText(path.join(folder, name))));
  return names.some(isForVitest) ? 'vitest run' : undefined;
}
