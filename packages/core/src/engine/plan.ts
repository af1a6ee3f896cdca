// Gives each mutant the units that reach it, likeliest killer first.
import path from 'node:path';
import type { FaultlineOptions } from '@faultline/api';
import type { InstrumentedFile, InstrumentedMutant } from '@faultline/instrumenter';
import type { Baseline } from './baseline/baseline.js';
import { infectionsIn } from './baseline/infection.js';
import { type ColdReason, isWrittenIn } from './reasons.js';
import { fullRun } from './selection.js';
import type { Route, Unit } from './unit.js';

export interface Planned {
  readonly mutant: InstrumentedMutant;
  readonly file: InstrumentedFile;
  /** Empty for a mutant that nothing reaches. */
  readonly routes: readonly Route[];
  /** For each route, a guess at how likely it is to kill. Only the ratios mean anything. */
  readonly odds: readonly number[];
}

/** `hidden` names the files that the tests run out of reach's sight. */
export function plan(
  files: readonly InstrumentedFile[],
  baseline: Baseline,
  hidden: ReadonlySet<string>,
  { coverageAnalysis }: Pick<FaultlineOptions, 'coverageAnalysis'>,
): Planned[] {
  const { units, reach } = baseline;
  const unseen = (unit: Unit, coldReason?: ColdReason): Route => ({
    unit,
    tests: [],
    isStatic: false,
    isUnseen: true,
    coldReason,
  });
  const plainUnits = units.filter(({ coldReason }) => isWrittenIn(coldReason));
  return files.flatMap((file) => {
    const sitesRun = countSitesRun(file, baseline);
    const infectionOf = infectionsIn(file);
    const loaders = new Set(reach.routesTo(file.loadSite).map(({ unit }) => unit));
    const reads = (unit: Unit): boolean => loaders.has(unit) || unit.inputs.includes(file.name);
    // Such a unit stopped early on instrumented code, so its reach is known only by the file.
    const byFile = plainUnits.filter(reads).map((unit) => unseen(unit));

    const routesOf = (mutant: InstrumentedMutant): Route[] => {
      if (hidden.has(file.name) || (!mutant.switch && file.loadSite === undefined))
        return units.map((unit) => unseen(unit, { kind: 'outOfSight' }));
      const reaching = reach.routesTo(mutant.switch?.site ?? mutant.nearSite ?? file.loadSite);
      const infected = (route: Route): Route => {
        const infection = coverageAnalysis === 'off' ? undefined : infectionOf(mutant, route.unit);
        return infection ? { ...route, infection } : route;
      };
      const routes = [...reaching.filter(({ unit }) => !plainUnits.includes(unit)).map(infected), ...byFile];
      const others =
        coverageAnalysis === 'off' ? units.filter((unit) => !routes.some((route) => route.unit === unit)) : [];
      // A switch that nothing reaches leaves the text as it was, for a test that reads it.
      const all = [
        ...routes,
        ...others.map((unit) => unseen(unit, routes.length === 0 && reads(unit) ? { kind: 'readAsText' } : undefined)),
      ];
      return mutant.switch ? all : all.map((route) => ({ ...route, coldReason: { kind: 'noSwitch' } }));
    };

    return file.mutants.map((mutant): Planned => {
      const ranked = routesOf(mutant)
        .map((route) => ({ route, odds: oddsOf(route, file, sitesRun) }))
        .sort(
          (a, b) =>
            b.odds / weightOf(b.route) - a.odds / weightOf(a.route) || (a.route.unit.name < b.route.unit.name ? -1 : 1),
        );
      return { mutant, file, routes: ranked.map(({ route }) => route), odds: ranked.map(({ odds }) => odds) };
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

function oddsOf(route: Route, file: InstrumentedFile, sitesRun: Map<Unit, number>): number {
  const { unit } = route;
  const { tests, isStatic } = route.infection ?? route;
  const isNamesake = stemOf(unit.name) === stemOf(file.name);
  const byTests = tests.length > 0 ? 1 + Math.log2(tests.length) : isStatic || !route.infection ? 0.5 : 0.01;
  return (isNamesake ? 4 : 1) * (0.05 + (sitesRun.get(unit) ?? 0)) * byTests;
}

/** Quick units all weigh the same, so that the order among them does not vary with the machine. */
function weightOf(route: Route): number {
  return Math.sqrt(Math.max(50, fullRun(route).costMs));
}

const stems = new Map<string, string>();

function stemOf(name: string): string {
  if (!stems.has(name)) {
    const [stem = ''] = path.posix.basename(name).split('.');
    stems.set(name, stem.replace(/^test[-_]|[-_]?(test|spec)s?$/i, '').toLowerCase());
  }
  return stems.get(name)!;
}
