// The files that an agent names, such as `src` or `src/a.js:10-20`.
import path from 'node:path';
import { optionsError } from '@faultline/plugin-kit';
import type { ReportedMutant } from '@faultline/plugin-kit/report';
import { Places } from '../../live/places.js';
import type { Place } from '../../live/types.js';
import { parsePattern } from '../../project/sources/patterns.js';
import { statsOf } from '../../project/tree.js';
import { oneLine } from '../../support/text.js';

/** A mistyped name is refused, since no survivors there would read as good news. */
export function namedPlaces(root: string, files: readonly string[]): Place[] {
  return files.map((text) => {
    const { glob, range, excludes } = parsePattern(text, root);
    const [place] = new Places(root, [{ path: glob, range }]).named;
    if (!excludes && statsOf(path.resolve(root, glob))) return place!;
    throw optionsError(`There is no ${oneLine(text)} in ${root}. Name a file or a folder, not a pattern.`);
  });
}

/** With no files, every mutant is. */
export function isInFiles(
  root: string,
  mutants: readonly ReportedMutant[],
  files: readonly string[] = [],
): (mutant: ReportedMutant) => boolean {
  const places = namedPlaces(root, files).map((place) => new Places(root, [place]));
  const missed = places.findIndex((place) => !mutants.some(({ fileName }) => place.hasFile(fileName)));
  if (missed >= 0) throw optionsError(`The last run has no mutant in ${oneLine(files[missed]!)}.`);
  return (mutant) => places.length === 0 || places.some((place) => place.hasMutant({ replacement: '', ...mutant }));
}
