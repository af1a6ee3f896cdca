// Units and routes made by hand, for tests of one rule at a time.
import { NO_FACTS } from '../src/engine/facts.js';

const MEASURE = { outsideSteps: 0, mostSteps: 0, durationMs: 10, loadMs: 0, idleMs: 0, coldMs: 100, openingMs: 100 };

export function unitOf(files, { tests: given = [], ...measure } = {}, more = {}) {
  const tests = given.map((test, position) => ({ id: `t${position}`, position, steps: 0, durationMs: 0, ...test }));
  const names = [files].flat();
  return {
    ...{ files: names, name: names.length === 1 && names[0] ? names[0] : 'the whole suite' },
    ...{ tests, testsById: new Map(tests.map((test) => [test.id, test])), quarantined: new Set() },
    ...{ measure: { ...MEASURE, testsRun: tests.length, ...measure }, inputs: [], facts: NO_FACTS, keptPackages: [] },
    ...more,
  };
}

export const routeOf = (unit, more) => ({ unit, tests: unit.tests, isStatic: false, ...more });
