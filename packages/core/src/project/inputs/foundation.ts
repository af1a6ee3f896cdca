// What every verdict rests on, though no trial is seen to read it: options, settings, dependencies and versions.
import fs from 'node:fs';
import path from 'node:path';
import type { FaultlineOptions } from '@faultline/api';
import { relativeName } from '@faultline/plugin-kit';
import { isPlainObject } from '../../support/json-schema.js';
import { foldersUp } from '../../support/manifest.js';
import { optionGroups } from '../../options/schema.js';
import { planOf } from '../../options/suites/suite.js';
import { catalogue } from '../../plugins/catalogue.js';
import { peekJson } from '../../support/peek.js';
import { VERSION } from '../../support/version.js';
import { digestOf } from '../../support/digest.js';
import type { ImportGraph } from './imports.js';
import { isRunnerSettings, isSettings, LOCKFILES } from './kinds.js';
import type { Snapshot } from './snapshot.js';

/** These say where, when and how loudly mutants are tested, and never with what result. */
const IMMATERIAL = new Set([
  ...['Partial runs', 'Reports', 'General'].flatMap((group) => Object.keys(optionGroups[group]!)),
  ...['concurrency', 'cleanTempDir', 'executor', 'maxTestRunnerReuse', 'dryRunTimeoutMinutes', '$schema'],
  ...catalogue.flatMap(({ kind, options }) => (kind === 'Reporter' || kind === 'Executor' ? options : [])),
]);
/** These say which mutants there are. */
const CHOOSING = new Set([...Object.keys(optionGroups.Mutants!).filter((name) => name !== 'disableTypeChecks'), 'llm']);
const OWN_CONFIG = /(^|\/)\.?(faultline|stryker)\.conf(ig)?\.\w+$/;

/** Without `choosing`, only the options that bear on the verdict of a given mutant. The same in any checkout. */
export function optionsText(options: FaultlineOptions, { choosing }: { choosing: boolean }): string {
  const isMaterial = (name: string): boolean =>
    !IMMATERIAL.has(name) && !name.endsWith('Reporter') && (choosing || !CHOOSING.has(name));
  const material = Object.fromEntries(Object.entries(options).filter(([name]) => isMaterial(name)));
  return JSON.stringify(material, (_, value: unknown) => {
    if (typeof value === 'function' || value instanceof RegExp) return String(value).replaceAll('\r\n', '\n');
    if (typeof value === 'string') return value.replaceAll(options.root, '.');
    return isPlainObject(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  });
}

/** The files that options and settings name: set-up files, transformers, plugins, shared settings. */
export function setUpFiles(options: FaultlineOptions, snapshot: Snapshot, graph: ImportGraph): string[] {
  const { jest, mocha, babel, tap, nyc, scripts } = peekJson(path.join(snapshot.root, 'package.json'));
  const script = (scripts as Record<string, unknown> | undefined)?.[options.testScript || 'test'];
  const given = JSON.stringify([jest, mocha, babel, tap, nyc, script, options.plugins]);
  const named = graph.mentionedIn(`${given} ${optionsText(options, { choosing: false })}`);
  for (const { folder, step } of planOf(options).suites.filter(({ folder }) => folder !== '.')) {
    const own = peekJson(path.join(snapshot.root, folder, 'package.json'));
    named.push(...graph.mentionedIn(JSON.stringify([own.jest, own.mocha, own.babel, own.tap, step?.words]), folder));
  }
  const settings = new Set([...snapshot.names, ...named].filter(isSettings));
  for (const name of settings) {
    if (!isRunnerSettings(name) && !named.includes(name) && !/[tj]sconfig/.test(name)) continue;
    if (name.endsWith('package.json')) continue;
    const mentioned = graph.mentionedIn(snapshot.textOf(name), path.posix.dirname(name));
    // A tsconfig's "paths" and "files" are loaded only by what imports them.
    for (const file of /[tj]sconfig/.test(name) ? mentioned.filter((file) => file.endsWith('.json')) : mentioned) {
      named.push(file);
      if (isSettings(file)) settings.add(file);
    }
    named.push(name);
  }
  return [...new Set(named)];
}

/** `watched` holds the sources and test files, whose loading the trials show. */
export function foundationOf(
  options: FaultlineOptions,
  snapshot: Snapshot,
  graph: ImportGraph,
  watched: ReadonlySet<string>,
): string {
  const named = [...snapshot.names.filter(isSettings), ...setUpFiles(options, snapshot, graph)];
  const own = options.configFile && relativeName(options.root, options.configFile);
  const roots = named.filter((name) => !watched.has(name) && name !== own && !OWN_CONFIG.test(name));
  return digestOf([
    process.version,
    toolsOf(snapshot),
    optionsText(options, { choosing: false }),
    snapshot.digestOfAll(graph.closure(roots, watched)),
  ]);
}

/** Faultline's version, the lockfiles, and the installed versions of the direct dependencies, as a lockfile may lag. */
export function toolsOf(snapshot: Snapshot): unknown {
  const above = foldersUp(snapshot.root);
  const top = Math.max(
    above.indexOf(snapshot.workspace),
    above.findIndex((folder) => fs.existsSync(path.join(folder, '.git'))),
  );
  const folders = above.slice(0, top + 1);
  const names = folders.flatMap((folder) => {
    const { dependencies, devDependencies } = peekJson(path.join(folder, 'package.json'));
    return Object.keys({ ...(dependencies as object), ...(devDependencies as object) });
  });
  const versionOf = (name: string): unknown => {
    const manifests = above.map((folder) => path.join(folder, 'node_modules', name, 'package.json'));
    const manifest = manifests.find((file) => fs.existsSync(file));
    return manifest && peekJson(manifest).version;
  };
  const lockfiles = folders.flatMap((folder) =>
    LOCKFILES.map((name) => relativeName(snapshot.root, path.join(folder, name))),
  );
  return [VERSION, snapshot.digestOfAll(lockfiles), names.map(versionOf)];
}
