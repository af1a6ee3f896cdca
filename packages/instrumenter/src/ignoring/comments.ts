// Reads the comments that disable and restore mutators.
import type { MarkupComment } from '../formats/component.js';
import type { ParsedFile } from '../read.js';
import type { Script } from '../syntax/parse.js';
import { skipTrivia } from '../syntax/text.js';
import { byPlace, innermost, isInStatementList, type Path, type Span, spanOf } from '../syntax/tree.js';

/** It applies to the mutants that start within its span. */
export interface Directive extends Span {
  comment: Span;
  /** As written. */
  names: string[];
  /** Absent where it restores. */
  reason?: string;
}

interface Surroundings {
  /** Where the code after the comment begins. */
  codeStart: number;
  /** The statement, member or element after the comment. */
  next: Span | undefined;
  /** Where the comment's script or file ends. */
  end: number;
}

const NAME = String.raw`\w+(?:[-/ ]\w+)*`;
const DIRECTIVE = new RegExp(
  String.raw`^[\s*]*(?:stryker|faultline)[ -](disable|restore|enable)(?:[ -](next-line|line|once))?\b` +
    String.raw`(?:-(?=\w)|[ \t]*)(${NAME}(?:\s*,\s*${NAME})*)?[\s:,/-]*([^]*)`,
  'i',
);
const NOWHERE = { start: 0, end: 0 };

/** In order of place. */
export function findDirectives(file: ParsedFile): Directive[] {
  const directives: Directive[] = [];
  const read = (comment: Span, value: string, surroundings: () => Surroundings): void => {
    const [, verb, scope, names = 'all', reason] = DIRECTIVE.exec(value) ?? [];
    if (!verb) return;
    const { start, end } = reachOf(file, comment, scope?.toLowerCase(), surroundings());
    const given = reason!.replace(/\s*\n[\s*]*/g, ' ').trim();
    directives.push({
      start,
      end,
      comment,
      names: names.split(',').map((name) => name.trim()),
      reason: verb.toLowerCase() === 'disable' ? given || 'Ignored by a comment' : undefined,
    });
  };
  for (const script of file.scripts) {
    for (const comment of script.comments) {
      read(spanOf(comment), comment.value, () => inScript(file.content, script, spanOf(comment)));
    }
  }
  for (const comment of file.comments ?? []) read(comment, comment.value, () => inMarkup(file.content, comment));
  return directives.sort((a, b) => byPlace(a.comment, b.comment));
}

function reachOf({ source }: ParsedFile, comment: Span, scope: string | undefined, around: Surroundings): Span {
  if (scope === undefined) return { start: comment.end, end: around.end };
  if (scope === 'once') return around.next ?? NOWHERE;
  const { line } = source.positionOf(scope === 'line' ? comment.start : around.codeStart);
  const startOf = (number: number): number => source.offsetOf({ line: number, column: 1 });
  return { start: scope === 'line' ? startOf(line) : comment.end, end: startOf(line + 1) };
}

function inMarkup(text: string, { end, next }: MarkupComment): Surroundings {
  return { codeStart: next?.start ?? end, next, end: text.length };
}

function inScript(text: string, script: Script, comment: Span): Surroundings {
  let holder = innermost(script.root, comment);
  const isJsxChild = holder.node.type === 'JSXEmptyExpression';
  if (isJsxChild) holder = holder.parent!.parent!;
  const [next] = holder.children.filter((path) => path.start >= comment.end && !isFiller(path)).sort(byPlace);
  const codeStart = isJsxChild ? (next?.start ?? comment.end) : skipTrivia(text, comment.end);
  // Types are not in the tree, and a comment on one must not pass to the statement after it.
  const isOnType = next && isInStatementList(next) && next.start > codeStart && /\w/.test(text[codeStart]!);
  return { codeStart, next: isOnType ? undefined : next, end: script.end };
}

function isFiller({ node }: Path): boolean {
  if (node.type === 'JSXExpressionContainer') return node.expression.type === 'JSXEmptyExpression';
  return node.type === 'JSXText';
}
