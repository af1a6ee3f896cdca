// Judges some mutants of a report again, and gives that report brought up to date. It writes nothing in the project.
import type { Report } from '@faultline/api';
import { optionsError } from '@faultline/plugin-kit';
import { isUndetected, mutantsOf, type ReportedMutant } from '@faultline/plugin-kit/report';
import { Snapshot } from '../../project/inputs/snapshot.js';
import { languageOf } from '../../report/build.js';
import { withAccepted } from '../../selection/accepted/apply.js';
import { keyOf, readAccepted } from '../../selection/accepted/file.js';
import { withoutMarks } from '../../selection/accepted/marks.js';
import { findByIds } from '../../selection/mutants/by-id.js';
import type { Setup } from '../../setup.js';
import { followEdits } from './follow.js';
import { judgeAgain } from './judge-again.js';
import { TestChoice } from './test-choice.js';
import { withRound, withTestFiles } from './update.js';

export interface Verification {
  report: Report;
  /** For each mutant asked for: as the old report had it, and as the new one has it, unless it is gone. */
  outcomes: { before: ReportedMutant; after?: ReportedMutant }[];
}

/** With no `ids`, it judges all that `last` has as undetected. */
export async function verify(
  setup: Setup,
  last: Report,
  ids: readonly string[],
  signal: AbortSignal,
): Promise<Verification> {
  const { options } = setup;
  if (!last.faultline) throw optionsError('The report is another tool\'s. Run "faultline run" for one to verify.');
  const startedAt = new Date().toISOString();
  const entries = readAccepted(options);
  const asked = ids.length > 0 ? await findByIds(setup, last, ids, signal) : mutantsOf(last).filter(isUndetected);
  const { edited, idNow, ...followed } = await followEdits(setup, withoutMarks(last), signal);
  const isReported = ({ fileName, id }: ReportedMutant): boolean =>
    last.files[fileName]?.mutants.some((one) => one.id === id) ?? false;
  const keys = asked.map((one) =>
    keyOf({ file: one.fileName, id: (isReported(one) ? idNow(one.fileName, one.id) : one.id) ?? '' }),
  );
  const known = byKey(followed.report);
  const mutants = asked.flatMap((one, index) => known.get(keys[index]!) ?? (isReported(one) ? [] : one));

  const snapshot = new Snapshot(options);
  const tests = new TestChoice(setup, snapshot, last, edited);
  const rounds = await (mutants.length === 0
    ? []
    : judgeAgain(
        setup,
        {
          mutants,
          chooseTestFiles: (listed, sharedProcess) => tests.choose(mutants, listed, sharedProcess),
          needsCheck: ({ fileName, status }) =>
            edited.includes(fileName) || status === 'CompileError' || status === 'Pending',
        },
        signal,
      ));

  let report = await tests.withStaleMarks(followed.report);
  for (const { fileName, source } of mutants)
    report.files[fileName] ??= { language: languageOf(fileName), source: source.text, mutants: [] };
  for (const round of rounds) report = withRound(options, report, round);
  const present = Object.entries(report.testFiles ?? {}).filter(
    ([name, { source }]) => !source || snapshot.isFile(name),
  );
  report = withTestFiles(report, Object.fromEntries(present));
  report.faultline = { ...report.faultline!, startedAt, changedTestFiles: [...tests.changedSinceRun].sort() };
  report = await withAccepted(setup, report, entries);
  const after = byKey(report);
  return { report, outcomes: asked.map((before, index) => ({ before, after: after.get(keys[index]!) })) };
}

function byKey(report: Report): Map<string, ReportedMutant> {
  return new Map(mutantsOf(report).map((mutant) => [keyOf({ file: mutant.fileName, id: mutant.id }), mutant]));
}
