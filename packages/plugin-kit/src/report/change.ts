// A mutant as a few short lines of diff, however long the code that it replaces.
import { causeSentence } from './cause.js';
import { counted, plainLine, plainText } from './text.js';
import type { ReportedMutant, ReportedTest } from './walk.js';

/** Its parts are safe for a terminal, and joined they give the line. */
export type ChangedLine = [before: string, changed: string, after: string];

export interface Change {
  removed: ChangedLine[];
  added: ChangedLine[];
}

const MOST_LINES = 5;
const MOST_CONTEXT = 70;
const MOST_CHANGED = 140;
const LONGEST_SIDE = 36;

export function changeOf({ source, location, replacement = '' }: ReportedMutant): Change {
  const [start, end] = [source.offsetOf(location.start), source.offsetOf(location.end)];
  const lineStart = source.offsetOf({ line: location.start.line, column: 1 });
  const lineEnd = source.offsetOf({ line: location.end.line + 1, column: 1 });
  const indent = /^[ \t]*/.exec(source.text.slice(lineStart, start))![0];
  const before = source.text.slice(lineStart + indent.length, start);
  const after = source.text.slice(end, lineEnd).trimEnd();
  const head = plainText(before.length > MOST_CONTEXT ? `…${before.slice(-MOST_CONTEXT)}` : before);
  const tail = plainText(clip(after, MOST_CONTEXT));

  const linesOf = (code: string): ChangedLine[] => {
    const lines = plainText(code.replace(/\r\n?/g, '\n'))
      .split('\n')
      .map((line, index) => clip(index && line.startsWith(indent) ? line.slice(indent.length) : line, MOST_CHANGED))
      .map((line, index, all): ChangedLine => [index ? '' : head, line, index === all.length - 1 ? tail : '']);
    if (lines.length <= MOST_LINES) return lines;
    return [
      ...lines.slice(0, MOST_LINES - 2),
      [`  … ${lines.length - MOST_LINES + 1} more lines`, '', ''],
      lines.at(-1)!,
    ];
  };
  return { removed: linesOf(source.text.slice(start, end)), added: linesOf(replacement) };
}

/** `changeOf` as the lines of a diff. */
export function diffLines(mutant: ReportedMutant): string[] {
  const { removed, added } = changeOf(mutant);
  return [...removed.map((parts) => `- ${parts.join('')}`), ...added.map((parts) => `+ ${parts.join('')}`)];
}

/** A mutant's change on one short line. A long start that both sides share is left out. */
export function changeLine({ source, location, replacement = '' }: ReportedMutant): string {
  const sides = [source.slice(location), replacement].map((code) => plainLine(code));
  const [before, after] = sides as [string, string];
  let shared = 0;
  while (shared < before.length && before[shared] === after[shared]) shared++;
  const isLong = sides.some(({ length }) => length > LONGEST_SIDE) && shared > LONGEST_SIDE / 2;
  const shorten = (code: string): string =>
    plainLine(
      isLong ? `…${code.slice(shared - LONGEST_SIDE / 4).replace(/^[\uDC00-\uDFFF]/, '')}` : code,
      LONGEST_SIDE,
    );
  return `${shorten(before)} → ${shorten(after) || '(nothing)'}`;
}

/** What a survivor or an uncovered mutant means, for a reader who sees it beside the code. */
export function findingSentence(mutant: ReportedMutant, tests: ReadonlyMap<string, ReportedTest> = new Map()): string {
  const { status, source, location, replacement = '', coveredBy } = mutant;
  const quote = (code: string): string => `\`${plainLine(code, 80)}\``;
  const change = `${quote(source.slice(location))} ${replacement ? `becomes ${quote(replacement)}` : 'is removed'}`;
  if (status === 'NoCoverage') return `No test runs this code, so none fails when ${change}.`;
  const passed = coveredBy?.length ? `It got past ${counted(coveredBy.length, 'test')}.` : '';
  // Given to `map` as it is, this gets an index in place of the tests.
  const cause = causeSentence(mutant, typeof tests === 'object' ? tests : new Map());
  return [`No test fails when ${change}.`, passed, cause].filter(Boolean).join(' ');
}

function clip(text: string, longest: number): string {
  return text.length > longest ? `${text.slice(0, longest)}…` : text;
}
