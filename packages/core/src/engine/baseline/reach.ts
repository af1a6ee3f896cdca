// Which tests reach which sites.
import type { Reach } from '@faultline/api';
import type { InstrumentedFile } from '@faultline/instrumenter';
import type { TrialOutcome } from '../../workers/trial-worker.js';
import type { ColdReason } from '../reasons.js';
import type { BaselineTest, Route, Unit } from '../unit.js';

/** What a unit's unmutated runs have shown of its reach. */
export interface UnitReach {
  /** Of the whole unit. */
  runs: TrialOutcome[];
  /** By test file, its run by itself, if every file passes so. */
  runsApart?: ReadonlyMap<string, TrialOutcome>;
  /** The sites that are reached less often after a reset, with how often they still are. */
  faded?: ReadonlyMap<number, number>;
}

export class ReachIndex {
  readonly #routes = new Map<number, Route[]>();
  /** Holds just the sites that a mutant can be found by. */
  readonly #fileOf = new Map<number, InstrumentedFile>();
  /** For a site in a function, all the sites of that function. */
  readonly #neighbours = new Map<number, number[]>();

  constructor(files: readonly InstrumentedFile[]) {
    for (const file of files) {
      const sites = [file.loadSite, ...file.mutants.map((mutant) => mutant.switch?.site ?? mutant.nearSite)];
      for (const site of sites) if (site !== undefined) this.#fileOf.set(site, file);
      for (const ofFunction of file.functionSites ?? [])
        for (const site of ofFunction) this.#neighbours.set(site, ofFunction);
    }
  }

  routesTo(site: number | undefined): readonly Route[] {
    return this.#routes.get(site ?? -1) ?? [];
  }

  add(unit: Unit, { runs, runsApart, faded }: UnitReach): void {
    const testsBySite = this.#testsBySite(unit, runs);
    // A test that skips itself may, with a mutant, run on instead. Only a run of all tests shows that.
    const outside = new Set(runs.flatMap((run) => [...sitesOutsideTests(run)]));
    const coldReasons = this.#coldReasons(faded);
    const partsOf = runsApart && this.#partsFinder(testsBySite, runsApart);
    for (const site of new Set([...testsBySite.keys(), ...outside])) {
      if (!this.#fileOf.has(site)) continue;
      const route = {
        unit,
        tests: testsBySite.get(site) ?? [],
        isStatic: outside.has(site),
        parts: partsOf?.(site),
        coldReason: coldReasons.get(site),
      };
      if (this.#routes.has(site)) this.#routes.get(site)!.push(route);
      else this.#routes.set(site, [route]);
    }
  }

  #testsBySite(unit: Unit, runs: TrialOutcome[]): Map<number, BaselineTest[]> {
    const reaches = runs.map((run) => new Map(run.tests.map(({ id, reach }) => [id, reach])));
    // A large suite has millions of these pairs.
    const lists: (BaselineTest[] | undefined)[] = [];
    const bySite = new Map<number, BaselineTest[]>();
    for (const test of unit.tests.filter(({ id }) => !unit.quarantined.has(id))) {
      for (const reach of reaches.map((byId) => byId.get(test.id) ?? [])) {
        for (let at = 0; at < reach.length; at += 2) {
          const site = reach[at]!;
          const list = (lists[site] ??= bySite.set(site, []).get(site)!);
          if (list[list.length - 1] !== test) list.push(test);
        }
      }
    }
    return bySite;
  }

  /** A file's other functions may read what the mutant has spoilt, so every part that calls any of them counts. */
  #partsFinder(
    testsBySite: Map<number, BaselineTest[]>,
    runsApart: ReadonlyMap<string, TrialOutcome>,
  ): (site: number) => Set<string> | undefined {
    const [users, loaders] = [new Map<InstrumentedFile | undefined, Set<string>>(), new Map<number, Set<string>>()];
    const add = <Key>(map: Map<Key, Set<string>>, key: Key, part: string): unknown =>
      map.get(key)?.add(part) ?? map.set(key, new Set([part]));
    for (const [site, tests] of testsBySite) for (const { file } of tests) add(users, this.#fileOf.get(site), file);
    for (const [part, run] of runsApart) {
      for (const site of sitesOutsideTests(run)) add(loaders, site, part);
      for (const { reach } of run.tests) for (const site of sitesIn(reach)) add(users, this.#fileOf.get(site), part);
    }
    return (site) => {
      const calling = users.get(this.#fileOf.get(site));
      return loaders.has(site) ? new Set([...loaders.get(site)!, ...(calling ?? [])]) : calling;
    };
  }

  #coldReasons(faded: ReadonlyMap<number, number> = new Map()): Map<number, ColdReason> {
    const reasons = new Map<number, ColdReason>();
    // The code that decides whether to compute the result, and that stores it, runs every time, but never as at first.
    for (const site of faded.keys())
      for (const near of this.#neighbours.get(site) ?? [site]) reasons.set(near, { kind: 'runsOnce' });
    for (const [site, count] of faded) {
      const file = this.#fileOf.get(site);
      if (file?.loadSite !== site || count > 0) continue;
      for (const mutant of file.mutants)
        if (mutant.switch) reasons.set(mutant.switch.site, { kind: 'staysLoaded', file: file.name });
    }
    return reasons;
  }
}

/** How often a run reached each site. */
export function countsOf({ outsideReach, tests }: TrialOutcome): Map<number, number> {
  const counts = new Map<number, number>();
  for (const reach of [outsideReach, ...tests.map((test) => test.reach)]) {
    for (let at = 0; reach && at < reach.length; at += 2)
      counts.set(reach[at]!, (counts.get(reach[at]!) ?? 0) + reach[at + 1]!);
  }
  return counts;
}

function sitesOutsideTests({ outsideReach, tests }: TrialOutcome): number[] {
  const skipped = tests.filter(({ status }) => status === 'skipped');
  return [outsideReach, ...skipped.map(({ reach }) => reach)].flatMap((reach) => sitesIn(reach));
}

export function sitesIn(reach: Reach = []): number[] {
  return reach.filter((_, at) => at % 2 === 0);
}
