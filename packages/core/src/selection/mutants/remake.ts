// Makes the mutants of some files again, to find those of an earlier run. No mutant source is asked.
import type { MutatorOptions, ProposedMutant } from '@faultline/api';
import { type InstrumentedFile, mutatorNames } from '@faultline/instrumenter';
import type { Source } from '../../project/sources/find-sources.js';
import type { Setup } from '../../setup.js';
import { instrumentAll, instrumentOptions } from './collect.js';

/** With no `level` it makes those of every level, since the earlier run may have had another. */
export async function remake(
  setup: Setup,
  sources: Source[],
  signal: AbortSignal,
  { level = 'advanced', proposed }: { level?: MutatorOptions['level']; proposed?: Map<string, ProposedMutant[]> } = {},
): Promise<InstrumentedFile[]> {
  const mutator = { ...setup.options.mutator, level };
  return instrumentAll(sources, { ...(await instrumentOptions(setup)), mutator }, signal, proposed);
}

/** The others came from a mutant source, such as a model. */
export function canBeRemade({ plugins }: Setup, mutatorName: string): boolean {
  return [...mutatorNames, ...plugins.names('Mutator')].includes(mutatorName);
}
