// Which of the planned mutants a front has asked for.
import { optionsError } from '@faultline/plugin-kit';
import type { Planned } from '../engine/plan.js';
import { Changes } from '../selection/since/changes.js';
import { oneLine } from '../support/text.js';
import type { OpenProject } from './open-project.js';
import { Places } from './places.js';
import type { Choice } from './types.js';

export type Chooser = (planned: readonly Planned[], testFiles: readonly string[]) => Planned[];

/** Refuses a bad choice at once, before any test has run. */
export function chooserFor({ options, snapshot, sources, files }: OpenProject, choice: Choice): Chooser {
  const places = choice.places && new Places(options.root, choice.places);
  const ids = choice.ids && new Set(choice.ids);
  const known = new Set(ids && files.flatMap(({ mutants }) => mutants.map(({ id }) => id)));
  const unknown = [...(ids ?? [])].filter((id) => !known.has(id));
  if (unknown.length > 0)
    throw optionsError(`No mutant has the id ${oneLine(unknown.join(', '), 200)}. Its code may have changed.`);
  const since = choice.since ?? options.since;
  const changes = since ? new Changes({ ...options, since }, snapshot, sources) : undefined;
  return (planned, testFiles) => {
    changes?.noteTestFiles(testFiles);
    const changed = changes?.take(planned.filter(({ mutant }) => changes.mayTake(mutant))) ?? planned;
    return changed.filter(
      ({ mutant }) =>
        (ids?.has(mutant.id) ?? true) && (places?.hasMutant(mutant) ?? true) && (choice.filter?.(mutant) ?? true),
    );
  };
}
