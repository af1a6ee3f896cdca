// Colours, places and tables for a terminal.
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { Position } from '@faultline/api';
import picocolors from 'picocolors';
import type { Note } from './summary.js';
import { plainLine } from './text.js';

export type Colors = ReturnType<typeof picocolors.createColors>;

/** Its text may hold colours. */
export type Cell = string | number;

/** Honours `NO_COLOR` and `FORCE_COLOR`. */
export function colorsFor(stream: NodeJS.WriteStream, isAllowed: boolean): Colors {
  const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
  const isWanted =
    FORCE_COLOR === undefined ? stream.isTTY && !NO_COLOR && TERM !== 'dumb' : !['0', 'false'].includes(FORCE_COLOR);
  return picocolors.createColors(isAllowed && Boolean(isWanted));
}

export function scoreColor(
  score: number | null,
  { high, low }: { high: number; low: number },
): 'dim' | 'green' | 'yellow' | 'red' {
  return score === null ? 'dim' : score >= high ? 'green' : score >= low ? 'yellow' : 'red';
}

/** `file:line:column`, relative to the working directory, which is what terminals and editors turn into a link. */
export function placeOf(root: string, fileName: string, { line, column }: Position): string {
  return `${plainLine(path.relative('.', path.resolve(root, fileName)))}:${line}:${column}`;
}

const MOST_ITEMS = 20;

export function noteLines(notes: readonly Note[], colors: Colors): string[] {
  return notes.flatMap(({ text, items, isWarning }) => [
    isWarning ? colors.yellow(text) : text,
    ...items.slice(0, MOST_ITEMS).map((item) => `  ${item}`),
    ...(items.length > MOST_ITEMS ? [`  and ${items.length - MOST_ITEMS} more, which the HTML report lists`] : []),
  ]);
}

/** The first column is aligned left, and the others right. */
export function textTable(rows: readonly (readonly Cell[])[]): string[] {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, index) => (widths[index] = Math.max(widths[index] ?? 0, widthOf(cell))));
  const pad = (cell: Cell, index: number): string => {
    const room = ' '.repeat(widths[index]! - widthOf(cell));
    return index ? room + cell : cell + room;
  };
  return rows.map((row) => row.map(pad).join('  ').trimEnd());
}

const DOUBLE_WIDTH = /[\p{Emoji_Presentation}\p{sc=Han}\u3000-\u30FF\uAC00-\uD7A3\uFF01-\uFF60]/gu;

/** In a terminal's columns. */
export function widthOf(cell: Cell): number {
  return [...stripVTControlCharacters(String(cell)).replace(/\p{M}/gu, '').replace(DOUBLE_WIDTH, '..')].length;
}

/** Resolves once the lines have left the process, so that an exit cannot cut them off in a pipe. */
export function print(lines: readonly string[]): Promise<void> {
  let text = `${lines.join('\n')}\n`;
  // GitHub Actions would take these, in a test's name or in source, for commands.
  if (process.env.GITHUB_ACTIONS) text = text.replace(/^[^\S\n]*:(?=:)|##(?=\[)/gm, '$&\u200B');
  return new Promise((resolve) => process.stdout.write(text, () => resolve()));
}
