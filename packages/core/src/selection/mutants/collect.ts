// From the options to the instrumented files: finds the sources, and asks every source of mutants.
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Location, ProposedMutant, SkippedFile, SourceFile } from '@faultline/api';
import { instrument, type InstrumentedFile, type InstrumentOptions } from '@faultline/instrumenter';
import { mayUse } from '../../options/shortcuts.js';
import { oneLine } from '../../support/text.js';
import type { Setup } from '../../setup.js';
import { findSources, type Source } from '../../project/sources/find-sources.js';
import { proposeMutants } from './propose.js';

/** Each file's sites start at a multiple of this, so that most edits leave the other files' text, and caches, alone. */
const SITE_BLOCK = 256;

export interface Collection {
  files: InstrumentedFile[];
  skipped: SkippedFile[];
  /** The same files and mutants, or those `among` them, with switches for only some. */
  instrumentAgain(maySwitch: (mutantId: string) => boolean, among?: SourceFile[]): Promise<InstrumentedFile[]>;
  /** What mutant sources say is missing. */
  gaps: string[];
}

export type Filter = (fileName: string, location: Location) => boolean;

export interface CollectSettings {
  /** The files to instrument. Absent: all that the options name. */
  found?: { sources: Source[]; skipped: SkippedFile[] };
  /** The number of the first site, where other files have those below it. */
  firstSite?: number;
  maySwitch?: InstrumentOptions['maySwitch'];
  /** Count statements, functions and branches too. */
  coverage?: boolean;
  /** Let trials tell which functions they enter. */
  outline?: boolean;
  /** Where a mutant source need propose anything. */
  isWanted?: Filter;
  /** Runs the tests on these files, which count coverage, for a mutant source that needs reach. */
  findReached?(files: InstrumentedFile[]): Promise<Filter>;
}

export async function collectMutants(
  setup: Setup,
  signal: AbortSignal,
  settings: CollectSettings = {},
): Promise<Collection> {
  const { options, plugins, getLogger } = setup;
  const log = getLogger('instrumenter');
  const { sources, skipped: unread } = settings.found ?? (await findSources(options, log));
  const skipped = [...unread];
  const gaps: string[] = [];
  const { firstSite, maySwitch, outline } = settings;
  const shared = { ...(await instrumentOptions(setup)), firstSite, maySwitch, outline };
  const names = options.mutantSources.filter((name) => name !== 'builtin');
  const needs = await Promise.all(names.map((name) => plugins.needs('MutantSource', name)));
  const findReached = needs.flat().includes('reach') ? settings.findReached : undefined;

  let used: InstrumentOptions = { ...shared, coverage: settings.coverage || Boolean(findReached) };
  let proposed: Map<string, ProposedMutant[]> | undefined;
  let files = await instrumentAll(sources, used, signal);
  if (names.length > 0) {
    const filters = [settings.isWanted, await findReached?.(files)].filter((filter) => filter !== undefined);
    const noteGap = (sentence: string): void => void gaps.push(sentence);
    proposed = await proposeMutants(setup, { names, sources, files, filters, noteGap, signal });
    used = { ...shared, builtIn: options.mutantSources.includes('builtin'), coverage: settings.coverage };
    files = await instrumentAll(sources, used, signal, proposed);
  }

  for (const { name, warnings, skipped: reason } of files) {
    for (const { message, location } of warnings) {
      log.warn(
        '%s',
        oneLine(`${name}${location ? `:${location.start.line}:${location.start.column}` : ''}: ${message}`),
      );
    }
    if (reason === undefined) continue;
    skipped.push({ file: name, reason });
    log.warn('%s', oneLine(`Skipped ${name}. ${reason}`));
  }
  const kept = files.filter((file) => file.skipped === undefined);
  const instrumentAgain: Collection['instrumentAgain'] = (maySwitch, among = kept) => {
    const names = new Set(among.map(({ name }) => name));
    return instrumentAll(
      sources.filter(({ name }) => names.has(name)),
      { ...used, maySwitch },
      signal,
      proposed,
    );
  };
  return { files: kept, skipped, gaps, instrumentAgain };
}

export function sitesTakenBy({ siteCount }: InstrumentedFile): number {
  return Math.ceil(siteCount / SITE_BLOCK) * SITE_BLOCK;
}

export async function instrumentOptions({ options, plugins }: Setup): Promise<InstrumentOptions> {
  const mutators = await Promise.all(
    plugins.names('Mutator').map(async (name) => [name, await plugins.create('Mutator', name)] as const),
  );
  const require = createRequire(path.join(options.root, 'package.json'));
  return {
    mutator: options.mutator,
    mutators: Object.fromEntries(mutators),
    ignorers: await Promise.all(options.ignorers.map((name) => plugins.create('Ignore', name))),
    ignoreRules: options.ignoreRules,
    probes: mayUse('infection', options),
    disableTypeChecks: options.disableTypeChecks !== false,
    loadModule: async (name) => import(pathToFileURL(require.resolve(name)).href),
  };
}

export async function instrumentAll(
  sources: Source[],
  options: InstrumentOptions,
  signal: AbortSignal,
  proposed?: Map<string, ProposedMutant[]>,
): Promise<InstrumentedFile[]> {
  const files: InstrumentedFile[] = [];
  let { firstSite = 0 } = options;
  for (const { name, content, ranges } of sources) {
    const file = await instrument({ name, content }, { ...options, firstSite, ranges, proposed: proposed?.get(name) });
    firstSite += sitesTakenBy(file);
    files.push(file);
    // Signals are delivered only between turns of the event loop.
    await new Promise(setImmediate);
    signal.throwIfAborted();
  }
  return files;
}
