// Finds mutants by their ids, or by as much of an id's start as tells it from the others.
import type { Report } from '@faultline/api';
import { optionsError, SourceText } from '@faultline/plugin-kit';
import { mutantsOf, type ReportedMutant } from '@faultline/plugin-kit/report';
import type { Setup } from '../../setup.js';
import { oneLine } from '../../support/text.js';

export function pickById<One extends { id: string }>(mutants: readonly One[], id: string): One | undefined {
  const exact = mutants.find((mutant) => mutant.id === id);
  const matches = exact ? [exact] : mutants.filter((mutant) => mutant.id.startsWith(id));
  if (matches.length < 2) return matches[0];
  throw optionsError(
    `"${id}" starts the ids of ${matches.length} mutants, such as ${matches[0]!.id} and ${matches[1]!.id}. Give more of it.`,
  );
}

/** Each once. One that the report lacks is looked for in the sources, and is Pending. */
export async function findByIds(
  setup: Setup,
  report: Report,
  ids: readonly string[],
  signal: AbortSignal,
): Promise<ReportedMutant[]> {
  const reported = mutantsOf(report);
  const current = ids.every((id) => pickById(reported, id)) ? [] : await currentMutants(setup, signal);
  const found = ids.map((id) => {
    const mutant = pickById(reported, id) ?? pickById(current, id);
    if (mutant) return mutant;
    throw optionsError(`There is no mutant with the id "${oneLine(id)}". Run "faultline list" for the ids.`);
  });
  return [...new Set(found)];
}

async function currentMutants(setup: Setup, signal: AbortSignal): Promise<ReportedMutant[]> {
  const { files } = await (await import('./collect.js')).collectMutants(setup, signal);
  return files.flatMap(({ content, mutants }) => {
    const source = new SourceText(content);
    return mutants.map(({ id, fileName, location, mutatorName, replacement, description }) => ({
      ...{ id, fileName, location, mutatorName, replacement, description, source },
      status: 'Pending' as const,
    }));
  });
}
