// The evidence on one mutant, and the verdict that it adds up to.
import type { MutantStatus, Overrun } from '@faultline/api';
import type { Route } from '../baseline/reach.js';
import { NO_TEST, type Unit } from '../baseline/unit.js';
import type { Planned } from './plan.js';
import type { Selection } from './selection.js';

/** A verdict as plain JSON, in terms that hold in any run of the same files. */
export interface Judgement {
  mutantId: string;
  status: MutantStatus;
  statusReason?: string;
  /** Ids as runners give them. */
  killedBy?: string[];
  testsCompleted?: number;
  /** With `incremental`: files that its trials read and the baseline did not, relative to the project. */
  inputs?: string[];
  /** For a detected mutant: the first test file of the unit that detected it. */
  detectedIn?: string;
}

export interface Detection {
  status: 'Killed' | 'Timeout';
  reason: string;
  /** Test ids. The first is `NO_TEST` if the failure belongs to none. */
  killers: string[];
  testsRun: number;
  selection: Selection;
  /** It came from a warm trial, and counts only once a control has passed after it. */
  needsControl: boolean;
  wasRepeated: boolean;
  /** What made it a Timeout. */
  overrun?: Overrun;
  /** The killer failed in a trial where another test stalled. */
  isBesideStall?: boolean;
  /** If the step budget ran out: the time that it lasted. */
  runawayMs?: number;
  /** Its trial was warm and followed another mutant's, with no control between. */
  isExposed?: boolean;
  /** As in its `Run`. */
  turn?: number;
  /** The unit's, at the time. */
  epoch: number;
}

/** What one unit says of one mutant. */
export type Finding =
  | Detection
  | { status: 'Survived' | 'NoCoverage'; testsRun: number; reason?: string; isExposed?: boolean; turn?: number }
  | { status: 'RuntimeError' | 'CompileError'; reason: string };

export function isDetection(finding: Finding): finding is Detection {
  return 'killers' in finding;
}

/** Whether the tests waited for too long, and did not compute or allocate for too long. */
export function isWait(overrun: Overrun | undefined): boolean {
  return overrun === 'idle' || overrun === 'linger';
}

/** A kill is looked for until this many units have timed out. */
const MOST_TIMEOUTS = 5;

export class Case {
  /** Routes that have no finding yet, and those of them that a worker holds. */
  readonly open: Set<Route>;
  readonly held = new Set<Route>();
  /** Detections that wait for their control. */
  claims = 0;
  /** Goes up each time that a detection is lost with its session or its control fails. */
  setbacks = 0;
  /** Set once warm trials have proved unable to settle it. */
  coldReason: string | undefined;
  readonly inputs = new Set<string>();
  readonly #findings = new Map<Route, Finding>();

  /** With `wantsAllKillers`, a kill does not end the case. */
  constructor(
    readonly planned: Planned,
    readonly wantsAllKillers: boolean,
  ) {
    this.open = new Set(planned.routes);
  }

  get hasFindings(): boolean {
    return this.#findings.size > 0;
  }

  get isSettled(): boolean {
    if (this.open.size === 0) return true;
    let [isFirst, timeouts] = [true, 0];
    for (const finding of this.#findings.values()) {
      if (finding.status === 'CompileError' || (finding.status === 'Killed' && !this.wantsAllKillers)) return true;
      if (finding.status === 'Timeout' && (isLastWord(finding, isFirst) || ++timeouts === MOST_TIMEOUTS)) return true;
      isFirst = false;
    }
    return false;
  }

