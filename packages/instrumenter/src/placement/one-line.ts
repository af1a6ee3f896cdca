// Writes an alternative on one line, so that the original's lines keep their numbers, and gives it ticks.
import type * as t from '@babel/types';
import { isAnonymous } from '../syntax/names.js';
import { parseCode, type Script } from '../syntax/parse.js';
import { lacksSemicolon, LINE_BREAK, textOf } from '../syntax/text.js';
import { isFunction, isLoop, listPaths, type Path, type Span } from '../syntax/tree.js';
import { Output } from './output.js';
import { bodyOf, tickInside } from './ticks.js';

export interface Alternative {
  code: string;
  isAnonymousFunction: boolean;
}

interface Rewrite extends Span {
  code: string;
}

const NEEDS_WORK = /[{\n\r\u2028\u2029]|=>|\/\/|<!--|\b(for|while)\b/;

/** Undefined where the code cannot be put on one line and mean the same. */
export function toAlternative(
  code: string,
  kind: 'expression' | 'program',
  script: Script,
  tickSite: () => number,
): Alternative | undefined {
  if (code === '{}' || !NEEDS_WORK.test(code)) return { code, isAnonymousFunction: false };
  const parsed = parseOutOfContext(code, kind, script);
  if (!parsed) return undefined;
  const output = new Output(code);
  const rewrites: Rewrite[] = parsed.comments.map((comment) => ({
    start: comment.start!,
    end: comment.end!,
    code: ' ',
  }));
  for (const path of listPaths(parsed.node, true)) {
    if (isFunction(path.node) || isLoop(path.node)) tickInside(output, bodyOf(path), tickSite());
    if (lacksSemicolon(code, path)) output.terminate(path);
    if (!/^(TemplateElement|StringLiteral|DirectiveLiteral|JSXText)$/.test(path.node.type)) continue;
    const text = textOf(code, path);
    if (!LINE_BREAK.test(text)) continue;
    const flat = flattenText(path, text);
    if (flat === undefined) return undefined;
    rewrites.push({ start: path.start, end: path.end, code: flat });
  }
  rewrites.sort((a, b) => b.start - a.start);
  const copy = (start: number, end: number): string => {
    let result = '';
    for (let next = rewrites.at(-1); next && next.start < end; next = rewrites.at(-1)) {
      result += code.slice(start, next.start) + next.code;
      start = rewrites.pop()!.end;
    }
    return (result + code.slice(start, end)).replace(/[\n\r\u2028\u2029]\s*/g, ' ');
  };
  return { code: output.render(copy), isAnonymousFunction: isAnonymous(parsed.node) };
}

export function parseOutOfContext(
  code: string,
  kind: 'expression' | 'program',
  script: Script,
): ReturnType<typeof parseCode> | undefined {
  try {
    return parseCode(code, kind, {
      plugins: script.options.plugins,
      sourceType: (script.root.node as t.Program).sourceType ?? 'module',
      attachComment: false,
      // `super`, `#private` names and labels are declared outside this piece.
      errorRecovery: true,
      allowAwaitOutsideFunction: true,
      allowYieldOutsideFunction: true,
    });
  } catch {
    return undefined;
  }
}

function flattenText({ node, parent }: Path, text: string): string | undefined {
  if (node.type === 'JSXText') return flattenJsxText(text);
  // A tag sees the raw text, and compilers disagree on line breaks in a JSX attribute.
  if (parent?.key === 'quasi' || parent?.node.type === 'JSXAttribute') return undefined;
  return text.replace(/\\(\r\n|[^])|\r\n|[\n\r\u2028\u2029]/g, (match, escaped: string | undefined) => {
    if (escaped !== undefined) return LINE_BREAK.test(escaped) ? '' : match;
    return match === '\u2028' ? '\\u2028' : match === '\u2029' ? '\\u2029' : '\\n';
  });
}

/** JSX drops the white space round each line break, and joins what is left with single spaces. */
function flattenJsxText(text: string): string | undefined {
  if (/[\u2028\u2029]/.test(text)) return undefined;
  return text
    .split(/[ \t]*[\r\n][ \t\r\n]*/)
    .filter(Boolean)
    .join(' ');
}
