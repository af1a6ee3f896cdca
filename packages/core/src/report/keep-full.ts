// A run of a part writes its report where the last run's was. This keeps the fuller one beside it.
import fs from 'node:fs';
import path from 'node:path';
import type { Report } from '@faultline/api';
import { isUserError, writeFileAtomic } from '@faultline/plugin-kit';
import { counted, isPartial, plainLine } from '@faultline/plugin-kit/report';
import { reportsFolder } from '../project/own-files.js';
import type { Source } from '../project/sources/find-sources.js';
import type { Setup } from '../setup.js';
import { lastReportPath, readReport } from './read-report.js';

export const FULL_REPORT = 'mutation.full.json';

/** Call it before the reporters get `report`. `isNarrowed`: the run was told other files than the config names. */
export function keepFullReport(
  { options, getLogger }: Setup,
  report: Report,
  sources: readonly Source[],
  isNarrowed: boolean,
): void {
  const keptFile = path.join(reportsFolder(options), FULL_REPORT);
  const mayLose = isNarrowed || isPartial(report) || fs.existsSync(keptFile);
  if (!mayLose || !options.reporters.includes('json')) return;

  const whole = new Set(isPartial(report) ? [] : sources.flatMap(({ name, ranges }) => (ranges ? [] : name)));
  const judged = new Set(verdictsOf(report).map(({ id }) => id));
  const losesSome = (old: Report): boolean =>
    verdictsOf(old).some(
      ({ id, file }) => !judged.has(id) && !whole.has(file) && fs.existsSync(path.resolve(options.root, file)),
    );
  const [kept, last] = [keptFile, lastReportPath(options)].map(peekReport);
  const [fullest] = [last, kept]
    .filter((old) => old !== undefined && !isPartial(old) && losesSome(old))
    .sort((one, other) => verdictsOf(other!).length - verdictsOf(one!).length);
  if (!fullest) return fs.rmSync(keptFile, { force: true });
  if (fullest === last) writeFileAtomic(keptFile, JSON.stringify(last));
  getLogger().info(
    'This report holds only a part. The earlier one, of %s, is kept as %s.',
    counted(verdictsOf(fullest).length, 'mutant'),
    plainLine(path.relative('.', keptFile)),
  );
}

function verdictsOf({ files }: Report): { id: string; file: string }[] {
  return Object.entries(files).flatMap(([file, { mutants }]) =>
    mutants.flatMap(({ id, status }) => (status === 'Pending' ? [] : { id, file })),
  );
}

function peekReport(file: string): Report | undefined {
  try {
    // Such a file as /dev/stdout is not for reading.
    return fs.statSync(file, { throwIfNoEntry: false })?.isFile() ? readReport(file) : undefined;
  } catch (error) {
    if (isUserError(error)) return undefined;
    throw error;
  }
}
