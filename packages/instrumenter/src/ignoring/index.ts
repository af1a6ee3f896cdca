// Gives each ignored mutant its reason: from a comment, `excludedMutations`, an Ignore plugin or a rule, in that order.
import { mutatorNames } from '../mutators/index.js';
import type { Mutation } from '../mutators/mutation.js';
import type { ParsedFile } from '../read.js';
import { byPlace, contains, type Span } from '../syntax/tree.js';
import type { InstrumentOptions } from '../types.js';
import { findDirectives } from './comments.js';
import { checkDirectives, disabledSpans, isAmong, reasonByComment } from './directives.js';

/** Sets `ignoreReason`, and gives the spans in which all mutants are ignored. */
export async function markIgnored(
  file: ParsedFile,
  mutations: readonly Mutation[],
  options: InstrumentOptions,
): Promise<Span[]> {
  const { mutator, mutators = {}, proposed = [], ignorers = [], ignoreRules = [] } = options;
  const directives = findDirectives(file);
  const zones = ignorers.length + ignoreRules.length > 0 ? (await import('./zones.js')).findZones(file, options) : [];

  for (const mutation of mutations) {
    const { mutatorName } = mutation;
    const isExcluded = isAmong(mutator?.excludedMutations ?? [], mutatorName);
    mutation.ignoreReason =
      reasonByComment(directives, mutation) ??
      (isExcluded ? `Ignored: "mutator.excludedMutations" names ${mutatorName}` : undefined) ??
      zones.find((zone) => contains(zone, mutation) && (!zone.mutators || isAmong(zone.mutators, mutatorName)))?.reason;
  }

  const names = [...mutatorNames, ...Object.keys(mutators), ...proposed.map(({ mutatorName }) => mutatorName)];
  if (options.builtIn !== false) checkDirectives(file, directives, mutations, [...new Set(names)]);
  return [...disabledSpans(directives), ...zones.filter((zone) => !zone.mutators)].sort(byPlace);
}
