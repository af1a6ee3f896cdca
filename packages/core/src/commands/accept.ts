// `faultline accept`: records equivalent and known mutants in faultline.accepted.json, and drops those that no longer apply.
import fs from 'node:fs';
import type { FaultlineConfig, Report } from '@faultline/api';
import { optionsError } from '@faultline/plugin-kit';
import { counted, entryText, mutantsOf, print, scoreSentence, tally } from '@faultline/plugin-kit/report';
import { ACCEPTED_FILE, acceptedPath } from '../project/own-files.js';
import { reportHead } from '../report/build.js';
import { readReport, reportPath } from '../report/read-report.js';
import { rewriteReport } from '../report/rewrite.js';
import { accept, type Acceptance } from '../selection/accepted/accept.js';
import { withAccepted } from '../selection/accepted/apply.js';
import { readAccepted, writeAccepted } from '../selection/accepted/file.js';
import { findGone } from '../selection/accepted/gone.js';
import { findByIds } from '../selection/mutants/by-id.js';
import { setUp, type Setup } from '../setup.js';
import { inTurn } from '../support/claims.js';

export interface AcceptOptions {
  ids: readonly string[];
  reason?: string;
  all?: boolean;
  prune?: boolean;
  signal: AbortSignal;
}

export async function acceptCommand(
  config: FaultlineConfig,
  given: AcceptOptions & { report?: string },
): Promise<void> {
  refuseMisuse(given);
  const setup = await setUp(config, 'report');
  try {
    const file = reportPath(setup.options, given.report);
    const needsReport = given.report !== undefined || given.all || given.prune || fs.existsSync(file);
    const { report, ...acceptance } = await recordAccepted(setup, needsReport ? readReport(file) : undefined, given);
    if (needsReport) await rewriteReport(setup, file, report);
    const score = needsReport ? [scoreSentence(report, tally(mutantsOf(report)))] : [];
    await print([...linesOf(acceptance, given), ...score]);
  } finally {
    await setup.dispose();
  }
}

/** Changes the accepted file, and gives the report as it is with the new entries. */
export async function recordAccepted(
  setup: Setup,
  last: Report | undefined,
  { ids, reason = '', all, prune, signal }: AcceptOptions,
): Promise<Acceptance & { report: Report }> {
  const { options } = setup;
  const report = last ?? { ...reportHead(options), files: {} };
  const request = {
    equivalent: { mutants: await findByIds(setup, report, ids, signal), reason },
    all,
    prune: prune ? { gone: await findGone(setup, readAccepted(options), report, signal) } : undefined,
  };
  const acceptance = await inTurn(acceptedPath(options), () => {
    const result = accept(readAccepted(options), report, request);
    if (result.entries.length > 0 || all || fs.existsSync(acceptedPath(options)))
      writeAccepted(options, result.entries);
    return result;
  });
  return { ...acceptance, report: await withAccepted(setup, report, acceptance.entries) };
}

function refuseMisuse({ ids, reason, all, prune }: AcceptOptions): void {
  if (ids.length > 0 && reason === undefined)
    throw optionsError('Say why no test can tell the mutant from the original: faultline accept <id...> --reason "…"');
  if (ids.length === 0 && reason !== undefined)
    throw optionsError('--reason needs the ids of the equivalent mutants. Those that --all records take no reason.');
  if (ids.length === 0 && !all && !prune)
    throw optionsError('Say what to accept: faultline accept <id...> --reason "…", or --all, or --prune.');
}

function linesOf({ entries, added, dropped }: Acceptance, { all, prune }: AcceptOptions): string[] {
  const equivalents = added.filter(({ reason }) => reason !== undefined);
  const equivalentCount = entries.filter(({ reason }) => reason !== undefined).length;
  return [
    ...dropped.detected.map((entry) => `Dropped, now killed: ${entryText(entry)}`),
    ...dropped.gone.map((entry) => `Dropped, gone: ${entryText(entry)}`),
    ...(prune && dropped.detected.length + dropped.gone.length === 0 ? ['No entry needs to be dropped.'] : []),
    ...equivalents.map((entry) => `Accepted: ${entryText(entry)}`),
    ...(all ? [`Recorded ${counted(added.length - equivalents.length, 'more undetected mutant')} as known.`] : []),
    `${ACCEPTED_FILE} holds ${entries.length - equivalentCount} known and ${counted(equivalentCount, 'equivalent mutant')}. Commit it.`,
  ];
}
