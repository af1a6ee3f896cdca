// Why no test detected a mutant.
import type { MutantStatus, SurvivalCause } from '@faultline/api';
import type { Planned } from './plan.js';

export function causeOf({ routes }: Planned, status: MutantStatus): SurvivalCause | undefined {
  if (status === 'NoCoverage') return { kind: 'unreached' };
  if (status !== 'Survived') return undefined;
  return { kind: 'assertion', testId: routes.flatMap(({ tests }) => tests)[0]?.id };
}
