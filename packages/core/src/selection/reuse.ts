// When a verdict that comes from another run or another machine can be believed.
import type { Unit } from '../engine/baseline/unit.js';
import { isPlainObject } from '../support/json-schema.js';
import type { Judgement } from '../engine/trials/case.js';
import type { Planned } from '../engine/trials/plan.js';

const STATUSES = ['Killed', 'Survived', 'NoCoverage', 'Timeout', 'CompileError', 'RuntimeError'];

export function isJudgement(value: unknown): value is Judgement {
  if (!isPlainObject(value)) return false;
  const { mutantId, status, statusReason = '', killedBy = [], inputs = [] } = value;
  const isTexts = (list: unknown): boolean => Array.isArray(list) && list.every((item) => typeof item === 'string');
  return isTexts([mutantId, statusReason]) && STATUSES.includes(status as string) && [killedBy, inputs].every(isTexts);
}

/** Goes up whenever something is learnt that may discredit a kill in this unit. */
export function doubtsIn({ epoch, isLeaky, suspects, tolerated, quarantined }: Unit): number {
  return epoch + Number(isLeaky) + suspects.size + tolerated.size - quarantined.size;
}

/** Whether it is a verdict at all, and each of its killers is still a test whose failure counts. */
export function stillHolds({ status, killedBy = [] }: Judgement, { routes }: Planned): boolean {
  const counts = (id: string): boolean =>
    routes.some(({ unit }) => unit.testsById.has(id) && !unit.tolerated.has(id) && !unit.suspects.has(id));
  return status !== 'RuntimeError' && killedBy.every(counts);
}
