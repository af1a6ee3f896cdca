// Each report numbers its tests, so a verdict that moves to another needs that one's numbers.
import type { SurvivalCause, Verdict } from '@faultline/api';

type Rename = (testId: string) => string | undefined;

export function withTestId(cause: SurvivalCause | undefined, rename: Rename): SurvivalCause | undefined {
  return cause?.kind === 'assertion' && cause.testId !== undefined ? { ...cause, testId: rename(cause.testId) } : cause;
}

/** Tests that have no new id are left out. */
export function withTestIds<Mutant extends Verdict>(mutant: Mutant, rename: Rename): Mutant {
  const renamed = (ids?: string[]): string[] | undefined => ids?.flatMap((id) => rename(id) ?? []);
  const { coveredBy, killedBy, cause } = mutant;
  return { ...mutant, coveredBy: renamed(coveredBy), killedBy: renamed(killedBy), cause: withTestId(cause, rename) };
}
