// Finds the mutants of files as they are now. It runs no test, asks no model and shares nothing with the work in hand.
import path from 'node:path';
import type { InstrumentedFile } from '@faultline/instrumenter';
import { findSources } from '../project/sources/find-sources.js';
import { statsOf } from '../project/tree.js';
import { collectMutants } from '../selection/mutants/collect.js';
import type { Setup } from '../setup.js';
import { Places } from './places.js';
import type { DiscoveredFile, Place } from './types.js';

/** `judged` are the files of the last trials, which hold what other sources of mutants have proposed. */
export async function discover(
  setup: Setup,
  given: readonly Place[] | undefined,
  judged: readonly InstrumentedFile[],
  signal: AbortSignal,
): Promise<DiscoveredFile[]> {
  const { root, mutantSources } = setup.options;
  const places = new Places(root, given);
  const all = await findSources(setup.options, setup.getLogger());
  const sources = all.sources.filter(({ name }) => places.hasFile(name));
  const builtIn = { ...setup, options: { ...setup.options, mutantSources: ['builtin'] } };
  const found = { sources, skipped: all.skipped.filter(({ file }) => places.hasFile(file)) };
  const { files, skipped } = await collectMutants(builtIn, signal, { found });

  const discovered = new Map<string, DiscoveredFile>();
  for (const { path: name } of places.named)
    if (!statsOf(path.resolve(root, name))?.isDirectory()) discovered.set(name, { name, content: '', mutants: [] });
  for (const { file: name, reason } of skipped)
    discovered.set(name, { name, content: '', mutants: [], skipped: reason });
  const hasOtherSources = mutantSources.some((name) => name !== 'builtin');
  for (const { name, content, mutants: own } of files) {
    const same = hasOtherSources ? judged.find((file) => file.name === name && file.content === content) : undefined;
    const mutants = (same?.mutants ?? (mutantSources.includes('builtin') ? own : []))
      .filter(places.hasMutant)
      .map(({ id, fileName, location, mutatorName, replacement, description, ignoreReason }) => ({
        ...{ id, fileName, location, mutatorName, replacement, description, ignoreReason },
      }));
    discovered.set(name, { name, content, mutants });
  }
  return [...discovered.values()];
}
