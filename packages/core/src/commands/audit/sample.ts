// Chooses the verdicts that an audit checks.
import { createHash } from 'node:crypto';
import type { MutantStatus } from '@faultline/api';
import { isUndetected } from '@faultline/plugin-kit/report';

/** The other verdicts say nothing about what the tests would do. */
const CHECKABLE: MutantStatus[] = ['Killed', 'Timeout', 'Survived', 'NoCoverage'];

export const isCheckable = ({ status }: { status: MutantStatus }): boolean => CHECKABLE.includes(status);

/** Half detected and half not, where there are enough of both: a wrong verdict of the rarer kind would be missed. */
export function sampleOf<Mutant extends { id: string; status: MutantStatus }>(
  mutants: readonly Mutant[],
  size: number,
  seed: number,
): Mutant[] {
  const ranks = new Map(mutants.map((one) => [one, createHash('sha1').update(`${seed} ${one.id}`).digest('hex')]));
  const shuffled = mutants.toSorted((a, b) => (ranks.get(a)! < ranks.get(b)! ? -1 : 1));
  const detected = shuffled.filter((mutant) => !isUndetected(mutant));
  const undetected = shuffled.filter(isUndetected).slice(0, Math.max(Math.ceil(size / 2), size - detected.length));
  const chosen = new Set([...undetected, ...detected].slice(0, size));
  return mutants.filter((mutant) => chosen.has(mutant));
}
