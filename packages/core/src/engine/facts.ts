// What a run learns about a unit's tests. Facts only ever make a kill harder to prove, or a trial cheaper to run.
import type { Failure } from '@faultline/api';
import { POLICY } from './policy.js';
import { type Facts, NO_TEST, type UnitFiles } from './unit.js';

export const NO_FACTS: Facts = { unsteady: new Set(), flaky: new Map(), standsAlone: new Map(), collisions: 0 };

export function withUnsteady(facts: Facts, ids: readonly string[]): Facts {
  return ids.every((id) => facts.unsteady.has(id))
    ? facts
    : { ...facts, unsteady: new Set([...facts.unsteady, ...ids]) };
}

export function withFlaky(facts: Facts, unit: UnitFiles, failures: readonly Failure[]): Facts {
  const entries = failures.flatMap(({ test, message }) => {
    const { id = NO_TEST, file = unit.name, name = '(outside any test)' } = test ?? {};
    return facts.flaky.has(id) ? [] : [[id, { file, name, message }] as const];
  });
  if (entries.length === 0) return facts;
  return {
    ...withUnsteady(
      facts,
      entries.map(([id]) => id),
    ),
    flaky: new Map([...facts.flaky, ...entries]),
  };
}

export function withCheck(facts: Facts, id: string, standsAlone: boolean): Facts {
  return { ...facts, standsAlone: new Map(facts.standsAlone).set(id, standsAlone) };
}

export function failuresToKill({ flaky, unsteady }: Facts, id: string): number {
  return POLICY.failuresToKill[flaky.has(id) ? 'flaky' : unsteady.has(id) ? 'unsteady' : 'steady'];
}

export function runsAlone({ collisions }: Facts): boolean {
  return collisions >= POLICY.collisionsToRunAlone;
}
