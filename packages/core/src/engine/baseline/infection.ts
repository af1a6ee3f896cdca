// What the probes of a unit's unmutated runs show of where each mutant would give another value.
import type { ProbeResult } from '@faultline/api';
import type { InstrumentedFile, InstrumentedMutant } from '@faultline/instrumenter';
import type { TrialOutcome } from '../../workers/trial-worker.js';
import { type Infection, NO_TEST, type Probed, type Unit } from '../unit.js';
import { countsOf } from './reach.js';

export function probesOf(runs: readonly TrialOutcome[]): Map<number, Probed> {
  const probed = runs.filter(({ probes }) => probes);
  const counts = probed.map(countsOf);
  const resultsByRun = probed.map(({ probes }) => new Map(probes!.map((result) => [result.id, result])));
  const found = new Map<number, Probed>();
  for (const { id, site, count, digest } of probed.flatMap(({ probes }) => probes!)) {
    if (found.has(id)) continue;
    const results = resultsByRun.map((byId) => byId.get(id));
    found.set(id, {
      results: results.filter((result) => result !== undefined),
      // A process or thread that the tests start evaluates no probes, and an error may come before one.
      isComplete: results.every((result, run) => result?.count === counts[run]!.get(site)),
      isSteady: results.length > 1 && results.every((result) => result?.count === count && result.digest === digest),
    });
  }
  return found;
}

export function seenOf({ probe }: InstrumentedMutant, unit: Unit): ProbeResult['mutants'] {
  return (probe && unit.probes?.get(probe.id)?.results.map(({ mutants }) => mutants[probe.index]!)) ?? [];
}

/** Gives the function that tells how a mutant of the file fares in a unit. */
export function infectionsIn(
  file: InstrumentedFile,
): (mutant: InstrumentedMutant, unit: Unit) => Infection | undefined {
  const functionOf = new Map(file.functionSites?.flatMap((sites) => sites.map((site) => [site, sites])));
  const unsteady = new Map<Unit, Set<number[] | undefined>>();
  /** A value that depends on time or chance proves nothing, and nor does one that is worked out beside it. */
  const isNearChance = (site: number, unit: Unit): boolean => {
    if (!unsteady.has(unit)) {
      const varying = file.mutants.filter(({ probe }) => probe && unit.probes!.get(probe.id)?.isSteady === false);
      unsteady.set(unit, new Set(varying.map((mutant) => functionOf.get(mutant.switch!.site))));
    }
    return unsteady.get(unit)!.has(functionOf.get(site));
  };

  return (mutant, unit) => {
    if (!mutant.probe || !unit.probes?.get(mutant.probe.id)?.isComplete) return undefined;
    const ids = new Set<string>();
    for (const { testIds } of seenOf(mutant, unit)) for (const id of testIds) ids.add(id);
    const tests = [...ids]
      .map((id) => unit.testsById.get(id)!)
      .filter((test) => test && !unit.quarantined.has(test.id));
    return {
      tests: tests.sort((a, b) => a.position - b.position),
      isStatic: ids.has(NO_TEST),
      isRuledOut: ids.size === 0 && mutant.probe.isExact && !isNearChance(mutant.switch!.site, unit),
    };
  };
}
