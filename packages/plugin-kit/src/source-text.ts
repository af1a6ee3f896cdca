// Between lines and columns, and offsets in a text. Line breaks are those of JavaScript.
import type { Location, Position } from '@faultline/api';

export class SourceText {
  readonly #lineStarts: number[] = [0];

  constructor(readonly text: string) {
    for (const match of text.matchAll(/\r\n|[\n\r\u2028\u2029]/g)) this.#lineStarts.push(match.index + match[0].length);
  }

  get lineCount(): number {
    return this.#lineStarts.length;
  }

  /** A column past the end of its line stands for that end. */
  offsetOf({ line, column }: Position): number {
    const { length } = this.text;
    return Math.min((this.#lineStarts[line - 1] ?? length) + column - 1, this.#lineStarts[line] ?? length);
  }

  positionOf(offset: number): Position {
    let [low, high] = [0, this.#lineStarts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.#lineStarts[middle]! <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - this.#lineStarts[low]! + 1 };
  }

  slice({ start, end }: Location): string {
    return this.text.slice(this.offsetOf(start), this.offsetOf(end));
  }

  /** The whole text with `replacement` written over `location`. */
  replace({ start, end }: Location, replacement: string): string {
    return this.text.slice(0, this.offsetOf(start)) + replacement + this.text.slice(this.offsetOf(end));
  }
}
