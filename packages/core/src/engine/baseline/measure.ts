// Makes a unit from its unmutated runs.
import { relativeName } from '@faultline/plugin-kit';
import type { Observed } from '../trial-runner.js';
import type { BaselineTest, Unit, UnitFiles } from '../unit.js';
import type { IsQuarantined } from './failures.js';

/** What a warm trial takes beyond its tests, for the messages and the reset. Anything longer was a wait for a processor. */
const MOST_OVERHEAD_MS = 5;

/** `runs` are all of the whole unit. The first started from nothing; the quickest gives the times that plans go by. */
export function measured(
  { name, files, suite }: UnitFiles,
  runs: Observed[],
  project: string,
  isQuarantined: IsQuarantined,
): Omit<Unit, 'facts' | 'keptPackages'> {
  const first = runs[0]!;
  const results = runs.map(
    (run) => new Map(run.tests.filter(({ status }) => status === 'passed').map((test) => [test.id, test])),
  );
  const tests = first.tests
    .filter(({ status }) => status !== 'skipped')
    .map((test, position): BaselineTest => {
      const all = [test, ...results.flatMap((byId) => byId.get(test.id) ?? [])];
      return {
        ...{ id: test.id, name: test.name, file: test.file, line: test.line, position },
        durationMs: Math.min(...all.map(({ durationMs }) => durationMs)),
        steps: Math.max(...all.map(({ steps }) => steps)),
        hasFixedSteps: all.every(({ steps }) => steps === test.steps),
      };
    });
  const whole = runs.filter(({ testsRun }) => testsRun === first.testsRun);
  const least = (of: (run: Observed) => number): number => Math.min(...whole.map(of));
  const most = (of: (run: Observed) => number): number => Math.max(...whole.map(of));
  const overheadMs = Math.min(
    MOST_OVERHEAD_MS,
    least(({ wallMs, durationMs }) => Math.max(0, wallMs - durationMs)),
  );
  const durationMs = least((run) => run.durationMs) + overheadMs;
  return {
    ...{ name, files, suite, tests },
    testsById: new Map(tests.map((test) => [test.id, test])),
    quarantined: new Set(tests.filter(isQuarantined).map(({ id }) => id)),
    inputs: [...new Set(first.inputs)].map((file) => relativeName(project, file)),
    textInputs: first.textInputs?.map((file) => relativeName(project, file)),
    measure: {
      testsRun: first.testsRun,
      outsideSteps: most(stepsOutsideTests),
      mostSteps: tests.reduce((highest, { steps }) => Math.max(highest, steps), 0),
      durationMs,
      loadMs: least((run) => run.loadMs) + overheadMs,
      idleMs: most((run) => run.idleMs),
      lingerMs: runs.some(({ overrun }) => overrun === 'linger') ? undefined : most((run) => run.lingerMs),
      coldMs: Math.max(first.durationMs, first.cpuMs) + Math.min(first.openMs, 1000),
      openingMs: Math.max(1, first.wallMs - durationMs),
    },
  };
}

/** Tests that run side by side count each other's steps, and so leave it open how many were outside them. */
function stepsOutsideTests({ steps, tests }: Observed): number {
  const outside = tests.reduce((rest, test) => rest - test.steps, steps);
  return outside < 0 ? steps : outside;
}
