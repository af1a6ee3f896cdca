// Breaks lines so that they fit a terminal's width.
import { widthOf } from '@faultline/plugin-kit/report';
import type { Line } from './lines.js';

/** Breaks between words where it can. The later rows are indented a little further than the first. */
export function wrapped(line: Line, columns: number): Line[] {
  const textOf = (part: Line[number]): string => (typeof part === 'string' ? part : part[0]);
  if (widthOf(line.map(textOf).join('')) <= columns) return [line];
  const indent = ' '.repeat(Math.min(/^ */.exec(textOf(line[0]!))![0].length + 2, columns >> 1));
  const rows: Line[] = [[]];
  let used = 0;
  for (const part of line) {
    const words = textOf(part).match(/ +|[^ ]+/g) ?? [];
    for (const piece of words.flatMap((word) => (widthOf(word) > columns - indent.length ? [...word] : word))) {
      if (used + widthOf(piece) > columns) {
        used = Infinity;
        if (piece.startsWith(' ')) continue;
        rows.push([indent]);
        used = indent.length;
      }
      rows.at(-1)!.push(typeof part === 'string' ? piece : [piece, part[1]]);
      used += widthOf(piece);
    }
  }
  return rows;
}
