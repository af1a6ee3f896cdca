// Puts the accepted entries into verdicts. Accepted mutants are tested like any other, so that a kill is noticed.
import type { AcceptedMutant, MutantDetails, Report, Verdict } from '@faultline/api';
import { isUndetected } from '@faultline/plugin-kit/report';
import { withMutants } from '../../report/build.js';
import { keyOf } from './file.js';

type Judged = Verdict & MutantDetails & { id: string };

/** Gives a function that leaves a mutant as it is, unless it has an entry. */
export function markerOf(entries: readonly AcceptedMutant[]): <One extends Judged>(mutant: One, file: string) => One {
  const byKey = new Map(entries.map((entry) => [keyOf(entry), entry]));
  return (mutant, file) => {
    const entry = byKey.get(keyOf({ file, id: mutant.id }));
    if (!entry) return mutant;
    const plain = unmarked(mutant);
    if (entry.reason === undefined) return { ...plain, accepted: 'known' };
    if (!isUndetected(plain)) return { ...plain, accepted: 'equivalent' };
    const cause = plain.status === 'NoCoverage' ? { kind: 'unreached' } : plain.cause;
    return {
      ...plain,
      accepted: 'equivalent',
      status: 'Ignored',
      statusReason: entry.reason,
      cause: cause ?? { kind: 'assertion' },
    };
  };
}

/** The report as it would be with no entries. */
export function withoutMarks(report: Report): Report {
  return withMutants(report, unmarked);
}

/** Only a mutant that was undetected has a cause. */
function unmarked<One extends Judged>(mutant: One): One {
  const { accepted, status, cause } = mutant;
  if (!accepted) return mutant;
  if (status !== 'Ignored' || !cause) return { ...mutant, accepted: undefined };
  const before = cause.kind === 'unreached' ? 'NoCoverage' : 'Survived';
  return { ...mutant, accepted: undefined, status: before, statusReason: undefined };
}
