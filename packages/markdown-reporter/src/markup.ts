// Puts users' text into GitHub-flavoured Markdown.
import { plainLine } from '@faultline/plugin-kit/report';

/** The zero-width space keeps a host from making a mention, a reference or a link of the text. */
export function text(words: string): string {
  return words.replace(/[\\`*_[\]<>&|~#$]/g, '\\$&').replace(/[@#]|:(?=\S)|www(?=\.)/gi, '$&\u200B');
}

export function code(words: string): string {
  const line = plainLine(words, 400);
  const ticks = fenceFor(line, 1);
  return ticks.length > 1 ? `${ticks} ${line} ${ticks}` : ticks + line + ticks;
}

export function diffBlock(lines: string[]): string {
  const body = lines.join('\n');
  const fence = fenceFor(body, 3);
  return `${fence}diff\n${body}\n${fence}`;
}

/** In a table a bar ends the cell, even within code. */
export function tableRow(cells: (string | number)[]): string {
  return `| ${cells.map((cell) => String(cell).replace(/\\*\|/g, '\\|')).join(' | ')} |`;
}

function fenceFor(content: string, least: number): string {
  return '`'.repeat(Math.max(least, ...(content.match(/`+/g) ?? []).map((run) => run.length + 1)));
}
