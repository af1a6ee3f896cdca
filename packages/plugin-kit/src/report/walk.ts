// A report's mutants and tests as flat lists, and their counts.
import type { HistoryEntry, MutantStatus, Position, Report } from '@faultline/api';
import { SourceText } from '../source-text.js';

export type ReportedMutant = Report['files'][string]['mutants'][number] & { fileName: string; source: SourceText };

export interface ReportedTest {
  id: string;
  name: string;
  /** Empty where the runner does not tell. */
  fileName: string;
}

export type Tally = HistoryEntry['counts'] & {
  pending: number;
  /** From 0 to 100; null when no mutant counts. */
  score: number | null;
};

export function byPosition(one: Position, other: Position): number {
  return one.line - other.line || one.column - other.column;
}

/** In order of file name, then of place; an outer mutant comes before those within it. */
export function mutantsOf(report: Report): ReportedMutant[] {
  return Object.keys(report.files)
    .sort()
    .flatMap((fileName) => {
      const file = report.files[fileName]!;
      const source = new SourceText(file.source);
      return file.mutants
        .map((mutant) => ({ ...mutant, fileName, source }))
        .sort(({ location: a }, { location: b }) => byPosition(a.start, b.start) || byPosition(b.end, a.end));
    });
}

/** By id. */
export function testsOf(report: Report): Map<string, ReportedTest> {
  return new Map(
    Object.entries(report.testFiles ?? {}).flatMap(([fileName, { tests }]) =>
      tests.map(({ id, name }) => [id, { id, name, fileName }] as const),
    ),
  );
}

export function isUndetected({ status }: { status: MutantStatus }): boolean {
  return status === 'Survived' || status === 'NoCoverage';
}

export function isDetected({ status }: { status: MutantStatus }): boolean {
  return status === 'Killed' || status === 'Timeout';
}

/** Whether the report holds verdicts for only some of the project's mutants. */
export function isPartial({ faultline }: Report): boolean {
  return Boolean(faultline?.interrupted || faultline?.shard || faultline?.since);
}

const COUNTED_AS: Record<MutantStatus, Exclude<keyof Tally, 'score'>> = {
  Killed: 'killed',
  Timeout: 'timeout',
  Survived: 'survived',
  NoCoverage: 'noCoverage',
  Ignored: 'ignored',
  CompileError: 'errors',
  RuntimeError: 'errors',
  Pending: 'pending',
};

export function tally(mutants: Iterable<{ status: MutantStatus }>): Tally {
  const counts = { killed: 0, timeout: 0, survived: 0, noCoverage: 0, ignored: 0, errors: 0, pending: 0 };
  for (const { status } of mutants) counts[COUNTED_AS[status]]++;
  const detected = counts.killed + counts.timeout;
  const valid = detected + counts.survived + counts.noCoverage;
  return { ...counts, score: valid ? (detected / valid) * 100 : null };
}
