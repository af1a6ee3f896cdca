// Asks MutantSource plugins for their mutants.
import type { MutantSourceContext, ProposedMutant } from '@faultline/api';
import type { InstrumentedFile } from '@faultline/instrumenter';
import { oneLine } from '../../support/text.js';
import type { Setup } from '../../setup.js';
import type { Source } from '../../project/sources/find-sources.js';
import type { Filter } from './collect.js';
import { encloses } from './locations.js';

interface Request {
  names: string[];
  sources: Source[];
  /** With the built-in mutants. */
  files: InstrumentedFile[];
  filters: Filter[];
  noteGap(sentence: string): void;
  signal: AbortSignal;
}

/** By file name. */
export async function proposeMutants(
  { plugins, getLogger }: Setup,
  { names, sources, files, filters, noteGap, signal }: Request,
): Promise<Map<string, ProposedMutant[]>> {
  const ranges = new Map(sources.map(({ name, ranges }) => [name, ranges]));
  const byName = new Map(files.filter(({ skipped }) => skipped === undefined).map((file) => [file.name, file]));
  const context: MutantSourceContext = {
    files: [...byName.values()].map(({ name, content }) => ({ name, content })),
    builtInMutants: files.flatMap(({ mutants }) => mutants),
    isWanted: (name, location) =>
      byName.get(name)?.ignoredRanges.every((range) => !encloses(range, location)) === true &&
      (ranges.get(name)?.some((range) => encloses(range, location)) ?? true) &&
      filters.every((filter) => filter(name, location)),
    noteGap,
    signal,
  };
  const proposed = new Map([...byName.keys()].map((name) => [name, [] as ProposedMutant[]]));
  for (const name of names) {
    const strays = new Set<string>();
    for (const mutant of await (await plugins.create('MutantSource', name)).propose(context)) {
      if (!proposed.get(mutant.fileName)?.push(mutant)) strays.add(mutant.fileName);
    }
    for (const file of strays)
      getLogger(name).warn('Left out the mutants of %s, which "mutate" does not include.', oneLine(file));
    signal.throwIfAborted();
  }
  return proposed;
}