  /** A unit has timed out, so that the others can only turn that into a kill. */
  get hasTimedOut(): boolean {
    return [...this.#findings.values()].some(({ status }) => status === 'Timeout');
  }

  add(route: Route, finding: Finding): void {
    this.open.delete(route);
    this.#findings.set(route, finding);
  }

  get runawayMs(): number | undefined {
    const detections = [...this.#findings.values()].filter(isDetection);
    if (detections.some(({ status }) => status === 'Killed')) return undefined;
    const times = detections.flatMap(({ runawayMs }) => runawayMs ?? []);
    return times.length > 0 ? times.reduce((sum, ms) => sum + ms) : undefined;
  }

  /** Those that a kill or a survival rests on, if another mutant had run in their process. */
  get warmTrials(): WarmTrial[] {
    const { status } = this.judgement();
    if (!this.isSettled || (status !== 'Killed' && status !== 'Survived')) return [];
    return [...this.#findings].flatMap(([route, finding]) =>
      finding.status === status && 'turn' in finding && finding.turn !== undefined
        ? { subject: this, route, finding, turn: finding.turn }
        : [],
    );
  }

  /** Drops all findings, for cold trials to take their place. */
  startOver(coldReason: string): void {
    this.coldReason = coldReason;
    for (const route of this.#findings.keys()) this.open.add(route);
    this.#findings.clear();
  }

  /** Drops the findings in doubt: by default, those that what has been learnt since discredits. Returns whether there were any. */
  reopen(isInDoubt = isDiscredited): boolean {
    let hasDropped = false;
    for (const [route, finding] of this.#findings) {
      // A wait after the first Timeout was given little patience, and cannot stand by itself.
      const isShaky: boolean =
        isDetection(finding) && (isInDoubt(finding, route.unit) || (hasDropped && isWait(finding.overrun)));
      if (!isShaky && !(route.unit.isLeaky && 'isExposed' in finding && finding.isExposed)) continue;
      this.#findings.delete(route);
      this.open.add(route);
      hasDropped = true;
    }
    return hasDropped;
  }

  judgement(): Judgement {
    const findings = this.planned.routes.flatMap((route) => this.#findings.get(route) ?? []);
    const first = (status: MutantStatus): Finding | undefined => findings.find((finding) => finding.status === status);
    const decisive =
      first('CompileError') ??
      first('Killed') ??
      [...this.#findings.values()].find(({ status }) => status === 'Timeout') ??
      first('RuntimeError') ??
      first('Survived') ??
      findings[0];
    const kills = findings.filter(isDetection).filter(({ status }) => status === 'Killed');
    const killedBy = (this.wantsAllKillers ? kills : kills.slice(0, 1))
      .flatMap(({ killers }) => killers)
      .filter((id) => id !== NO_TEST);
    const route =
      decisive && isDetection(decisive)
        ? this.planned.routes.find((route) => this.#findings.get(route) === decisive)
        : undefined;
    return {
      mutantId: this.planned.mutant.id,
      status: decisive?.status ?? 'NoCoverage',
      statusReason: decisive?.reason ?? findings.find(({ status, reason }) => status === 'Survived' && reason)?.reason,
      killedBy: decisive?.status === 'Killed' ? killedBy : undefined,
      testsCompleted:
        decisive && findings.reduce((sum, finding) => sum + ('testsRun' in finding ? finding.testsRun : 0), 0),
      inputs: this.inputs.size > 0 ? [...this.inputs].sort() : undefined,
      detectedIn: route?.unit.files[0],
    };
  }
}

/**
 * A kill outranks a Timeout, or the order in which workers get to the units would decide between the two. A runaway in
 * the first unit need not wait for one, since that unit is tried alone. The other limits cost too much to reach again.
 */
function isLastWord({ overrun }: Detection, isFirstUnit: boolean): boolean {
  return !isWait(overrun) && (overrun !== 'steps' || isFirstUnit);
}

function isDiscredited({ epoch, killers, wasRepeated }: Detection, unit: Unit): boolean {
  return (
    epoch !== unit.epoch || killers.some((id) => unit.tolerated.has(id) || (unit.suspects.has(id) && !wasRepeated))
  );
}

/** One mutant in one unit. */
export interface Job {
  subject: Case;
  route: Route;
}

export interface WarmTrial extends Job {
  finding: Finding;
  turn: number;
}

/** Why this job cannot be warm. */
export function coldReasonOf({ subject, route }: Job): string | undefined {
  return route.unit.coldReason ?? subject.planned.writeInReason ?? route.coldReason ?? subject.coldReason;
}
