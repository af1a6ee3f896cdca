// From the entries and a report to the entries that `faultline accept` leaves.
import type { AcceptedMutant, Report } from '@faultline/api';
import { optionsError } from '@faultline/plugin-kit';
import { isDetected, isUndetected, mutantsOf, type ReportedMutant } from '@faultline/plugin-kit/report';
import { entryOf } from './entry.js';
import { keyOf } from './file.js';
import { withoutMarks } from './marks.js';

export interface AcceptRequest {
  /** These are equivalent, for this reason. */
  equivalent?: { mutants: readonly ReportedMutant[]; reason: string };
  /** The report's undetected mutants become known. */
  all?: boolean;
  /** Drops the entries of detected mutants, and those that are gone. */
  prune?: { gone: readonly AcceptedMutant[] };
}

export interface Acceptance {
  entries: AcceptedMutant[];
  /** Those that are new, or have a new reason. */
  added: AcceptedMutant[];
  dropped: { detected: AcceptedMutant[]; gone: AcceptedMutant[] };
}

export function accept(before: readonly AcceptedMutant[], report: Report, request: AcceptRequest): Acceptance {
  const { equivalent, all, prune } = request;
  const entries = new Map(before.map((entry) => [keyOf(entry), entry]));
  const mutants = mutantsOf(withoutMarks(report));
  const keyOfMutant = ({ fileName, id }: ReportedMutant): string => keyOf({ file: fileName, id });
  const drop = (keys: string[]): AcceptedMutant[] => {
    const found = keys.flatMap((key) => entries.get(key) ?? []);
    for (const key of keys) entries.delete(key);
    return found;
  };
  const dropped = {
    detected: drop(prune ? mutants.filter((one) => isDetected(one) && !one.stale).map(keyOfMutant) : []),
    gone: drop(prune?.gone.map(keyOf) ?? []),
  };

  const wanted = [
    ...(equivalent?.mutants.map((mutant) => equivalentEntry(mutant, equivalent.reason)) ?? []),
    ...(all ? mutants.filter((one) => isUndetected(one) && !entries.has(keyOfMutant(one))) : []).map((one) =>
      entryOf(one),
    ),
  ];
  const added = wanted.filter((entry) => {
    const old = entries.get(keyOf(entry));
    const isNew = !old || (entry.reason !== undefined && entry.reason !== old.reason);
    if (isNew) entries.set(keyOf(entry), entry);
    return isNew;
  });
  return { entries: [...entries.values()], added, dropped };
}

function equivalentEntry(mutant: ReportedMutant, reason: string): AcceptedMutant {
  if (!reason.trim()) throw optionsError('The reason is empty. Say why no test can tell the mutant from the original.');
  if (isDetected(mutant))
    throw optionsError(
      `The tests detect mutant ${mutant.id}, so it is not equivalent. If that verdict is out of date, run "faultline verify ${mutant.id}".`,
    );
  return entryOf(mutant, reason.trim());
}
