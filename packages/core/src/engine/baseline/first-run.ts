// The first unmutated run of a unit, which must pass.
import type { Failure } from '@faultline/api';
import { relativeName } from '@faultline/plugin-kit';
import { NO_FACTS, withFlaky, withUnsteady } from '../facts.js';
import { POLICY } from '../policy.js';
import type { ColdReason } from '../reasons.js';
import type { Observed, PlainTerms } from '../trial-runner.js';
import { type Facts, NO_TEST, type UnitFiles } from '../unit.js';
import { describeFailure, failuresIn, type IsQuarantined } from './failures.js';
import { countsOf } from './reach.js';
import { type Place, recheck, type Recheck } from './recheck.js';

export interface FirstRun {
  /** The best run from nothing. */
  first: Observed;
  /** Others, whose reach counts too. */
  others: Observed[];
  facts: Facts;
  coldReason?: ColdReason;
  /** The worker's session is as `first` has left it. */
  isOpen: boolean;
}

interface Terms {
  coldReason: ColdReason | undefined;
  isQuarantined: IsQuarantined;
  /** The run is going to end anyway, since another unit has failed. */
  isHopeless(): boolean;
  /** Set for a unit that is likely to have nothing to do with these, the files to mutate. */
  mayNotUse?: ReadonlySet<string>;
}

/** Gives the failures if the unit's tests fail in a plain run too. */
export async function firstRun(place: Place, unit: UnitFiles, terms: Terms): Promise<FirstRun | Failure[]> {
  const { coldReason, isQuarantined } = terms;
  const run = (more: PlainTerms): Promise<Observed> =>
    place.runner.runPlain(place.worker, unit, { detail: 'reach', trackInputs: true, ...more });
  const passes = (outcome: Observed): boolean => failuresIn(outcome, isQuarantined).length === 0;

  if (terms.mayNotUse && !coldReason && place.worker.sessionFiles) {
    // No verdict will rest on a unit that runs none of the code, so it needs no process of its own.
    const warm = await run({ takesNoSteps: true, bail: true });
    const isUsed = (file: string): boolean => terms.mayNotUse!.has(relativeName(place.worker.folders.project, file));
    if (passes(warm) && !warm.overrun && countsOf(warm).size === 0 && !warm.inputs?.some(isUsed))
      return { first: warm, others: [], facts: NO_FACTS, isOpen: false };
  }
  const first = await run({ start: coldReason ? 'cold' : 'session', probes: true });
  const failures = failuresIn(first, isQuarantined);
  if (failures.length === 0) return { first, others: [], facts: NO_FACTS, coldReason, isOpen: true };
  if (terms.isHopeless() || first.overrun === 'cpu' || first.overrun === 'wall') return failures;
  if (await failsPlainly(place, unit, first, failures)) return failures;

  const found = await recheck(place, unit, { resets: 0, seen: [first], isQuarantined });
  const runs = found.rounds.flat();
  if (!found.broken) {
    const best = runs.find(passes) ?? runs.reduce((a, b) => (b.testsRun > a.testsRun ? b : a));
    return { first: best, others: runs, facts: factsAfter(NO_FACTS, unit, found, failures), coldReason, isOpen: false };
  }
  const cold = await run({ start: 'cold', isExclusive: true });
  const failure = describeFailure(found.broken[0]!);
  if (passes(cold))
    return {
      first: cold,
      others: [],
      facts: NO_FACTS,
      coldReason: coldReason ?? { kind: 'needsNodesLoader', failure },
      isOpen: false,
    };
  // Tests that read the source as text, or time it, can tell that it is instrumented.
  const plain = await run({ start: 'cold', isExclusive: true, plainSource: {} });
  if (!passes(plain)) return failuresIn(plain, isQuarantined);
  // The failed run still shows which files the unit reaches.
  const outsideReach = [cold.outsideReach ?? [], ...cold.tests.map(({ reach }) => reach ?? [])].flat();
  return {
    first: { ...plain, outsideReach },
    others: [],
    facts: NO_FACTS,
    coldReason: { kind: 'failsInstrumented' },
    isOpen: false,
  };
}

/** What a recheck has shown of failures that have not come again every time. */
export function factsAfter(facts: Facts, unit: UnitFiles, { flaky }: Recheck, failures: Failure[]): Facts {
  const known = withUnsteady(
    withFlaky(facts, unit, flaky),
    failures.map(({ test }) => test?.id ?? NO_TEST),
  );
  return flaky.length > 0 ? known : { ...known, collisions: POLICY.collisionsToRunAlone };
}

/** Whether the quickest of the failing tests keeps failing in the same way on the user's own sources. */
async function failsPlainly(
  { runner, worker }: Place,
  unit: UnitFiles,
  first: Observed,
  failures: Failure[],
): Promise<boolean> {
  const [quickest] = first.tests
    .filter(({ id }) => failures.some(({ test }) => test?.id === id))
    .sort((a, b) => a.durationMs - b.durationMs);
  const gist = ({ test, message }: Failure): string => `${test?.id} ${message.split('\n')[0]!.replace(/\d+/g, '')}`;
  const expected = gist(failures.find(({ test }) => test?.id === quickest?.id)!);
  const selection = quickest && { files: unit.files, tests: [quickest] };
  const { most, quickMs } = POLICY.recheck;
  const mostMs = Math.max(quickMs / 2, first.durationMs / 4);
  for (let [tries, spentMs] = [0, 0]; tries < most && spentMs < mostMs; tries++) {
    const plain = await runner.runPlain(worker, unit, { start: 'cold', isExclusive: true, plainSource: {}, selection });
    if (!failuresIn(plain).some((failure) => gist(failure) === expected)) return false;
    spentMs += plain.wallMs;
  }
  return true;
}
