// Chooses the lines that a model is shown: the function around each position, and what that function refers to.
import * as t from '@babel/types';
import { variableAt } from '../code/names.js';
import type { Position } from '../code/positions.js';
import { statementAround } from '../code/site.js';
import { childrenOf, nodesAround, rangeOf, visitRange, type ParsedFile, type Range } from '../code/syntax.js';

const MAX_FUNCTION_LINES = 60;
/** Shown on each side of a position whose function is too long, or that is in none. */
const NEARBY_LINES = 8;
/** A longer declaration is shown by its first line. */
const MAX_DECLARATION_LINES = 4;
const MAX_LINE_LENGTH = 240;

/** The outermost function around the position that is short enough to be shown whole. */
export function functionAround(position: Position): t.Node | undefined {
  return nodesAround(position.file.tree, position).findLast(
    (node) => t.isFunction(node) && linesOf(position.file, rangeOf(node)).length <= MAX_FUNCTION_LINES,
  );
}

/** Numbers of lines, from 1 and in order. The positions are of one file. */
export function contextLines(positions: readonly Position[]): number[] {
  const { file } = positions[0]!;
  const lines = new Set<number>();
  const read = new Set<t.Node>();
  const show = (numbers: number[]): void => numbers.forEach((line) => lines.add(line));
  for (const position of positions) {
    const whole = functionAround(position);
    show(whole ? linesOf(file, rangeOf(whole)) : nearbyLines(position));
    const holders = nodesAround(file.tree, position).filter((node) => t.isFunction(node) || t.isClass(node));
    show(holders.map((holder) => holder.loc!.start.line));
    read.add(whole ?? statementAround(file.tree, position));
  }
  for (const node of read) for (const declaration of declarationsUsedIn(file, node)) show(headOf(file, declaration));
  return [...lines].sort((a, b) => a - b);
}

/** `text` is the file's, or the file's with a placeholder in it. A gap between lines is marked. */
export function excerpt(text: string, lines: readonly number[], keptWhole = ''): string {
  const all = text.replace(/^\uFEFF/, '').split(/\r\n|[\n\r\u2028\u2029]/);
  const shown = lines.flatMap((number, index) => {
    const line = all[number - 1]?.trimEnd() ?? '';
    const skipped = index > 0 && all.slice(lines[index - 1], number - 1).some((other) => other.trim());
    const from = keptWhole ? Math.max(0, line.indexOf(keptWhole) - MAX_LINE_LENGTH / 2) : 0;
    const clipped = line.length > MAX_LINE_LENGTH ? `${line.slice(from, from + MAX_LINE_LENGTH)} …` : line;
    return [...(skipped ? ['…'] : []), ...(line ? [clipped] : [])];
  });
  return shown.join('\n');
}

function linesOf({ source }: ParsedFile, { start, end }: Range, margin = 0): number[] {
  const first = Math.max(1, source.positionOf(start).line - margin);
  const last = Math.min(source.lineCount, source.positionOf(end).line + margin);
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

function nearbyLines(position: Position): number[] {
  return linesOf(position.file, position, NEARBY_LINES);
}

function headOf(file: ParsedFile, declaration: t.Node): number[] {
  const lines = linesOf(file, rangeOf(declaration));
  return lines.length <= MAX_DECLARATION_LINES ? lines : lines.slice(0, 1);
}

/** The declarations of the variables, and of the members of `this`, that `user` names. */
function declarationsUsedIn({ tree }: ParsedFile, user: t.Node): Set<t.Node> {
  const declarations = new Set<t.Node>();
  visitRange(tree, rangeOf(user), (path) => {
    const name = variableAt(path);
    const binding = name && path.scope.getBinding(name);
    if (binding) declarations.add(binding.path.node);
    if (!t.isMemberExpression(path.node) || !t.isThisExpression(path.node.object)) return;
    const holder = path.findParent((part) => part.isClassBody() || part.isObjectExpression());
    const wanted = nameOfKey(path.node.property);
    for (const member of holder ? childrenOf(holder.node) : []) {
      if (wanted && 'key' in member && nameOfKey(member.key) === wanted) declarations.add(member);
    }
  });
  return declarations;
}

function nameOfKey(key: t.Node): string | undefined {
  if (t.isPrivateName(key)) return `#${key.id.name}`;
  return t.isIdentifier(key) ? key.name : undefined;
}
