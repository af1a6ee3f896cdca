// Puts the findings into lines of text, for the screen and for plain output alike.
import type { Report } from '@faultline/api';
import { SourceText } from '@faultline/plugin-kit';
import {
  type Colors,
  changeLine,
  counted,
  countsSentence,
  placeOf,
  plainLine,
  plainText,
  runNotes,
  scoreColor,
  scoreSentence,
  survivorGroups,
  tally,
} from '@faultline/plugin-kit/report';
import type { Findings, Kill, Survivor } from './findings.js';

export type Style = keyof Pick<Colors, 'bold' | 'dim' | 'red' | 'green' | 'yellow' | 'cyan'>;
/** Its texts are safe for a terminal. */
export type Line = (string | [text: string, style: Style])[];

const MOST_NAMED = 3;

export function painted(line: Line, colors: Colors): string {
  return line.map((part) => (typeof part === 'string' ? part : colors[part[1]](part[0]))).join('');
}

export function scoreLines(report: Report): Line[] {
  const counts = tally(Object.values(report.files).flatMap(({ mutants }) => mutants));
  const score: Line =
    counts.pending > 0 ? [] : [[scoreSentence(report, counts), scoreColor(counts.score, report.thresholds)], ' '];
  return [[...score, countsSentence(counts)]];
}

export function savedText(names: readonly string[]): string {
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '';
  return plainLine(names.slice(0, MOST_NAMED).join(', ')) + more;
}

export function problemLines(problem: string): Line[] {
  const [first = '', ...rest] = plainText(problem).replaceAll('\t', '  ').split('\n');
  return [[[first, 'red']], ...rest.map((text) => [text])];
}

export function killLines({ kills }: Findings, report: Report, most: number): Line[] {
  if (kills.size === 0) return [];
  const shown = [...kills.values()].slice(0, kills.size > most ? most - 1 : most);
  const more: Line[] = shown.length < kills.size ? [[[`  and ${kills.size - shown.length} more`, 'dim']]] : [];
  const title: Line = [[`The last save killed ${counted(kills.size, 'mutant')}:`, 'green']];
  return [title, ...shown.map((kill): Line => ['  ', ...killLine(kill, report)]), ...more, []];
}

function killLine({ result, source, testName }: Kill, report: Report): Line {
  const { fileName, location, status } = result;
  const change = changeLine({ ...result, source: new SourceText(source) });
  const by = status === 'Timeout' ? 'timed out' : testName ? `by "${plainLine(testName, 100)}"` : 'outside any test';
  const place = placeOf(report.projectRoot!, fileName, location.start);
  return [[place, 'cyan'], `  ${change}  `, [by, 'dim']];
}

/** What the last save has brought comes first, then the files in the order of the work. */
export function survivorLines(findings: Findings, report: Report, mostGroups = Infinity): Line[] {
  const survivors = findings.survivorsIn(report);
  const workedOn = findings.workedOnIn(report);
  const where = workedOn
    ? `in ${savedText(workedOn)}`
    : findings.pattern
      ? `in the files that match "${plainLine(findings.pattern)}"`
      : 'in all files';
  if (survivors.length === 0) return [[[`No survivors ${where}${findings.progress ? ' so far' : ''}.`, 'bold']], []];
  const groups = survivorGroups(survivors).map(({ lead, mutants }) => ({
    lead: lead as Survivor,
    others: mutants.length - 1,
    isNew: (mutants as Survivor[]).some(({ isNew }) => isNew),
  }));
  const placeOfFile = ({ fileName }: Survivor): number => workedOn?.indexOf(fileName) ?? 0;
  groups.sort((a, b) => Number(b.isNew) - Number(a.isNew) || placeOfFile(a.lead) - placeOfFile(b.lead));
  const left = groups.length - mostGroups;
  return [
    [[`${counted(survivors.length, 'survivor')} ${where}:`, 'bold']],
    [],
    ...groups.slice(0, mostGroups).flatMap((group) => groupLines(group, report.projectRoot!)),
    ...(left > 0 ? [[`And ${counted(left, 'more place')}.`], []] : []),
  ];
}

function groupLines({ lead, others, isNew }: { lead: Survivor; others: number; isNew: boolean }, root: string): Line[] {
  const { fileName, location, sentence, isStale, id } = lead;
  const details = [
    plainLine(id),
    ...(others > 0 ? [`and ${others} more here`] : []),
    ...(lead.accepted ? ['known'] : []),
    ...(isStale ? ['pending'] : []),
  ];
  const change = `  ${changeLine(lead)}`;
  const head: Line = [[placeOf(root, fileName, location.start), 'cyan'], '  ', [details.join(', '), 'dim']];
  return [
    isNew ? [...head, ['  new', 'yellow']] : head,
    [[change, isStale ? 'dim' : 'red']],
    ...(sentence ? [[`  ${sentence}`]] : []),
    [],
  ];
}

export function warningLines(report: Report): Line[] {
  return runNotes(report)
    .filter(({ isWarning }) => isWarning)
    .flatMap(({ text, items }): Line[] => [[[text, 'yellow']], ...items.map((item) => [`  ${item}`]), []]);
}
