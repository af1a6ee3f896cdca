// A verdict in the form that is stored and sent, and the one test of whether such a verdict can still be believed.
import type { FaultlineOptions, MutantStatus, SurvivalCause } from '@faultline/api';
import { isCause } from '@faultline/plugin-kit/report';
import { isPlainObject } from '../support/json-schema.js';
import { causeOf } from './cause.js';
import type { Verdict } from './decide.js';
import type { Planned } from './plan.js';
import type { TrialRecord } from './trial.js';
import { type Facts, NO_TEST, type Unit } from './unit.js';
import { verdictReasonText } from './wording.js';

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
  /** For an undetected mutant. A test's id is as its runner gives it. */
  cause?: SurvivalCause;
}

const STATUSES = ['Killed', 'Survived', 'NoCoverage', 'Timeout', 'CompileError', 'RuntimeError'];

export function judgementOf(planned: Planned, verdict: Verdict, records: readonly TrialRecord[] = []): Judgement {
  const { mutant } = planned;
  const { status, reason, killers, testsRun, unit } = verdict;
  const inputs = new Set(records.flatMap((record) => record.inputs ?? []));
  return {
    mutantId: mutant.id,
    status,
    statusReason: reason && verdictReasonText(reason),
    killedBy: killers && [...killers],
    testsCompleted: testsRun,
    inputs: inputs.size > 0 ? [...inputs].sort() : undefined,
    detectedIn: unit?.files[0],
    cause: causeOf(planned, status),
  };
}

export function judgementWithoutTrial(
  planned: Planned,
  { ignoreStatic }: Pick<FaultlineOptions, 'ignoreStatic'>,
): Judgement | undefined {
  const { mutant, routes } = planned;
  if (mutant.ignoreReason !== undefined)
    return judgementOf(planned, { status: 'Ignored', reason: { kind: 'ignored', text: mutant.ignoreReason } });
  if (routes.length === 0) return judgementOf(planned, { status: 'NoCoverage' });
  const isOnlyStatic = routes.some(({ isStatic }) => isStatic) && routes.every(({ tests }) => tests.length === 0);
  return ignoreStatic && isOnlyStatic
    ? judgementOf(planned, { status: 'Ignored', reason: { kind: 'static' } })
    : undefined;
}

export function isJudgement(value: unknown): value is Judgement {
  if (!isPlainObject(value)) return false;
  const { mutantId, status, statusReason = '', killedBy = [], inputs = [], cause } = value;
  if (cause !== undefined && !isCause(cause)) return false;
  const isTexts = (list: unknown): boolean => Array.isArray(list) && list.every((item) => typeof item === 'string');
  return isTexts([mutantId, statusReason]) && STATUSES.includes(status as string) && [killedBy, inputs].every(isTexts);
}

/**
 * For a verdict from the journal, the incremental file or another machine: whether it is a verdict at all, and each
 * of its killers is still a test whose failure can be taken at its word.
 */
export function stillHolds(
  { status, killedBy, detectedIn }: Omit<Judgement, 'mutantId'>,
  { routes }: Planned,
  factsOf: (unit: Unit) => Facts,
): boolean {
  const isTrusted = (id: string): boolean =>
    routes.some(({ unit }) => {
      const isHere = id === NO_TEST ? unit.files[0] === (detectedIn ?? unit.files[0]) : unit.testsById.has(id);
      return isHere && !unit.quarantined.has(id) && !factsOf(unit).unsteady.has(id);
    });
  return status === 'Killed' ? (killedBy?.length ? killedBy : [NO_TEST]).every(isTrusted) : status !== 'RuntimeError';
}
