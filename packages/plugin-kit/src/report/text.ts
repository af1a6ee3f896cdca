// Keeps users' text as text wherever it is shown, and words numbers one way.

/** Control characters, and those that reorder a line, become U+FFFD. Tabs stay, and every line end becomes `\n`. */
export function plainText(text: string): string {
  return text.replace(/\r\n|[\u2028\u2029]/g, '\n').replace(/[^\P{Cc}\t\n]|[\u202A-\u202E\u2066-\u2069]/gu, '\uFFFD');
}

/** `plainText` on one line, of at most `longest` characters. */
export function plainLine(text: string, longest = Infinity): string {
  const line = plainText(text).replace(/\s+/g, (space) => (/[\t\n]/.test(space) ? ' ' : space));
  return line.length > longest ? `${line.slice(0, longest - 1).replace(/[\uD800-\uDBFF]$/, '')}…` : line;
}

/** For the content and the quoted attributes of HTML and XML. */
export function htmlText(text: string): string {
  return plainText(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** JSON that cannot end the `<script>` element that holds it. */
export function scriptJson(value: unknown): string {
  return JSON.stringify(value).replaceAll('<', '\\u003c');
}

/** `counted(2, 'test')` is "2 tests". */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** Rounding never makes it 100% while something is missing. */
export function percent(value: number | null, digits = 2): string {
  if (value === null) return 'n/a';
  return `${(value < 100 ? Math.min(value, 100 - 10 ** -digits) : value).toFixed(digits)}%`;
}
