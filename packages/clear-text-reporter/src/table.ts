// The score and the counts of each file.
import type { Report } from '@faultline/api';
import {
  counted,
  percent,
  plainLine,
  scoreColor,
  tally,
  textTable,
  type Cell,
  type Tally,
} from '@faultline/plugin-kit/report';
import type { Style } from './options.js';

const COLUMNS: [title: string, count: Exclude<keyof Tally, 'score'>, isAlwaysShown?: true][] = [
  ['Killed', 'killed', true],
  ['Timeout', 'timeout', true],
  ['Survived', 'survived', true],
  ['No cov.', 'noCoverage', true],
  ['Ignored', 'ignored'],
  ['Errors', 'errors'],
  ['Pending', 'pending'],
];

export function scoreTable(
  { files, thresholds }: Report,
  total: Tally,
  { colors, skipFull, maxFiles }: Style,
): string[] {
  const columns = COLUMNS.filter(([, count, isAlwaysShown]) => isAlwaysShown || total[count]);
  const row = (name: string, counts: Tally): Cell[] => [
    name,
    colors[scoreColor(counts.score, thresholds)](percent(counts.score)),
    ...columns.map(([, count]) => counts[count] || colors.dim(0)),
  ];
  const all = Object.keys(files)
    .sort()
    .filter((name) => files[name]!.mutants.length)
    .map((name) => [plainLine(name), tally(files[name]!.mutants)] as const)
    .filter(([, counts]) => !skipFull || counts.score !== 100);
  const undetected = ([, counts]: (typeof all)[number]): number => counts.survived + counts.noCoverage;
  const worst = new Set(all.toSorted((one, other) => undetected(other) - undetected(one)).slice(0, maxFiles));
  const rows = all.filter((file) => worst.has(file)).map(([name, counts]) => row(name, counts));
  if (rows.length < all.length) rows.push([colors.dim(`and ${counted(all.length - rows.length, 'more file')}`)]);
  const titles = ['File', 'Score', ...columns.map(([title]) => title)];
  return textTable([titles.map(colors.bold), ...rows, row(colors.bold('All files'), total)]);
}
