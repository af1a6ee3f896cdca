// A test file's text with proposed tests at its end, and their imports among its own.
import type { ProposedTest, SourceFile } from '@faultline/api';

/** A hashbang, comments, directives and blank lines: what must stay above any import. */
const PREAMBLE = /^\uFEFF?(?:#!.*|\s+|\/\/.*|\/\*[^]*?\*\/|(['"])use [\w ]+\1;?)*/;

export function withImports(content: string, tests: readonly ProposedTest[]): string {
  const present = new Set(content.split(/\r?\n/));
  const lines = [...new Set(tests.flatMap(({ imports = [] }) => imports))].filter((line) => !present.has(line));
  if (lines.length === 0) return content;
  const preamble = PREAMBLE.exec(content)![0];
  const at = preamble.trimEnd().length > preamble.lastIndexOf('\n') ? preamble.length : preamble.lastIndexOf('\n') + 1;
  return content.slice(0, at) + withLineEndsOf(content, `${lines.join('\n')}\n`) + content.slice(at);
}

export function withTests(content: string, tests: readonly ProposedTest[]): string {
  const text = tests.map(({ code }) => `\n${code.trim()}\n`).join('');
  return withImports(content, tests) + withLineEndsOf(content, content.endsWith('\n') ? text : `\n${text}`);
}

/** The files that get any of these tests. */
export function filesWith(files: readonly SourceFile[], tests: readonly ProposedTest[]): SourceFile[] {
  return files.flatMap(({ name, content }) => {
    const own = tests.filter(({ file }) => file === name);
    return own.length > 0 ? { name, content: withTests(content, own) } : [];
  });
}

function withLineEndsOf(content: string, text: string): string {
  return text.replace(/\r?\n/g, content.includes('\r\n') ? '\r\n' : '\n');
}
