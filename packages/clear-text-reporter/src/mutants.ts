// The mutants that need a look: survivors as diffs, code that no test reaches as ranges, and errors.
import {
  changeOf,
  counted,
  placeOf,
  plainLine,
  type ChangedLine,
  type ReportedMutant,
  type ReportedTest,
} from '@faultline/plugin-kit/report';
import type { Style } from './options.js';

const EMOJIS: Record<string, string> = { Survived: '🐛 ', NoCoverage: '🕳️ ', RuntimeError: '⚠️ ' };

export function mutantBlocks(mutants: ReportedMutant[], tests: Map<string, ReportedTest>, style: Style): string[][] {
  const survivors = mutants.filter(({ status }) => status === 'Survived');
  const errors = mutants.filter(({ status }) => status === 'RuntimeError');
  return [
    uncovered(mutants, style),
    ...survivors.map((mutant, index) => [
      ...diff(mutant, style),
      ...passed(mutant, survivors[index - 1], tests, style),
    ]),
    ...errors.map((mutant) => [...diff(mutant, style), `  ${plainLine(mutant.statusReason ?? '', 500)}`]),
  ];
}

function verdict(status: string, { colors, allowEmojis }: Style): string {
  return (allowEmojis ? EMOJIS[status] : '') + colors.bold(`[${status}]`);
}

function diff(mutant: ReportedMutant, style: Style): string[] {
  const { colors, root } = style;
  const { removed, added } = changeOf(mutant);
  const line = (sign: string, [before, changed, after]: ChangedLine): string =>
    `  ${sign} ${before}${changed && colors.bold(changed)}${after}`;
  const place = colors.cyan(placeOf(root, mutant.fileName, mutant.location.start));
  return [
    `${verdict(mutant.status, style)} ${place} ${plainLine(mutant.mutatorName)} ${colors.dim(plainLine(mutant.id))}`,
    ...(mutant.description ? [`  ${plainLine(mutant.description, 200)}`] : []),
    ...removed.map((parts) => colors.red(line('-', parts))),
    ...added.map((parts) => colors.green(line('+', parts))),
  ];
}

function passed(
  { coveredBy = [] }: ReportedMutant,
  previous: ReportedMutant | undefined,
  tests: Map<string, ReportedTest>,
  { colors, logTests, maxTestsToLog }: Style,
): string[] {
  if (!logTests || !maxTestsToLog || !coveredBy.length) return [];
  const count = counted(coveredBy.length, 'test');
  if (coveredBy.length > 1 && coveredBy.join() === previous?.coveredBy?.join()) {
    return [colors.dim(`  Got past the same ${count}.`)];
  }
  const names = coveredBy.slice(0, maxTestsToLog).map((id) => plainLine(tests.get(id)?.name ?? id, 100));
  if (coveredBy.length === 1) return [colors.dim(`  Got past: ${names[0]}`)];
  const lead = names.length < coveredBy.length ? `${count}, such as` : count;
  return [`  Got past ${lead}:`, ...names.map((name) => `    ${name}`)].map(colors.dim);
}

/** Diffs would say little here: any change to code that never runs goes unnoticed. */
function uncovered(mutants: ReportedMutant[], style: Style): string[] {
  const ranges: { first: ReportedMutant; lastLine: number; count: number }[] = [];
  for (const mutant of mutants.filter(({ status }) => status === 'NoCoverage')) {
    const { start, end } = mutant.location;
    const range = ranges.at(-1);
    if (range?.first.fileName === mutant.fileName && start.line <= range.lastLine + 1) {
      range.lastLine = Math.max(range.lastLine, end.line);
      range.count++;
    } else ranges.push({ first: mutant, lastLine: end.line, count: 1 });
  }
  return ranges.map(({ first: { fileName, location, source }, lastLine, count }) => {
    const { line } = location.start;
    const place = style.colors.cyan(placeOf(style.root, fileName, location.start));
    const extent = counted(count, 'mutant') + (lastLine > line ? ` to line ${lastLine}` : '');
    const code = source.slice({ start: { line, column: 1 }, end: { line: line + 1, column: 1 } }).trim();
    return `${verdict('NoCoverage', style)} ${place} ${extent}  ${style.colors.dim(plainLine(code.slice(0, 200), 60))}`;
  });
}
