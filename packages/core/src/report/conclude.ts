// The end of a run or a merge: the reporters get the report, and the gates judge it.
import type { FaultlineOptions, Report } from '@faultline/api';
import { counted, isPartial, isUndetected, mutantsOf, percent, plainLine, tally } from '@faultline/plugin-kit/report';
import { calculateMutationTestMetrics } from 'mutation-testing-metrics';
import { ACCEPTED_FILE } from '../project/own-files.js';
import type { Setup } from '../setup.js';
import type { Reporters } from './reporters.js';

const MOST_NAMED = 5;

export interface RunResult {
  report: Report;
  /** From 0 to 100; null when no mutant counts. */
  score: number | null;
  /** A sentence for each gate that failed. */
  gateFailures: string[];
  /** The run was cut short, and some mutants are Pending. */
  interrupted: boolean;
}

export async function conclude(
  { options, getLogger }: Setup,
  reporters: Reporters,
  report: Report,
): Promise<RunResult> {
  const trend = options.history ? await import('./trend/history.js') : undefined;
  const history = trend?.readHistory(options);
  if (report.faultline) report.faultline.history = history;
  const metrics = calculateMutationTestMetrics(report);
  const { mutationScore } = metrics.systemUnderTestMetrics.metrics;
  const score = Number.isNaN(mutationScore) ? null : mutationScore;
  const { interrupted = false, shard } = report.faultline ?? {};
  const failures = [...scoreGate(options, score), ...(await reporters.deliver(report, metrics))];
  // The score of a part says nothing of the project's.
  if (!isPartial(report)) {
    failures.push(...(trend?.dropGate(options, history!, score) ?? []));
    await trend?.addToHistory(options, tally(Object.values(report.files).flatMap(({ mutants }) => mutants)));
    if (options.badge) (await import('./trend/badge.js')).writeBadge(options, score);
  }
  // A shard's mutants are no fair sample, so the gates on scores are left to the merge.
  const gateFailures = interrupted ? [] : [...(shard ? [] : failures), ...newMutantsGate(options, report)];
  for (const failure of gateFailures) getLogger().error('%s', failure);
  return { report, score, gateFailures, interrupted };
}

function scoreGate({ thresholds }: FaultlineOptions, score: number | null): string[] {
  if (score === null || thresholds.break === null || score >= thresholds.break) return [];
  return [`The mutation score, ${percent(score)}, is below "thresholds.break", ${thresholds.break}%.`];
}

function newMutantsGate({ failOnNew }: FaultlineOptions, report: Report): string[] {
  const fresh = failOnNew ? mutantsOf(report).filter((mutant) => isUndetected(mutant) && !mutant.accepted) : [];
  if (fresh.length === 0) return [];
  const named = fresh
    .slice(0, MOST_NAMED)
    .map(({ id, fileName, location }) => `${id} (${fileName}:${location.start.line})`);
  const more = fresh.length > named.length ? ` and ${fresh.length - named.length} more` : '';
  const [are, them] = fresh.length === 1 ? ['is', 'it'] : ['are', 'them'];
  return [
    plainLine(
      `${counted(fresh.length, 'undetected mutant')} ${are} not in ${ACCEPTED_FILE}: ${named.join(', ')}${more}. Add a test, or record ${them} with "faultline accept".`,
    ),
  ];
}
