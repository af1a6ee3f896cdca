// The verdicts that need no trial.
import type { FaultlineOptions } from '@faultline/api';
import type { Judgement } from './case.js';
import type { Planned } from './plan.js';

export function verdictWithoutTrial(
  { mutant, routes }: Planned,
  { ignoreStatic }: FaultlineOptions,
): Judgement | undefined {
  const { id: mutantId, ignoreReason } = mutant;
  if (ignoreReason !== undefined) return { mutantId, status: 'Ignored', statusReason: ignoreReason };
  if (routes.length === 0) return { mutantId, status: 'NoCoverage' };
  if (ignoreStatic && routes.every(({ isStatic, tests }) => isStatic && tests.length === 0)) {
    return {
      mutantId,
      status: 'Ignored',
      statusReason: 'It is reached only outside any test, and "ignoreStatic" is on.',
    };
  }
  return undefined;
}
