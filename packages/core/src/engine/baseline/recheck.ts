// Runs a unit with no mutant, round after round, to tell a flaky test from a broken one and from a bad reset.
import type { Failure } from '@faultline/api';
import type { TrialWorker } from '../../workers/trial-worker.js';
import { POLICY } from '../policy.js';
import type { Observed, TrialRunner } from '../trial-runner.js';
import { NO_TEST, type Unit, type UnitFiles } from '../unit.js';
import { failuresIn, type IsQuarantined } from './failures.js';

/** Where a unit's unmutated runs take place. */
export interface Place {
  runner: TrialRunner;
  worker: TrialWorker;
  now(): number;
}

export interface Recheck {
  /** Each round is a run from nothing, and then those after a reset. */
  rounds: Observed[][];
  /** They both passed and failed in the same place of a round. */
  flaky: Failure[];
  /** They failed in every run from nothing. */
  broken?: Failure[];
  /** They always failed after a reset, and only then. */
  failingAfterReset?: Failure[];
}

interface Terms {
  resets: number;
  /** A round that has been seen already. It counts if no other worker ran beside it. */
  seen?: Observed[];
  isQuarantined?: IsQuarantined;
  /** How many rounds a test must fail to be called broken. */
  toBeBroken?: number;
}

export async function recheck({ runner, worker, now }: Place, unit: UnitFiles | Unit, terms: Terms): Promise<Recheck> {
  const {
    resets,
    seen,
    toBeBroken = POLICY.recheck.toBeBroken,
    isQuarantined = ({ id }): boolean => 'quarantined' in unit && unit.quarantined.has(id),
  } = terms;
  const { least, most, quickMs } = POLICY.recheck;
  const rounds = seen?.every(({ hadCompany }) => !hadCompany) ? [seen] : [];
  for (const start = now(); ;) {
    const round: Observed[] = [];
    // While a test fails from nothing, runs after a reset can wait.
    const places = rounds.length >= least && compare(rounds, isQuarantined).broken ? 0 : resets;
    for (let place = 0; place <= places && !round.at(-1)?.spent && !round.at(-1)?.exit; place++) {
      const start = place > 0 ? 'warm' : resets === 0 && 'coldReason' in unit && unit.coldReason ? 'cold' : 'fresh';
      round.push(await runner.runPlain(worker, unit, { start, isExclusive: true, detail: 'reach', trackInputs: true }));
    }
    rounds.push(round);
    const found = compare(rounds, isQuarantined);
    const isClear = found.flaky.length > 0 && !found.broken && !found.failingAfterReset;
    const isEnough = rounds.length >= (found.broken ? toBeBroken : least) && (isClear || now() - start > quickMs);
    if (isEnough || rounds.length >= (found.broken ? Math.max(most, toBeBroken) : most)) return found;
  }
}

function compare(rounds: Observed[][], isQuarantined: IsQuarantined): Recheck {
  const idOf = ({ test }: Failure): string => test?.id ?? NO_TEST;
  const [flaky, always] = [new Map<string, Failure>(), [] as Failure[][]];
  for (let place = 0; rounds.some((round) => round[place]); place++) {
    const runs = rounds.flatMap((round) => round[place] ?? []);
    const hasPassed =
      (id: string) =>
      (run: Observed): boolean =>
        id === NO_TEST
          ? failuresIn(run, isQuarantined).every(({ test }) => test)
          : run.tests.some((test) => test.id === id && test.status === 'passed');
    const failures = new Map(runs.flatMap((run) => failuresIn(run, isQuarantined)).map((one) => [idOf(one), one]));
    for (const [id, failure] of failures) if (runs.some(hasPassed(id))) flaky.set(id, failure);
    always[place] = [...failures.values()].filter((failure) => !runs.some(hasPassed(idOf(failure))));
  }
  const [broken, ...afterReset] = always.map((failures, place) =>
    failures.filter((one) => place === 0 || !flaky.has(idOf(one))),
  );
  return {
    rounds,
    flaky: [...flaky.values()],
    broken: broken?.length ? broken : undefined,
    failingAfterReset: afterReset.find(({ length }) => length > 0),
  };
}
