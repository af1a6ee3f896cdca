// The undetected mutants of a report, as they stand in today's sources.
import fs from 'node:fs';
import path from 'node:path';
import type { Report, Survivor } from '@faultline/api';
import type { InstrumentedFile } from '@faultline/instrumenter';
import { optionsError, readText } from '@faultline/plugin-kit';
import { causeSentence, isUndetected, mutantsOf, type ReportedMutant, testsOf } from '@faultline/plugin-kit/report';
import { isOnDisk } from '../../project/sources/on-disk.js';
import { pickById } from '../../selection/mutants/by-id.js';
import { collectMutants } from '../../selection/mutants/collect.js';
import type { Setup } from '../../setup.js';

export interface Subject {
  /** All the files of the report, instrumented. */
  files: InstrumentedFile[];
  survivors: Survivor[];
  /** The ids of undetected mutants whose code has changed since the report. */
  gone: string[];
}

/** With no ids, all that are undetected. */
export function undetectedIn(report: Report, ids: readonly string[]): ReportedMutant[] {
  const all = mutantsOf(report);
  if (ids.length === 0) return all.filter(isUndetected);
  const named = ids.map((id) => {
    const mutant = pickById(all, id);
    if (!mutant) throw optionsError(`The report has no mutant with the id "${id}". Run "faultline run" first.`);
    if (!isUndetected(mutant)) throw optionsError(`Mutant ${mutant.id} is ${mutant.status}, and needs no new test.`);
    return mutant;
  });
  return [...new Set(named)];
}

export async function subjectOf(
  setup: Setup,
  report: Report,
  undetected: readonly ReportedMutant[],
  signal: AbortSignal,
): Promise<Subject> {
  const { root } = setup.options;
  const sources = Object.keys(report.files)
    .filter((name) => fs.existsSync(path.resolve(root, name)))
    .map((name) => ({ name, content: readText(path.resolve(root, name)) }));
  // Another source's mutants are in the report, and need not be paid for again.
  const options = { ...setup.options, mutantSources: ['builtin'] };
  const { files } = await collectMutants({ ...setup, options }, signal, { found: { sources, skipped: [] } });
  const current = new Map(
    files.flatMap(({ content, mutants }) => mutants.map((mutant) => [mutant.id, { ...mutant, source: content }])),
  );
  const tests = testsOf(report);
  const testFilesOf = rankTestFiles(report);
  const gone: string[] = [];
  const survivors = undetected.flatMap((reported): Survivor[] => {
    const { id, fileName, mutatorName, location, replacement = '', source, cause, coveredBy = [] } = reported;
    const isAsItWas = (): boolean => isOnDisk(root, { name: fileName, content: source.text });
    const mutant =
      current.get(id) ?? (isAsItWas() && { id, fileName, mutatorName, location, replacement, source: source.text });
    if (!mutant) gone.push(id);
    if (!mutant) return [];
    const named = cause?.kind === 'assertion' && cause.testId !== undefined ? [cause.testId] : [];
    const reaching = [...new Set([...named, ...coveredBy])].flatMap((testId) => tests.get(testId) ?? []);
    return [
      {
        ...mutant,
        cause: causeSentence(reported, tests),
        tests: reaching.map(({ name, fileName: file }) => ({ name, file })),
        testFiles: [...new Set([...reaching.map((test) => test.fileName), ...testFilesOf(reported)])],
        static: reported.static === true,
      },
    ];
  });
  return { files, survivors, gone };
}

/** For a mutant, the test files that run code of its file, by how near to it they get. */
function rankTestFiles(report: Report): (mutant: ReportedMutant) => string[] {
  const tests = testsOf(report);
  const linesByFile = new Map<string, Map<string, number[]>>();
  for (const { fileName, location, coveredBy = [], killedBy = [] } of mutantsOf(report)) {
    const lines = linesByFile.get(fileName) ?? new Map<string, number[]>();
    linesByFile.set(fileName, lines);
    for (const file of new Set([...coveredBy, ...killedBy].flatMap((id) => tests.get(id)?.fileName ?? []))) {
      if (!lines.has(file)) lines.set(file, []);
      lines.get(file)!.push(location.start.line);
    }
  }
  return ({ fileName, location: { start } }) => {
    const nearness = [...linesByFile.get(fileName)!].map(([file, lines]) => ({
      file,
      weight: lines.reduce((sum, line) => sum + 1 / (1 + (line - start.line) ** 2), 0),
    }));
    return nearness.sort((a, b) => b.weight - a.weight).map(({ file }) => file);
  };
}
