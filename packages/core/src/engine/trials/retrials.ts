// A mutant can leave something in a dependency that only another mutant notices, so that every control passes.
// So trials of code that uses a dependency are done again in new processes, last first: no two meet in the same order.
import type { Unit } from '../baseline/unit.js';
import { Case, isDetection, type WarmTrial } from './case.js';
import { openingMs } from './docket.js';
import { fullRun } from './selection.js';
import type { Tally } from './tally.js';

/** They may take this long, plus a share of all trial time. The first session that they need is not counted. */
const FREE_RETRIALS_MS = 1000;
const RETRIAL_SHARE = 0.05;

export interface Retrial extends WarmTrial {
  /** The mutant in that one unit, with nothing known of it. */
  anew: Case;
}

export class Retrials {
  #spentMs: number | undefined;

  constructor(private readonly tally: Tally) {}

  /** As many as there is time for, the quickest by preference, in the order in which to do them. */
  choose(cases: readonly Case[]): Retrial[] {
    const trials = cases.flatMap((subject) => (subject.planned.mutant.isNearDependency ? subject.warmTrials : []));
    const mostMs = FREE_RETRIALS_MS + RETRIAL_SHARE * this.tally.totalMs;
    const opened = new Set<Unit>();
    const chosen: Retrial[] = [];
    for (const trial of trials.sort((a, b) => costOf(a) - costOf(b))) {
      const { subject, route } = trial;
      const isOpen = this.#spentMs === undefined || opened.has(route.unit);
      const spentMs = (this.#spentMs ?? 0) + costOf(trial) + (isOpen ? 0 : openingMs(route.unit));
      if (spentMs > mostMs) continue;
      this.#spentMs = spentMs;
      opened.add(route.unit);
      chosen.push({ ...trial, anew: new Case({ ...subject.planned, routes: [route], odds: [1] }, false) });
    }
    return chosen.sort((a, b) => b.turn - a.turn);
  }
}

/** Whether the mutant was detected in just one of the two orders. */
export function isContradiction({ finding, anew }: Retrial): boolean {
  const { status } = anew.judgement();
  return anew.isSettled && isDetection(finding) !== (status === 'Killed' || status === 'Timeout');
}

function costOf({ finding, route }: WarmTrial): number {
  return (isDetection(finding) ? finding.selection : fullRun(route)).costMs;
}
