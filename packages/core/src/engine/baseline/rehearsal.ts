// Runs a unit again after a reset, to check that the reset leaves it as a new process would find it.
import type { Failure, FaultlineOptions } from '@faultline/api';
import { mayUse } from '../../options/shortcuts.js';
import { withFlaky } from '../facts.js';
import type { ColdReason } from '../reasons.js';
import type { Observed, PlainTerms } from '../trial-runner.js';
import type { Facts, Unit } from '../unit.js';
import { describeFailure, failuresIn } from './failures.js';
import { findFaded } from './faded.js';
import { factsAfter, type FirstRun } from './first-run.js';
import { type Place, recheck } from './recheck.js';

/** A package is worth keeping if it takes this long to evaluate, and more than all else in a trial. */
const SLOW_PACKAGE_MS = 100;

export interface Rehearsal {
  /** The warm runs that can be believed. */
  runs: Observed[];
  facts: Facts;
  coldReason?: ColdReason;
  keptPackages: string[];
  skippedMs?: number;
  /** The sites that are reached less often after a reset, with how often they still are. */
  faded: Map<number, number>;
}

export async function rehearse(
  place: Place,
  unit: Unit,
  firstRun: FirstRun,
  options: Pick<FaultlineOptions, 'keptPackages' | 'disableShortcuts'>,
): Promise<Rehearsal> {
  const named = options.keptPackages ?? [];
  const { runner, worker } = place;
  const failuresOf = (run: Observed): Failure[] => ownFailures(run, unit);
  const canKeep = async (names: string[]): Promise<string[]> =>
    names.length > 0 && failuresOf(await runAgain(place, unit, { keptPackages: names })).length === 0 ? names : [];
  const cold = (coldReason: ColdReason, keptPackages: string[] = []): Rehearsal => ({
    runs: [],
    facts,
    coldReason,
    keptPackages,
    faded: new Map(),
  });

  let { facts } = firstRun;
  let first = firstRun.isOpen ? firstRun.first : await runAgain(place, unit, { start: 'fresh' });
  if (first.needsCold) return cold({ kind: 'unlikePlainRun', cause: first.needsCold });
  if (first.spent && failuresOf(first).length === 0) return cold({ kind: 'leftover', what: first.leftover });
  const waits = await rehearseWaits(place, unit, first, mayUse('virtualTime', options));
  let { second } = waits;
  facts = withFlaky(facts, unit, waits.flaky);

  if (failuresOf(first).length + failuresOf(second).length > 0) {
    const found = await recheck(place, unit, { resets: 2, seen: [first, second] });
    const lasting = found.failingAfterReset ?? found.broken;
    const thrower = second.packageLoads?.find(({ name, hasThrown }) => hasThrown && !hasThrownIn(first, name));
    if (lasting && !thrower) return cold({ kind: 'failsAfterReset', failure: describeFailure(lasting[0]!) });
    if (lasting && thrower) {
      await runner.runPlain(worker, unit, { start: 'fresh' });
      return cold(
        { kind: 'evaluatesOnce', packageName: thrower.name },
        await canKeep([thrower.name, ...usedOf(named, first)]),
      );
    }
    facts = factsAfter(facts, unit, found, [...failuresOf(first), ...failuresOf(second)]);
    const clean = (place: number): Observed | undefined =>
      found.rounds.map((round) => round[place]).find((run) => run && failuresOf(run).length === 0);
    // With no clean pair of runs, there is nothing to compare.
    if (!clean(0) || !clean(1)) return { runs: found.rounds.flat(), facts, keptPackages: [], faded: new Map() };
    [first, second] = [clean(0)!, clean(1)!];
  }
  if (second.spent) return cold({ kind: 'leftover', what: second.leftover });
  if (second.testsRun !== first.testsRun)
    return cold({ kind: 'losesTests', before: first.testsRun, after: second.testsRun });

  const { faded, runs } = await findFaded(first, second, async (start) => {
    const run = await runAgain(place, unit, { start });
    return start === 'fresh' && failuresOf(run).length > 0 ? first : run;
  });
  const slow = (second.packageLoads ?? []).filter(
    ({ durationMs }) => durationMs > Math.max(SLOW_PACKAGE_MS, second.durationMs / 2),
  );
  const keptPackages = await canKeep([...new Set([...usedOf(named, first), ...slow.map(({ name }) => name)])]);
  return {
    runs,
    facts,
    keptPackages,
    faded,
    skippedMs: facts.unsteady.size === 0 ? waits.skippedMs : undefined,
  };
}

/** Gives the first warm run that stands for one with real waits, and the time skipped if the unit may skip its waits. */
async function rehearseWaits(
  place: Place,
  unit: Unit,
  first: Observed,
  maySkip: boolean,
): Promise<{ second: Observed; flaky: Failure[]; skippedMs?: number }> {
  const skipping = await runAgain(place, unit, { probes: true, skipsWaits: maySkip || undefined });
  const isClean = ownFailures(skipping, unit).length === 0 && !skipping.spent;
  const skippedMs = isClean ? skipping.skippedMs : undefined;
  if (!skipping.skippedMs || (isClean && takesSameSteps(skipping, first)))
    return { second: skipping, flaky: [], skippedMs };
  // A failure may be down to the skipped waits, or to chance. It must not be put down to the reset.
  const flaky = isClean ? [] : (await recheck(place, unit, { resets: 0 })).flaky;
  if (!isClean) await runAgain(place, unit, { start: 'fresh' });
  const second = await runAgain(place, unit, { probes: true });
  return { second, flaky, skippedMs: takesSameSteps(skipping, first, second) ? skippedMs : undefined };
}

function runAgain({ runner, worker }: Place, unit: Unit, terms?: PlainTerms): Promise<Observed> {
  return runner.runPlain(worker, unit, { detail: 'reach', ...terms });
}

function ownFailures(run: Observed, unit: Unit): Failure[] {
  return failuresIn(run, ({ id }) => unit.quarantined.has(id));
}

/** Whether each test has taken the steps that it took in `real`, unless another run with real waits differs there too. */
function takesSameSteps({ tests }: Observed, real: Observed, otherReal = real): boolean {
  const [steps, otherSteps] = [real, otherReal].map((run) => new Map(run.tests.map((test) => [test.id, test.steps])));
  return (
    tests.length === real.tests.length &&
    tests.every((test) => steps!.get(test.id) === test.steps || steps!.get(test.id) !== otherSteps!.get(test.id))
  );
}

function hasThrownIn({ packageLoads = [] }: Observed, name: string): boolean {
  return packageLoads.some((load) => load.name === name && load.hasThrown);
}

/** A named package may be loaded by another one, so it counts wherever the tests load any. */
function usedOf(named: readonly string[], { packageLoads = [] }: Observed): readonly string[] {
  return packageLoads.length > 0 ? named : [];
}
