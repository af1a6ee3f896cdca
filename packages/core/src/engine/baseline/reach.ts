// Which tests reach which sites.
import type { Reach } from '@faultline/api';
import type { Outcome } from '../../workers/worker.js';
import type { BaselineTest, Unit } from './unit.js';

/** How one unit reaches one site. */
export interface Route {
  unit: Unit;
  /** In the order of the unit's run. */
  tests: BaselineTest[];
  /** Reached outside any test too: while a file loads, or in a hook that runs once. */
  isStatic: boolean;
  /** The unit's parts that reach it, in the whole run or alone. */
  parts?: Set<string>;
  /** Why a reset does not do for this site. */
  coldReason?: string;
}

export class ReachIndex {
  readonly #routes = new Map<number, Map<Unit, Route>>();

  /** Only `sites` are kept. */
  constructor(private readonly sites: ReadonlySet<number>) {}

  routesTo(site: number | undefined): Route[] {
    return [...(this.#routes.get(site ?? -1)?.values() ?? [])];
  }

  route(site: number, unit: Unit): Route | undefined {
    if (!this.sites.has(site)) return undefined;
    let routes = this.#routes.get(site);
    if (!routes) this.#routes.set(site, (routes = new Map()));
    let route = routes.get(unit);
    if (!route) routes.set(unit, (route = { unit, tests: [], isStatic: false }));
    return route;
  }

  /** Adds what a run of the whole unit reached. */
  add(unit: Unit, outcome: Outcome): void {
    // A test that skips itself may, with a mutant, run on instead. Only a run of all tests shows that.
    const skipped = outcome.tests.filter(({ status }) => status === 'skipped');
    for (const site of [outcome.outsideReach, ...skipped.map(({ reach }) => reach)].flatMap((reach) =>
      sitesIn(reach),
    )) {
      const route = this.route(site, unit);
      if (route) route.isStatic = true;
    }
    // A large suite has millions of these pairs.
    const lists: (BaselineTest[] | null | undefined)[] = [];
    for (const { id, reach = [] } of outcome.tests) {
      const test = unit.testsById.get(id);
      if (!test || unit.quarantined.has(id)) continue;
      for (let at = 0; at < reach.length; at += 2) {
        const site = reach[at]!;
        if (lists[site] === undefined) lists[site] = this.route(site, unit)?.tests ?? null;
        if (lists[site]) insert(lists[site], test);
      }
    }
  }

  /** Adds what one part reached when it ran alone, where it does for itself what earlier files did for it. */
  addPart(unit: Unit, file: string, outcome: Outcome): void {
    for (const site of countsOf(outcome).keys()) {
      const route = this.#routes.get(site)?.get(unit);
      if (route) (route.parts ??= new Set()).add(file);
    }
  }
}

/** How often a run reached each site. */
export function countsOf({ outsideReach, tests }: Outcome): Map<number, number> {
  const counts = new Map<number, number>();
  for (const reach of [outsideReach, ...tests.map((test) => test.reach)]) {
    for (let at = 0; reach && at < reach.length; at += 2)
      counts.set(reach[at]!, (counts.get(reach[at]!) ?? 0) + reach[at + 1]!);
  }
  return counts;
}

function sitesIn(reach: Reach = []): number[] {
  return reach.filter((_, at) => at % 2 === 0);
}

function insert(tests: BaselineTest[], test: BaselineTest): void {
  if (tests.length === 0 || tests[tests.length - 1]!.position < test.position) return void tests.push(test);
  let [low, high] = [0, tests.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (tests[middle]!.position < test.position) low = middle + 1;
    else high = middle;
  }
  if (tests[low] !== test) tests.splice(low, 0, test);
}
