// The syntax of `mutate`: a glob or a name, with `!` before it to exclude, and a range of lines after it.
import path from 'node:path';
import type { Location, Position } from '@faultline/api';
import { optionsError, relativeName } from '@faultline/plugin-kit';
import { withForwardSlashes } from '../../options/normalise.js';

export interface Pattern {
  /** As the user wrote it. */
  text: string;
  excludes: boolean;
  /** Relative to the project's root, with forward slashes. */
  glob: string;
  range: Location;
}

const FAR = Number.MAX_SAFE_INTEGER;
export const WHOLE_FILE: Location = { start: { line: 1, column: 1 }, end: { line: FAR, column: FAR } };

export function parsePattern(text: string, root: string): Pattern {
  const [, bang, name = '', ...numbers] = /^(!(?!\())?(.*?)(?::(\d+)(?::(\d+))?(?:-(\d+)(?::(\d+))?)?)?$/s.exec(
    text.trim(),
  )!;
  const slashed = withForwardSlashes(name);
  const glob = path.isAbsolute(slashed) ? relativeName(root, slashed) : path.posix.normalize(slashed);
  const range = rangeOf(numbers.map((digits) => (digits === undefined ? undefined : Number(digits))));
  if (range.start.line < 1 || compare(range.start, range.end) > 0) {
    throw optionsError(
      `The range in the "mutate" pattern ${text} is empty. Lines count from 1, and the start comes first, as in src/a.js:10-20.`,
    );
  }
  return { text, excludes: bang !== undefined, glob: glob.replace(/\/$/, '') || '.', range };
}

/** In a pattern, columns count from 0. */
function rangeOf([line, column = 0, endLine, endColumn]: (number | undefined)[]): Location {
  if (line === undefined) return WHOLE_FILE;
  return {
    start: { line, column: column + 1 },
    end: { line: endLine ?? line, column: endColumn === undefined ? FAR : endColumn + 1 },
  };
}

function compare(a: Position, b: Position): number {
  return a.line - b.line || a.column - b.column;
}

/** Ranges that overlap or touch become one, so that a mutant may span them. */
export function withRange(ranges: Location[], added: Location): Location[] {
  const joined: Location[] = [];
  for (const range of [...ranges, added].sort((a, b) => compare(a.start, b.start))) {
    const last = joined.at(-1);
    const reach = last?.end.column === FAR ? { line: last.end.line + 1, column: 1 } : last?.end;
    if (!last || compare(range.start, reach!) > 0) joined.push({ ...range });
    else if (compare(range.end, last.end) > 0) last.end = range.end;
  }
  return joined;
}

export function withoutRange(ranges: Location[], cut: Location): Location[] {
  return ranges
    .flatMap(({ start, end }) => [
      { start, end: compare(end, cut.start) < 0 ? end : cut.start },
      { start: compare(start, cut.end) > 0 ? start : cut.end, end },
    ])
    .filter(({ start, end }) => compare(start, end) < 0);
}

export function isWholeFile([first]: Location[]): boolean {
  return first !== undefined && !compare(first.start, WHOLE_FILE.start) && !compare(first.end, WHOLE_FILE.end);
}
