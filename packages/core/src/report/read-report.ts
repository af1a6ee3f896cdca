// Reads a JSON report back: ours, or another tool's in the same schema.
import fs from 'node:fs';
import path from 'node:path';
import type { FaultlineOptions, Report } from '@faultline/api';
import { optionsError, readJson } from '@faultline/plugin-kit';
import { isPlainObject } from '../support/json-schema.js';
import { reportsFolder } from '../project/own-files.js';

export function lastReportPath(options: FaultlineOptions): string {
  const { fileName } = (options.jsonReporter ?? {}) as { fileName?: string };
  return fileName ? path.resolve(options.root, fileName) : path.join(reportsFolder(options), 'mutation.json');
}

/** `given` is the value of `--report`. */
export function reportPath(options: FaultlineOptions, given: string | undefined): string {
  return given === undefined ? lastReportPath(options) : path.resolve(given);
}

export function readReport(file: string): Report {
  if (!fs.existsSync(file))
    throw optionsError(`There is no report at ${file}. Run "faultline run" with the json reporter first.`);
  const report = readJson(file);
  const flaw = flawOf(report);
  if (flaw) throw optionsError(`${file} is not a mutation report: ${flaw}.`);
  const { version = 1 } = (report as Report).faultline ?? {};
  if (version !== 1)
    throw optionsError(`${file} was written by a newer Faultline. Upgrade @faultline/core to read it.`);
  return report as Report;
}

function flawOf(report: unknown): string | undefined {
  if (!isPlainObject(report) || !isPlainObject(report.files)) return 'it has no "files"';
  for (const [name, file] of Object.entries(report.files)) {
    if (!isPlainObject(file) || typeof file.source !== 'string' || !Array.isArray(file.mutants))
      return `${name} needs a "source" and "mutants"`;
    const index = file.mutants.findIndex((mutant) => !isMutant(mutant));
    if (index >= 0) return `mutant ${index + 1} of ${name} needs an "id", a "status" and a "location"`;
  }
  return undefined;
}

function isMutant(mutant: unknown): boolean {
  if (!isPlainObject(mutant) || !isPlainObject(mutant.location)) return false;
  const isPosition = (place: unknown): boolean =>
    isPlainObject(place) && Number.isInteger(place.line) && Number.isInteger(place.column);
  return (
    typeof mutant.id === 'string' &&
    typeof mutant.status === 'string' &&
    isPosition(mutant.location.start) &&
    isPosition(mutant.location.end)
  );
}
