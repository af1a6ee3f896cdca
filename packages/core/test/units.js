// Units, routes and cases made by hand, for tests of one rule at a time.
import { Unit } from '../src/engine/baseline/unit.js';
import { Case } from '../src/engine/trials/case.js';

const MEASURE = { steps: 0, durationMs: 10, loadMs: 0, idleMs: 0, coldMs: 100, firstRunMs: 110 };

export function unitOf(files, { tests = [], ...measure } = {}) {
  const unit = new Unit([files].flat());
  unit.tests = tests.map((test, position) => ({ id: `t${position}`, position, steps: 0, durationMs: 0, ...test }));
  for (const test of unit.tests) unit.testsById.set(test.id, test);
  unit.measure = { ...MEASURE, testsRun: tests.length, ...measure };
  return unit;
}

export const routeOf = (unit, more) => ({ unit, tests: unit.tests, isStatic: false, ...more });

export function caseOf(id, units, { allKillers = false, odds = units.map(() => 1) } = {}) {
  return new Case({ mutant: { id }, routes: units.map((unit) => routeOf(unit)), odds }, allKillers);
}

/** A case of four units, the first of which have given these findings. */
export function heard(findings, settings) {
  const units = ['a', 'b', 'c', 'd'].map((name) => unitOf(name));
  const subject = caseOf('m', units, settings);
  for (const [index, finding] of findings.entries()) subject.add(subject.planned.routes[index], finding);
  return subject;
}

export const kill = (more) => ({ status: 'Killed', reason: 'no', killers: ['t0'], testsRun: 1, epoch: 0, ...more });
export const survival = (more) => ({ status: 'Survived', testsRun: 2, ...more });
