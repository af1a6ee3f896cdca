// Tells the reporters of a report that took no run, so that they see the events that they expect before it.
import type { MutantResult, Report } from '@faultline/api';
import type { Reporters } from './reporters.js';

export function replay(reporters: Reporters, report: Report): Report {
  const { files, testFiles = {} } = report;
  const tests = Object.entries(testFiles).flatMap(([file, { tests }]) =>
    tests.map(({ id, name, location }) => ({ id, name, file, line: location?.start.line, durationMs: 0 })),
  );
  const results = Object.entries(files).flatMap(([fileName, { mutants }]) =>
    mutants.map((mutant) => ({ ...mutant, fileName }) as MutantResult),
  );
  reporters.tell('onBaselineReady', { tests, durationMs: 0 });
  reporters.tell('onPlanReady', { mutants: results.map((mutant) => ({ mutant, expectedMs: 0 })) });
  for (const result of results) reporters.tell('onMutantTested', result);
  return report;
}
