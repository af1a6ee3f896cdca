// Gives each mutant the units that reach it, likeliest killer first.
import path from 'node:path';
import type { InstrumentedFile, InstrumentedMutant } from '@faultline/instrumenter';
import type { Baseline } from '../baseline/baseline.js';
import type { Route } from '../baseline/reach.js';
import type { Unit } from '../baseline/unit.js';
import { fullRun } from './selection.js';

export interface Planned {
  mutant: InstrumentedMutant;
  file: InstrumentedFile;
  /** Empty for a mutant that nothing reaches. */
  routes: Route[];
  /** For each route, a guess at how likely it is to kill. Only the ratios mean anything. */
  odds: number[];
  /** Why it is tested by writing it into the source. */
  writeInReason?: string;
}

/** `hidden` names the files that the tests run out of reach's sight. */
export function plan(files: readonly InstrumentedFile[], baseline: Baseline, hidden: ReadonlySet<string>): Planned[] {
  const blind = (unit: Unit): Route => ({ unit, tests: [], isStatic: false });
  const everywhere = baseline.units.map(blind);
  const plainUnits = baseline.units.filter((unit) => unit.needsPlainSource);
  return files.flatMap((file) => {
    const sitesRun = countSitesRun(file, baseline);
    // Such a unit stopped early on instrumented code, so its reach is known only by the file.
    const readers = plainUnits.filter(
      (unit) =>
        unit.inputs.includes(file.name) || baseline.reach.routesTo(file.loadSite).some((route) => route.unit === unit),
    );
    return file.mutants.map((mutant): Planned => {
      const seen = baseline.reach
        .routesTo(mutant.switch?.site ?? mutant.nearSite ?? file.loadSite)
        .filter(({ unit }) => !unit.needsPlainSource);
      const isHidden = hidden.has(file.name) || (!mutant.switch && file.loadSite === undefined);
      const ranked = (isHidden ? everywhere : [...seen, ...readers.map(blind)])
        .map((route) => ({ route, odds: oddsOf(route, file, sitesRun) }))
        .sort(
          (a, b) =>
            b.odds / weightOf(b.route) - a.odds / weightOf(a.route) || (a.route.unit.name < b.route.unit.name ? -1 : 1),
        );
      const writeInReason = isHidden
        ? 'the tests run the code where no switch can be set'
        : mutant.switch
          ? undefined
          : 'the mutant cannot sit behind a switch';
      return {
        mutant,
        file,
        routes: ranked.map(({ route }) => route),
        odds: ranked.map(({ odds }) => odds),
        writeInReason,
      };
    });
  });
}

/** For each unit, the share of the file's mutants that its tests run. */
function countSitesRun(file: InstrumentedFile, { reach }: Baseline): Map<Unit, number> {
  const shares = new Map<Unit, number>();
  for (const mutant of file.mutants) {
    for (const { unit, tests } of reach.routesTo(mutant.switch?.site)) {
      if (tests.length > 0) shares.set(unit, (shares.get(unit) ?? 0) + 1 / file.mutants.length);
    }
  }
  return shares;
}

function oddsOf({ unit, tests }: Route, file: InstrumentedFile, sitesRun: Map<Unit, number>): number {
  const isNamesake = stemOf(unit.name) === stemOf(file.name);
  return (
    (isNamesake ? 4 : 1) * (0.05 + (sitesRun.get(unit) ?? 0)) * (tests.length > 0 ? 1 + Math.log2(tests.length) : 0.5)
  );
}

/** Quick units all weigh the same, so that the order among them does not vary with the machine. */
function weightOf(route: Route): number {
  return Math.sqrt(Math.max(50, fullRun(route).costMs));
}

function stemOf(name: string): string {
  return path.posix
    .basename(name)
    .split('.')[0]!
    .replace(/^test[-_]|[-_]?(test|spec)s?$/i, '')
    .toLowerCase();
}
