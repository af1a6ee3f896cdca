// An edited file gets new sites. This says what a unit's unmutated runs would have reported with those.
import type { Reach } from '@faultline/api';
import type { InstrumentedFile, InstrumentedMutant } from '@faultline/instrumenter';
import type { Study } from '../engine/baseline/baseline.js';
import type { TrialOutcome } from '../workers/trial-worker.js';

/** New numbers by old ones: of the load site, the bodies, and the switches and probes in text that is as it was. */
export type Sites = ReadonlyMap<number, number>;

/** Nothing if the same text has other mutants now, as after an edit to a comment that ignores some. */
export function pairSites(before: InstrumentedFile, after: InstrumentedFile): Sites | undefined {
  if (!before.outline || before.outline.digest !== after.outline?.digest) return undefined;
  const sites = new Map<number, number>();
  const pair = (old: number | undefined, now: number | undefined): boolean => {
    if (old === undefined || now === undefined) return old === now;
    return now === (sites.get(old) ?? sites.set(old, now).get(old));
  };
  pair(before.loadSite, after.loadSite);
  const bodies = new Map(before.outline.bodies.map((body) => [body.name, body]));
  const same = new Set<string | undefined>([undefined]);
  for (const { name, site, digest } of after.outline.bodies) {
    if (bodies.has(name)) pair(bodies.get(name)!.site, site);
    if (bodies.get(name)?.digest === digest) same.add(name);
  }
  const [olds, news] = [before, after].map(({ mutants }) => mutants.filter(({ place }) => same.has(place?.body)));
  const isPair = (old: InstrumentedMutant, now: InstrumentedMutant): boolean =>
    traitsOf(old) === traitsOf(now) &&
    pair(old.switch?.site, now.switch?.site) &&
    pair(old.nearSite, now.nearSite) &&
    pair(old.probe?.id, now.probe?.id);
  return olds!.length === news!.length && olds!.every((old, at) => isPair(old, news![at]!)) ? sites : undefined;
}

/** The replacement may hold an edited function, which no probe looks into. */
function traitsOf({ place, mutatorName, replacement, switch: placed, probe }: InstrumentedMutant): string {
  const probed = probe && [probe.index, probe.operands, replacement];
  return JSON.stringify([place?.body, place?.offset, mutatorName, placed?.choice, probed]);
}

export function renumbered(study: Study, sites: Sites): Study {
  const siteOf = (site: number): number => sites.get(site) ?? site;
  const byNewSites = <Value>(map: ReadonlyMap<number, Value>): Map<number, Value> =>
    new Map([...map].map(([site, value]) => [siteOf(site), value]));
  const reachOf = (reach: Reach | undefined): Reach | undefined =>
    reach?.map((value, at) => (at % 2 === 0 ? siteOf(value) : value));
  const runOf = (run: TrialOutcome): TrialOutcome => ({
    ...run,
    outsideReach: reachOf(run.outsideReach),
    tests: run.tests.map((test) => ({ ...test, reach: reachOf(test.reach) })),
  });
  const { unit, counts, runs, runsApart, faded } = study;
  return {
    unit: { ...unit, probes: unit.probes && byNewSites(unit.probes) },
    counts: byNewSites(counts),
    runs: runs.map(runOf),
    runsApart: runsApart && new Map([...runsApart].map(([file, run]) => [file, runOf(run)])),
    faded: faded && byNewSites(faded),
  };
}
