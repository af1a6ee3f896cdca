// Puts together what a run of `bun test` has left: the preload's events, the report's cases and the exit code.
import type { TrialRequest } from '@faultline/api';
import { relativeName } from '@faultline/plugin-kit';
import { Switchboard } from '@faultline/runtime/switchboard';
import { type LoggedResult, TrialLog } from '@faultline/runtime/trial-log';
import type { BunRun } from './bun-command.js';
import type { Case } from './junit.js';
import type { Event } from './protocol.js';

/** How the summary counts what was thrown outside any test. */
const STRAY_ERRORS = /^ *\d+ errors?$/m;

export function accountOf(request: TrialRequest, { events, cases, ending, output }: BunRun): LoggedResult {
  const board = new Switchboard();
  let now = 0;
  const log = new TrialLog(request, board, { now: () => now });
  const fileOf = (path: string): string => relativeName(request.folders.project, path);
  const marked = markedCases(cases, events, fileOf);
  const unreported = new Set(cases);
  const report = (test: Case): void => {
    unreported.delete(test);
    now += test.durationMs;
    if (test.isOutside && test.status === 'failed') log.failed(test.message ?? 'Something failed outside the tests.');
    // A namesake of a chosen test runs with it.
    else if (test.status === 'failed' || (request.tests?.includes(test.id) ?? true))
      log.testEnded(test, test.status, test.message ?? 'The test failed.');
  };

  let running: Case | undefined;
  let hasRunAway = false;
  for (const [kind, value] of events) {
    if (kind === 'reach') board.countReach(value);
    else if (kind === 'steps') board.addSteps(value);
    else if (kind === 'hit') board.hit = true;
    else if (kind === 'overrun') [board.overrun, hasRunAway] = [value, true];
    else if (kind === 'started' && (running = marked.get(fileOf(value))?.shift())) log.testStarted(running);
    else if (kind === 'ended' && running) report(running);
    // After a runaway, every site throws.
    if (kind === 'ended' && hasRunAway) break;
  }
  if (!hasRunAway) {
    for (const test of unreported) {
      if (test.status === 'passed') log.testStarted(test);
      report(test);
    }
  }
  const isExplained = !STRAY_ERRORS.test(output) && ending === 1 && log.result().failures.length > 0;
  if (ending !== 0 && !isExplained) log.failed(`bun test ended with ${ending}:\n${output.trim()}`);
  return log.result();
}

/**
 * By file, the cases that its marks stand for. Marks have no names, so a file is left out if its tests overlap or are
 * retried, and what they reach counts for all of it.
 */
function markedCases(cases: Case[], events: Event[], fileOf: (path: string) => string): Map<string, Case[]> {
  const marks = new Map<string, string>();
  for (const [kind, path] of events)
    if (kind === 'started' || kind === 'ended') marks.set(path, (marks.get(path) ?? '') + kind[0]);
  return new Map(
    [...marks].flatMap(([path, order]) => {
      const file = fileOf(path);
      const ran = cases.filter((test) => test.file === file && test.status !== 'skipped' && !test.isOutside);
      return order === 'se'.repeat(ran.length) ? [[file, ran]] : [];
    }),
  );
}
