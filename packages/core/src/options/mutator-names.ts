// A mistyped mutator's name would exclude nothing, in silence.
import type { FaultlineOptions } from '@faultline/api';
import { didYouMean } from '../support/suggest.js';

/** `added` are the names of Mutator plugins. Another source of mutants may use any name. */
export async function unknownMutatorWarnings(options: FaultlineOptions, added: readonly string[]): Promise<string[]> {
  const inRules = options.ignoreRules.flatMap((rule) => (typeof rule === 'string' ? [] : (rule.mutators ?? [])));
  const names = [...new Set([...options.mutator.excludedMutations, ...inRules])];
  if (!names.length || options.mutantSources.some((source) => source !== 'builtin')) return [];
  const known = [...(await import('@faultline/instrumenter')).mutatorNames, ...added];
  return names
    .filter((name) => !known.some((one) => one.toLowerCase() === name.toLowerCase()))
    .map((name) => `There is no mutator "${name}", so naming it excludes nothing.${didYouMean(name, known)}`);
}
