// Puts a run's files, tests and verdicts into mutation-testing-report-schema's format.
import { createHash } from 'node:crypto';
import path from 'node:path';
import type { FaultlineOptions, Report, RunDetails, SourceFile, TestInfo } from '@faultline/api';
import type { InstrumentedFile } from '@faultline/instrumenter';
import { byPosition } from '@faultline/plugin-kit/report';
import { peekText } from '../support/peek.js';
import { VERSION } from '../support/version.js';
import type { Results } from './results.js';

export type ReportedMutant = Report['files'][string]['mutants'][number];

export interface ReportedFile extends SourceFile {
  mutants: ReportedMutant[];
}

export function buildReport(
  options: FaultlineOptions,
  files: readonly InstrumentedFile[],
  results: Results,
  details: RunDetails,
): Report {
  const reported = files.map(({ name, content, mutants }) => {
    const kept = mutants.filter(({ id }) => results.has(id)).map((mutant) => results.resultOf(mutant));
    return { name, content, mutants: kept.map(({ fileName, ...mutant }) => mutant) };
  });
  return assembleReport(options, reported, results.tests, { ...details, staticReach: results.staticReach() });
}

export function assembleReport(
  options: FaultlineOptions,
  files: readonly ReportedFile[],
  tests: readonly TestInfo[],
  details: RunDetails,
): Report {
  const entries = files
    .filter(({ name, mutants }) => mutants.length > 0 || details.coverage?.[name])
    .map(({ name, content, mutants }) => [name, { language: languageOf(name), source: content, mutants }] as const);
  const testFiles = testFilesOf(options, tests);
  return { ...reportHead(options), files: Object.fromEntries(entries), testFiles, faultline: details };
}

export function testFilesOf(options: FaultlineOptions, tests: readonly TestInfo[]): NonNullable<Report['testFiles']> {
  const testFiles: NonNullable<Report['testFiles']> = {};
  for (const { id, name, file, line } of tests) {
    testFiles[file] ??= { source: (file && peekText(path.join(options.root, file))) || undefined, tests: [] };
    testFiles[file].tests.push({ id, name, location: line ? { start: { line, column: 1 } } : undefined });
  }
  return testFiles;
}

/** The order of a file's mutants: an outer one comes before those within it. */
export function byLocation({ location: a }: ReportedMutant, { location: b }: ReportedMutant): number {
  return byPosition(a.start, b.start) || byPosition(b.end, a.end);
}

/** The counts of a file hold only for the text that was measured. */
export function withoutCoverageOf(report: Report, names: readonly string[]): Report {
  const without = <Value>(byName?: Record<string, Value>): Record<string, Value> | undefined =>
    byName && Object.fromEntries(Object.entries(byName).filter(([name]) => !names.includes(name)));
  const details = report.faultline;
  return {
    ...report,
    faultline: details && { ...details, coverage: without(details.coverage), functions: without(details.functions) },
  };
}

/** A copy of the report, with each mutant as `change` gives it. */
export function withMutants(report: Report, change: (mutant: ReportedMutant, file: string) => ReportedMutant): Report {
  const files = Object.entries(report.files).map(
    ([name, file]) => [name, { ...file, mutants: file.mutants.map((mutant) => change(mutant, name)) }] as const,
  );
  return { ...report, files: Object.fromEntries(files) };
}

export function reportHead({ thresholds, root }: FaultlineOptions): Omit<Report, 'files'> {
  return {
    schemaVersion: '2',
    thresholds: { high: thresholds.high, low: thresholds.low },
    projectRoot: root,
    framework: { name: 'Faultline', version: VERSION },
  };
}

/** The same whichever line ends a checkout has. */
export function sourceDigestOf(files: readonly SourceFile[]): string {
  const hash = createHash('sha256');
  for (const { name, content } of files) hash.update(`${name}\0${content.replaceAll('\r\n', '\n')}\0`);
  return hash.digest('hex').slice(0, 32);
}

export function languageOf(name: string): string {
  if (/\.[cm]?tsx?$/.test(name)) return 'typescript';
  return /\.(html?|vue|svelte)$/.test(name) ? 'html' : 'javascript';
}
