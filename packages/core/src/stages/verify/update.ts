// Puts a round's verdicts and tests into a report. A test that is still there keeps its id.
import type { FaultlineOptions, Report } from '@faultline/api';
import { byLocation, testFilesOf, withMutants } from '../../report/build.js';
import { withTestIds } from '../../report/test-ids.js';
import type { Round } from './judge-again.js';

type TestFiles = NonNullable<Report['testFiles']>;

export function withRound(options: FaultlineOptions, report: Report, round: Round): Report {
  const testFiles: TestFiles = { ...report.testFiles };
  let nextId = Object.values(testFiles)
    .flatMap(({ tests }) => tests)
    .reduce((next, { id }) => Math.max(next, Number(id) + 1 || 0), 0);
  const ids = new Map<string, string>();
  const seen = testFilesOf(options, round.tests);
  for (const name of round.testFiles) if (!Object.hasOwn(seen, name)) delete testFiles[name];
  for (const [name, { source, tests }] of Object.entries(seen)) {
    const unmatched = [...(testFiles[name]?.tests ?? [])];
    const renamed = tests.map((test) => {
      const at = unmatched.findIndex((old) => old.name === test.name);
      ids.set(test.id, at < 0 ? String(nextId++) : unmatched.splice(at, 1)[0]!.id);
      return { ...test, id: ids.get(test.id)! };
    });
    // A helper may also declare tests for files that did not run.
    testFiles[name] = { source, tests: round.testFiles.includes(name) ? renamed : [...renamed, ...unmatched] };
  }

  const files = { ...withTestFiles(report, testFiles).files };
  for (const name of new Set(round.results.map(({ fileName }) => fileName))) {
    const mutants = new Map(files[name]!.mutants.map((mutant) => [mutant.id, mutant]));
    for (const { fileName, ...result } of round.results)
      if (fileName === name)
        mutants.set(
          result.id,
          withTestIds(result, (id) => ids.get(id)),
        );
    files[name] = { ...files[name]!, mutants: [...mutants.values()].sort(byLocation) };
  }
  const isRetried = ({ file }: { file: string }): boolean => round.flakyTests.some((test) => test.file === file);
  const flakyTests = [...report.faultline!.flakyTests.filter((test) => !isRetried(test)), ...round.flakyTests];
  return { ...report, files, testFiles, faultline: { ...report.faultline!, flakyTests } };
}

/** The verdicts no longer name a test that is not among these. */
export function withTestFiles(report: Report, testFiles: TestFiles): Report {
  const ids = new Set(Object.values(testFiles).flatMap(({ tests }) => tests.map(({ id }) => id)));
  return { ...withMutants(report, (mutant) => withTestIds(mutant, (id) => (ids.has(id) ? id : undefined))), testFiles };
}
