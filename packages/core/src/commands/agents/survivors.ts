// `faultline survivors`: the undetected mutants of the last report with their causes, in the compact form.
import type { FaultlineConfig } from '@faultline/api';
import { countsSentence, plainLine, print, tally } from '@faultline/plugin-kit/report';
import { readReport, reportPath } from '../../report/read-report.js';
import { setUp } from '../../setup.js';
import { CompactReport, type CompactMutant } from './compact.js';
import { isInFiles } from './named-places.js';

interface SurvivorsOptions {
  files: string[];
  json?: boolean;
  page?: number;
  report?: string;
}

export async function survivors(
  config: FaultlineConfig,
  { files, json, page, report }: SurvivorsOptions,
): Promise<void> {
  const { options, dispose } = await setUp(config, 'report');
  await dispose();
  const compact = new CompactReport(options.root, readReport(reportPath(options, report)));
  const isWanted = isInFiles(options.root, compact.mutants, files);
  const answer = compact.survivors(isWanted, page);
  if (json) return print([JSON.stringify(answer)]);
  const counts = countsSentence(tally(compact.mutants.filter(isWanted)));
  await print([
    ...answer.survivors.flatMap(linesOf),
    ...(answer.warnings ?? []),
    page ? `${counts} Page ${page} of ${answer.pages}.` : counts,
  ]);
}

function linesOf({ id, at, original, replacement, cause, known, stale }: CompactMutant): string[] {
  const marks = `${known ? '  (known)' : ''}${stale ? '  (stale)' : ''}`;
  return [
    plainLine(`${id}  ${at}  ${original} → ${replacement || '(nothing)'}${marks}`),
    ...(cause ? [`  ${cause}`] : []),
  ];
}
