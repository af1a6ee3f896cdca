// The whole text. The detail comes first, so that the summary is what stays on the screen.
import type { Report } from '@faultline/api';
import {
  countsSentence,
  mutantsOf,
  noteLines,
  runNotes,
  scoreColor,
  scoreSentence,
  tally,
  testsOf,
  type Tally,
} from '@faultline/plugin-kit/report';
import { mutantBlocks } from './mutants.js';
import type { Style } from './options.js';
import { scoreTable } from './table.js';
import { testBlocks } from './tests.js';

export function reportLines(report: Report, style: Style): string[] {
  const mutants = mutantsOf(report);
  const total = tally(mutants);
  const blocks = [
    ...(style.reportMutants ? mutantBlocks(mutants, testsOf(report), style) : []),
    ...testBlocks(report, style),
    style.reportScoreTable && mutants.length ? scoreTable(report, total, style) : [],
    summary(report, total, style),
  ];
  return blocks.filter((block) => block.length).flatMap((block) => ['', ...block]);
}

function summary(report: Report, total: Tally, { colors }: Style): string[] {
  return [
    ...noteLines(runNotes(report), colors),
    countsSentence(total),
    colors.bold(colors[scoreColor(total.score, report.thresholds)](scoreSentence(report, total))),
  ];
}
