// `faultline show`: one mutant as a patch, under comment lines that `git apply` passes over.
import fs from 'node:fs';
import path from 'node:path';
import type { FaultlineConfig, Mutant, MutantDetails, Report, Verdict } from '@faultline/api';
import { optionsError, SourceText } from '@faultline/plugin-kit';
import { causeSentence, testsOf } from '@faultline/plugin-kit/report';
import { patchFor, printPatch } from './patch.js';
import { setUp, type Setup } from '../setup.js';
import { isOnDisk } from '../project/sources/on-disk.js';
import { readReport, reportPath } from '../report/read-report.js';
import { pickById } from '../selection/mutants/by-id.js';

interface ShowOptions {
  /** A mutant's id, or as much of its start as tells it from the others. */
  id: string;
  report?: string;
  signal: AbortSignal;
}

/** A mutant, with the text that its location refers to. */
interface Placed extends Mutant, Partial<Verdict>, MutantDetails {
  content: string;
}

export async function show(config: FaultlineConfig, { id, report: given, signal }: ShowOptions): Promise<void> {
  const setup = await setUp(config, 'report');
  try {
    const { root } = setup.options;
    const reportFile = reportPath(setup.options, given);
    const report = given !== undefined || fs.existsSync(reportFile) ? readReport(reportFile) : undefined;
    const tested = pickById(report ? mutantsIn(report) : [], id);
    const isCurrent = tested !== undefined && isOnDisk(root, { name: tested.fileName, content: tested.content });
    const mutant = isCurrent ? tested : pickById(await currentMutants(setup, signal), tested?.id ?? id);
    if (!mutant) {
      const reason = tested
        ? `${tested.fileName} has changed since the last run, and mutant ${tested.id} is gone.`
        : `There is no mutant with the id "${id}".`;
      throw optionsError(`${reason} Run "faultline list" for the ids.`);
    }

    const { line, column } = mutant.location.start;
    const comments = [
      `Mutant ${mutant.id}: ${mutant.mutatorName} at ${mutant.fileName}:${line}:${column}`,
      ...(mutant.description ? [mutant.description] : []),
      ...(tested && report ? verdictLines(tested, report) : [verdictLine(mutant)]),
      ...(tested && !isCurrent ? ['The file has changed since that verdict.'] : []),
    ];
    const patch = patchFor(root, mutant, fs.readFileSync(path.resolve(root, mutant.fileName)), mutant.content);
    printPatch(setup.options, comments, patch);
  } finally {
    await setup.dispose();
  }
}

function mutantsIn(report: Report): Placed[] {
  return Object.entries(report.files).flatMap(([fileName, { source, mutants }]) =>
    mutants.map((mutant) => ({ ...mutant, replacement: mutant.replacement ?? '', fileName, content: source })),
  );
}

async function currentMutants(setup: Setup, signal: AbortSignal): Promise<Placed[]> {
  const { collectMutants } = await import('../selection/mutants/collect.js');
  const { files } = await collectMutants(setup, signal);
  return files.flatMap(({ content, mutants }) =>
    mutants.map((mutant): Placed => {
      const { ignoreReason } = mutant;
      return ignoreReason === undefined
        ? { ...mutant, content }
        : { ...mutant, content, status: 'Ignored', statusReason: ignoreReason };
    }),
  );
}

function verdictLine({ status, statusReason }: Placed): string {
  return status ? `Verdict: ${status}${statusReason ? `: ${statusReason}` : ''}` : 'Verdict: none yet';
}

function verdictLines(mutant: Placed, report: Report): string[] {
  const names = new Map<string, string>();
  for (const [file, { tests }] of Object.entries(report.testFiles ?? {})) {
    for (const { id, name } of tests) names.set(id, file ? `${name} (${file})` : name);
  }
  const listed = (title: string, ids: string[] = []): string[] =>
    ids.length ? [title, ...ids.map((id) => `  ${names.get(id) ?? id}`)] : [];
  const cause = causeSentence(
    { ...mutant, status: mutant.status!, source: new SourceText(mutant.content) },
    testsOf(report),
  );
  return [
    verdictLine(mutant),
    ...(cause ? [cause] : []),
    ...(mutant.accepted ? [`Accepted as ${mutant.accepted} in faultline.accepted.json.`] : []),
    ...(mutant.stale ? [`That verdict may be stale. "faultline verify ${mutant.id}" judges it again.`] : []),
    ...listed('Killed by:', mutant.killedBy),
    ...listed('Reached by:', mutant.coveredBy),
    ...(mutant.static ? ['Reached outside any test, as while a file loads.'] : []),
  ];
}
