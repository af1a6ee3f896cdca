// Gives a report all that it says of the accepted mutants.
import type { AcceptedMutant, FaultlineOptions, Report } from '@faultline/api';
import { isUserError } from '@faultline/plugin-kit';
import { textAtMergeBase } from '../../project/git/changed-lines.js';
import { ACCEPTED_FILE } from '../../project/own-files.js';
import { withMutants } from '../../report/build.js';
import type { Setup } from '../../setup.js';
import { keyOf, parseAccepted } from './file.js';
import { findGone } from './gone.js';
import { markerOf, withoutMarks } from './marks.js';

/** What the report said of earlier entries is replaced. */
export async function withAccepted(setup: Setup, report: Report, entries: readonly AcceptedMutant[]): Promise<Report> {
  const marked = withMutants(withoutMarks(report), markerOf(entries));
  if (!report.faultline) return marked;
  const { interrupted, accepted: earlier } = report.faultline;
  const keys = new Set(entries.map(keyOf));
  const accepted = entries.length > 0 && {
    gone: interrupted ? [] : await findGone(setup, entries, report, new AbortController().signal),
    added: setup.options.since
      ? addedSince(setup.options, entries)
      : earlier?.added?.filter((one) => keys.has(keyOf(one))),
  };
  return { ...marked, faultline: { ...report.faultline, accepted: accepted || undefined } };
}

/** An entry that has gained a reason counts too, since its mutant leaves the score. */
function addedSince({ root, since }: FaultlineOptions, entries: readonly AcceptedMutant[]): AcceptedMutant[] {
  const before = new Map(entriesIn(textAtMergeBase(root, since!, ACCEPTED_FILE)).map((one) => [keyOf(one), one]));
  return entries.filter((entry) => {
    const old = before.get(keyOf(entry));
    return !old || (old.reason === undefined && entry.reason !== undefined);
  });
}

function entriesIn(text: string | undefined): AcceptedMutant[] {
  try {
    return text === undefined ? [] : parseAccepted(text, ACCEPTED_FILE);
  } catch (error) {
    // The change may be the one that mends the file.
    if (isUserError(error)) return [];
    throw error;
  }
}
