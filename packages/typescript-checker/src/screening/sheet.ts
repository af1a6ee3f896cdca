// A sheet is a source file with many mutants in it at once, each in its own copy of its unit. Nothing refers to a
// copy, so no mutant can affect another, and an error belongs to the copy in which it lies.
import type { Edit, Span } from './edit.js';
import type { Piece, Unit } from './units.js';

export interface Copy extends Span {
  unit: Unit;
  /** Absent in the control, which is unmutated. */
  edit?: Edit;
  /** Where the compiler objects if the copy's type is not the control's. */
  comparison: Span;
  /** Pairs of an offset in the sheet and the offset in the mutated file for which it stands, in order. */
  origins: [number, number][];
}

export interface Sheet {
  text: string;
  copies: Copy[];
  /** Text that only holds the copies in place. Errors in it mean nothing. */
  scaffolding: Span[];
}

/** The units must be in the order of the source. */
export function writeSheet(source: string, editsByUnit: Map<Unit, Edit[]>): Sheet {
  const sheet: Sheet = { text: '', copies: [], scaffolding: [] };
  const put = (text: string): Span => ({ start: sheet.text.length, end: (sheet.text += text).length });
  const prop = (text: string): void => void sheet.scaffolding.push(put(text));
  let taken = 0;
  const takeUpTo = (offset: number): void => void put(source.slice(taken, (taken = offset)));

  function writeCopy(unit: Unit, edit: Edit | undefined, witness: string): void {
    const { body } = unit;
    const origins: Copy['origins'] = [];
    const write = (piece: Piece, origin?: number): void => {
      const isSource = typeof piece !== 'string';
      const { start } = put(isSource ? source.slice(piece.start, piece.end) : piece);
      if (isSource || origin !== undefined) origins.push([start, origin ?? (piece as Span).start]);
    };
    put('\n{ ');
    const start = sheet.text.length;
    for (const piece of [`const ${unit.name}`, ...unit.before]) write(piece);
    const { start: from, end: to, replacement } = edit ?? { start: body.end, end: body.end, replacement: '' };
    write(source.slice(body.start, from) + replacement + source.slice(to, body.end), body.start);
    const { end } = put(';\n');
    // Two declarations of one `var` must have identical types.
    const comparison = put(`var ${witness}: typeof ${unit.name};`);
    put(' }\n');
    sheet.copies.push({ unit, edit, start, end, comparison, origins });
  }

  for (const [unit, edits] of editsByUnit) {
    takeUpTo(unit.at);
    prop(unit.wrap?.open ?? ';');
    for (const edit of [undefined, ...edits]) writeCopy(unit, edit, `type$faultline${unit.at}`);
    if (!unit.wrap) continue;
    prop(unit.wrap.between);
    takeUpTo(unit.wrap.closeAt);
    prop(unit.wrap.close);
  }
  takeUpTo(source.length);
  return sheet;
}

/** The offset in the mutated file. What lies in the copy's own heading is put at the start of the unit. */
export function originOf({ origins, unit }: Copy, offset: number): number {
  const [inSheet, inFile] = origins.findLast(([start]) => start <= offset) ?? [offset, unit.anchor];
  return inFile + offset - inSheet;
}
