// A mutant as a change to a text.

export interface Span {
  start: number;
  end: number;
}

export interface Edit extends Span {
  id: string;
  replacement: string;
}

export function applyEdit(text: string, { start, end, replacement }: Edit): string {
  return text.slice(0, start) + replacement + text.slice(end);
}

export function contains(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

/** Babel's types allow for nodes that were built, and have no place. Parsed ones always have one. */
export function spanOf(node: { start?: number | null; end?: number | null }): Span {
  return { start: node.start!, end: node.end! };
}
