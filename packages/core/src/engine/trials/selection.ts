// The part of a unit that one trial runs.
import type { Route } from '../baseline/reach.js';
import type { BaselineTest, Unit } from '../baseline/unit.js';

export interface Selection {
  files: string[];
  /** Absent: all the tests of those files. */
  tests?: BaselineTest[];
  testsRun: number;
  /** Unmutated and warm. */
  costMs: number;
}

const sharedFiles = new WeakMap<Unit, string[]>();
const reachingTests = new WeakMap<Route, Selection>();
const fullRuns = new WeakMap<Route, Selection>();

export function wholeUnit({ files, measure }: Unit): Selection {
  return { files, testsRun: measure.testsRun, costMs: measure.durationMs + (measure.overheadMs ?? 0) };
}

/** What must pass for a mutant on this route to have survived the unit. */
export function fullRun(route: Route): Selection {
  const { unit } = route;
  if (!unit.isSeparable || (route.isStatic && !route.parts)) return wholeUnit(unit);
  if (!fullRuns.has(route)) {
    const names = new Set(route.parts);
    for (const { file } of route.tests) names.add(file);
    fullRuns.set(route, ofParts(unit, [...names]));
  }
  return fullRuns.get(route)!;
}

/** The full runs of these routes, all to one unit, as one. */
export function fullRunOfAll(routes: Route[]): Selection {
  const { unit } = routes[0]!;
  const all = routes.map(fullRun);
  return (
    all.find(({ files }) => files === unit.files) ?? ofParts(unit, [...new Set(all.flatMap(({ files }) => files))])
  );
}

/** The tests that reach the route's site. */
export function ofReach(route: Route): Selection {
  if (!reachingTests.has(route)) reachingTests.set(route, ofTests(route.unit, route.tests));
  return reachingTests.get(route)!;
}

export function ofParts(unit: Unit, names: string[]): Selection {
  return { ...ofTests(unit, testsIn(unit, names)), tests: undefined };
}

export function ofTests(unit: Unit, tests: BaselineTest[]): Selection {
  const testsMs = tests.reduce((sum, test) => sum + test.durationMs, 0);
  const { files, loadMs } = loading(unit, tests);
  return { files, tests, testsRun: tests.length, costMs: loadMs + testsMs + (unit.measure.overheadMs ?? 0) };
}

/** A test with those that come before it in its file. */
export function upTo(unit: Unit, last: BaselineTest): Selection {
  const tests = unit.parts?.get(last.file)?.tests ?? unit.tests;
  return ofTests(
    unit,
    tests.filter(({ position }) => position <= last.position),
  );
}

export function testsOf(unit: Unit, { files, tests }: Selection): BaselineTest[] {
  if (tests) return tests;
  return unit.parts && files !== unit.files ? testsIn(unit, files) : unit.tests;
}

/** `flatMap` takes many times as long. */
function testsIn({ parts }: Unit, files: string[]): BaselineTest[] {
  return ([] as BaselineTest[]).concat(...files.map((file) => parts!.get(file)?.tests ?? []));
}

function loading(unit: Unit, tests: BaselineTest[]): { files: string[]; loadMs: number } {
  const { parts, measure } = unit;
  if (!parts) return { files: unit.files, loadMs: measure.loadMs };
  const counts = new Map<string, number>();
  for (const { file } of tests) counts.set(file, (counts.get(file) ?? 0) + 1);
  let loadMs = 0;
  for (const [file, count] of counts) {
    const part = parts.get(file);
    if (part) loadMs += part.leastLoadMs + ((part.loadMs - part.leastLoadMs) * count) / part.tests.length;
  }
  return { files: inOrder(unit, [...counts.keys()]), loadMs: Math.min(loadMs, measure.loadMs) };
}

/** These parts with the files that have no tests, in the order of a plain run. */
function inOrder(unit: Unit, names: string[]): string[] {
  const parts = unit.parts!;
  if (!sharedFiles.has(unit))
    sharedFiles.set(
      unit,
      unit.files.filter((file) => !parts.has(file)),
    );
  const shared = sharedFiles.get(unit)!;
  const positionOf = (file: string): number => parts.get(file)?.position ?? unit.files.indexOf(file);
  return [...shared, ...names.filter((name) => parts.has(name))].sort((a, b) => positionOf(a) - positionOf(b));
}
