// The report of the last whole run, without its sources, so that a run in which nothing has changed can give it again.
import type { Location, Report, RunDetails, SourceFile, TestInfo } from '@faultline/api';
import type { ReportedFile, ReportedMutant } from '../../report/build.js';
import { withTestId } from '../../report/test-ids.js';

/** For each test file, the places of some of its tests, as in `0-4,7`. */
type TestSet = Record<string, string>;

/** The `testId` of its cause is a place and a test file, as in `4:test/a.js`. */
interface StoredMutant extends Omit<ReportedMutant, 'location' | 'coveredBy' | 'killedBy'> {
  at: [number, number, number, number];
  coveredBy?: TestSet;
  killedBy?: TestSet;
}

export interface LastRun {
  /** Of the project, going by `inputs`. */
  digest: string;
  /** Whether the tests may read files unseen. */
  isOpaque: boolean;
  testFiles: string[];
  inputs: string[];
  /** The number of verdicts that took trials. */
  tried: number;
  tests: Record<string, { name: string; line?: number }[]>;
  mutants: Record<string, StoredMutant[]>;
  details: Pick<RunDetails, 'flakyTests' | 'skippedFiles' | 'notices' | 'coverage' | 'functions' | 'staticReach'>;
}

export type Observed = Pick<LastRun, 'isOpaque' | 'testFiles' | 'inputs'>;

export function pack(report: Report): Pick<LastRun, 'tests' | 'mutants' | 'details'> {
  const testFiles = Object.entries(report.testFiles ?? {});
  const places = new Map(testFiles.flatMap(([file, { tests }]) => tests.map(({ id }, at) => [id, { file, at }])));
  const setOf = (ids?: string[]): TestSet | undefined => {
    if (!ids) return undefined;
    const spans = new Map<string, [number, number][]>();
    for (const { file, at } of ids.flatMap((id) => places.get(id) ?? [])) {
      if (!spans.has(file)) spans.set(file, []);
      const last = spans.get(file)!.at(-1);
      if (last?.[1] === at - 1) last[1] = at;
      else spans.get(file)!.push([at, at]);
    }
    return Object.fromEntries([...spans].map(([file, list]) => [file, list.map(spanText).join()]));
  };
  const placeOf = (id: string): string | undefined =>
    places.has(id) ? `${places.get(id)!.at}:${places.get(id)!.file}` : undefined;
  const packMutant = ({
    id,
    location: { start, end },
    coveredBy,
    killedBy,
    ...rest
  }: ReportedMutant): StoredMutant => ({
    id,
    at: [start.line, start.column, end.line, end.column],
    ...rest,
    coveredBy: setOf(coveredBy),
    killedBy: setOf(killedBy),
    cause: withTestId(rest.cause, placeOf),
  });
  const { flakyTests, skippedFiles, notices, coverage, functions, staticReach } = report.faultline!;
  return {
    tests: Object.fromEntries(
      testFiles.map(([file, { tests }]) => [
        file,
        tests.map((test) => ({ name: test.name, line: test.location?.start.line })),
      ]),
    ),
    mutants: Object.fromEntries(
      Object.entries(report.files).map(([name, { mutants }]) => [name, mutants.map(packMutant)]),
    ),
    details: { flakyTests, skippedFiles, notices, coverage, functions, staticReach },
  };
}

export function unpack(last: LastRun, sources: readonly SourceFile[]): { files: ReportedFile[]; tests: TestInfo[] } {
  const tests: TestInfo[] = [];
  const firstIds = new Map<string, number>();
  for (const [file, list] of Object.entries(last.tests)) {
    firstIds.set(file, tests.length);
    for (const test of list) tests.push({ id: String(tests.length), file, ...test });
  }
  const idsOf = (set?: TestSet): string[] | undefined =>
    set &&
    Object.entries(set).flatMap(([file, spans]) =>
      spans.split(',').flatMap((span) => {
        const [from, to = from] = span.split('-').map((at) => firstIds.get(file)! + Number(at)) as [number, number?];
        return tests.slice(from, to + 1).map(({ id }) => id);
      }),
    );
  const idOf = (place: string): string => String(firstIds.get(place.slice(place.indexOf(':') + 1))! + parseInt(place));
  const unpackMutant = ({ at, coveredBy, killedBy, ...rest }: StoredMutant): ReportedMutant => ({
    ...rest,
    location: locationOf(at),
    coveredBy: idsOf(coveredBy),
    killedBy: idsOf(killedBy),
    cause: withTestId(rest.cause, idOf),
  });
  const files = sources.flatMap(({ name, content }) =>
    Object.hasOwn(last.mutants, name) ? { name, content, mutants: last.mutants[name]!.map(unpackMutant) } : [],
  );
  return { files, tests };
}

function spanText([from, to]: [number, number]): string {
  return from === to ? `${from}` : `${from}-${to}`;
}

function locationOf([line, column, endLine, endColumn]: StoredMutant['at']): Location {
  return { start: { line, column }, end: { line: endLine, column: endColumn } };
}
