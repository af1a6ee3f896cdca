// Finds the entries whose mutants the code no longer has. That a run left a mutant out proves nothing, so this looks.
import fs from 'node:fs';
import path from 'node:path';
import type { AcceptedMutant, Report } from '@faultline/api';
import { readText } from '@faultline/plugin-kit';
import { isPartial } from '@faultline/plugin-kit/report';
import { namedBy } from '../../project/sources/find-sources.js';
import type { Setup } from '../../setup.js';
import { isCodeIn } from './entry.js';
import { keyOf } from './file.js';

/** Only among the entries of the files that the report's run was about. */
export async function findGone(
  setup: Setup,
  entries: readonly AcceptedMutant[],
  report: Report,
  signal: AbortSignal,
): Promise<AcceptedMutant[]> {
  const { root } = setup.options;
  const held = new Set(
    Object.entries(report.files).flatMap(([file, { mutants }]) => mutants.map(({ id }) => keyOf({ file, id }))),
  );
  const isNamed = namedBy(report.faultline?.mutate, root);
  const isWithin = (file: string): boolean =>
    Object.hasOwn(report.files, file) || (!isPartial(report) && isNamed(file));
  const missing = entries.filter((entry) => !held.has(keyOf(entry)) && isWithin(entry.file));
  if (missing.length === 0) return [];

  const { canBeRemade, remake } = await import('../mutants/remake.js');
  const sources = [...new Set(missing.map(({ file }) => file))]
    .filter((name) => fs.statSync(path.resolve(root, name), { throwIfNoEntry: false })?.isFile())
    .map((name) => ({ name, content: readText(path.resolve(root, name)) }));
  const files = new Map((await remake(setup, sources, signal)).map((file) => [file.name, file]));
  return missing.filter((entry) => {
    const file = files.get(entry.file);
    if (!file) return true;
    if (file.skipped !== undefined) return false;
    if (entry.mutator !== undefined && !canBeRemade(setup, entry.mutator)) return !isCodeIn(file.content, entry);
    return !file.mutants.some(({ id }) => id === entry.id);
  });
}
