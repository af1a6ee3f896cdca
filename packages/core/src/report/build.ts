// Puts a run's files, tests and verdicts into mutation-testing-report-schema's format.
import { createHash } from 'node:crypto';
import path from 'node:path';
import type { FaultlineOptions, Report, RunDetails, SourceFile } from '@faultline/api';
import type { InstrumentedFile } from '@faultline/instrumenter';
import { peekText } from '../stored/peek.js';
import { VERSION } from '../version.js';
import type { Ledger } from './ledger.js';

export function buildReport(
  options: FaultlineOptions,
  files: readonly InstrumentedFile[],
  ledger: Ledger,
  details: RunDetails,
): Report {
  const entries = files.flatMap(({ name, content, mutants }) => {
    const results = mutants.filter(({ id }) => ledger.has(id)).map((mutant) => ledger.resultOf(mutant));
    const file = {
      language: languageOf(name),
      source: content,
      mutants: results.map(({ fileName, ...mutant }) => mutant),
    };
    return results.length > 0 || details.coverage ? [[name, file] as const] : [];
  });
  const testFiles: NonNullable<Report['testFiles']> = {};
  for (const { id, name, file, line } of ledger.tests) {
    testFiles[file] ??= { source: (file && peekText(path.join(options.root, file))) || undefined, tests: [] };
    testFiles[file].tests.push({ id, name, location: line ? { start: { line, column: 1 } } : undefined });
  }
  return {
    schemaVersion: '2',
    thresholds: { high: options.thresholds.high, low: options.thresholds.low },
    projectRoot: options.root,
    framework: { name: 'Faultline', version: VERSION },
    files: Object.fromEntries(entries),
    testFiles,
    faultline: details,
  };
}

/** The same whichever line ends a checkout has. */
export function sourceDigestOf(files: readonly SourceFile[]): string {
  const hash = createHash('sha256');
  for (const { name, content } of files) hash.update(`${name}\0${content.replaceAll('\r\n', '\n')}\0`);
  return hash.digest('hex').slice(0, 32);
}

function languageOf(name: string): string {
  if (/\.[cm]?tsx?$/.test(name)) return 'typescript';
  return /\.(html?|vue|svelte)$/.test(name) ? 'html' : 'javascript';
}
