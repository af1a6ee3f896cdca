// Finds the code whose result outlives a reset: a run from nothing keeps reaching it more often than a warm one.
import type { Observed } from '../trial-runner.js';
import { countsOf, sitesIn } from './reach.js';

/** Gives each such site with how often a warm run still reaches it, and the warm runs. */
export async function findFaded(
  first: Observed,
  second: Observed,
  runAgain: (start: 'warm' | 'fresh') => Promise<Observed>,
): Promise<{ faded: Map<number, number>; runs: Observed[] }> {
  const [before, warm] = [countsOf(first), countsOf(second)];
  const isFewer = (site: number, counts: Map<number, number>): boolean =>
    (warm.get(site) ?? 0) < (counts.get(site) ?? 0);
  let sites = [...before.keys()].filter((site) => isFewer(site, before));
  const lost = sites.length > 0 ? lostSites(first, second) : undefined;
  const showsState = (): boolean => sites.some((site) => lost!.has(site));
  if (!showsState()) return { faded: new Map(), runs: [second] };

  // A count that changes with every run says nothing about the reset.
  const third = await runAgain('warm');
  const last = countsOf(third);
  sites = sites.filter((site) => last.get(site) === warm.get(site));
  // Nor does one that is down to the very first run's slowness, in which one more timer may fire.
  const fresh = showsState() ? countsOf(await runAgain('fresh')) : warm;
  sites = sites.filter((site) => isFewer(site, fresh));
  return {
    faded: new Map(showsState() ? sites.map((site) => [site, warm.get(site) ?? 0]) : []),
    runs: [second, third],
  };
}

/**
 * The sites that a test has ceased to reach, or that are reached less often outside the tests. A test that goes
 * through all the same code, only less often, has been quicker: a component renders once less.
 */
function lostSites(first: Observed, second: Observed): Set<number> {
  const lost = new Set<number>();
  const [outside, outsideNow] = [first, second].map((run) => countsOf({ ...run, tests: [] }));
  for (const [site, count] of outside!) if ((outsideNow!.get(site) ?? 0) < count) lost.add(site);
  const reachNow = new Map(second.tests.map(({ id, reach }) => [id, reach]));
  for (const { id, reach } of first.tests) {
    const reached = new Set(sitesIn(reachNow.get(id)));
    for (const site of sitesIn(reach)) if (!reached.has(site)) lost.add(site);
  }
  return lost;
}
