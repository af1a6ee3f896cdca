// Users' text, made safe for a terminal.

/** Control characters, but for tabs and line ends, become visible stand-ins. */
export function printable(text: string): string {
  return text.replace(/\r(?!\n)|[^\P{Cc}\t\r\n]/gu, '\uFFFD');
}

export function oneLine(text: string, longest = Infinity): string {
  const line = printable(text.replace(/\s*[\r\n\u2028\u2029]\s*/g, ' '));
  return line.length > longest ? `${line.slice(0, longest - 1)}…` : line;
}
