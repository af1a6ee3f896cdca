// Finds the fragments that a model is asked about, under LLMorpheus's names and in its order.
import * as t from '@babel/types';
import { rangeOf, type Edit, type ParsedFile, type Range } from './syntax.js';

export interface Position extends Range {
  file: ParsedFile;
  feature: string;
  component: string;
  /** The loop or call, where the fragment is no expression that could stand by itself. */
  parent?: Range;
}

type Part = [component: string, range: Range, parent?: Range];

/** A longer callee or argument is mostly a callback or a chain, whose own parts are positions. */
const MAX_LINES_OF_CALL_PART = 2;
/** Bundlers and test frameworks read the arguments of these without running them. */
const UNTOUCHED_CALLEE = /^(?:super|import|require(?:\.\w+)?|(?:jest|vi)\.(?:mock|unmock|doMock|hoisted))$/;

export function findPositions(file: ParsedFile): Position[] {
  const positions: Position[] = [];
  const add = (feature: string, parts: Part[]): void => {
    for (const [component, range, parent] of parts) positions.push({ file, feature, component, ...range, parent });
  };
  t.traverseFast(file.tree, (node) => {
    if (t.isIfStatement(node)) add('if', [['test', rangeOf(node.test)]]);
    else if (t.isSwitchStatement(node)) add('switch', [['discriminant', rangeOf(node.discriminant)]]);
    else if (t.isWhileStatement(node)) add('while', [['test', rangeOf(node.test)]]);
    else if (t.isDoWhileStatement(node)) add('do-while', [['test', rangeOf(node.test)]]);
    else if (t.isForStatement(node)) add('for', partsOfFor(node, file.source.text));
    else if (t.isForXStatement(node)) add(t.isForInStatement(node) ? 'for-in' : 'for-of', partsOfForEach(node));
    else if (t.isCallExpression(node)) add('call', partsOfCall(node, file));
  });
  return positions;
}

export function originalOf({ file, start, end }: Position): string {
  return file.source.text.slice(start, end);
}

function partsOfFor(loop: t.ForStatement, text: string): Part[] {
  const nodeOrGap = (node: t.Node | null | undefined, mark: string, from: number): Range => {
    if (node) return rangeOf(node);
    const offset = offsetAfter(text, mark, from);
    return { start: offset, end: offset };
  };
  const init = nodeOrGap(loop.init, '(', loop.start!);
  const test = nodeOrGap(loop.test, ';', init.end);
  const update = nodeOrGap(loop.update, ';', test.end);
  const parent = rangeOf(loop);
  return [
    ['init', init, parent],
    ['test', test, parent],
    ['update', update, parent],
    ['header', { start: init.start, end: update.end }, parent],
  ];
}

function partsOfForEach(loop: t.ForXStatement): Part[] {
  const parent = rangeOf(loop);
  return [
    ['left', rangeOf(loop.left), parent],
    ['right', rangeOf(loop.right), t.isForInStatement(loop) ? parent : undefined],
    ['header', { start: loop.left.start!, end: loop.right.end! }, parent],
  ];
}

function partsOfCall(call: t.CallExpression, { source }: ParsedFile): Part[] {
  if (UNTOUCHED_CALLEE.test(source.text.slice(call.callee.start!, call.callee.end!))) return [];
  const parts: Part[] = [['callee', rangeOf(call.callee)]];
  call.arguments.forEach((argument, index) => parts.push([`arg${index}`, rangeOf(argument)]));
  if (call.arguments.length !== 1) {
    const closing = call.end! - 1;
    const all = { start: call.arguments[0]?.start ?? closing, end: call.arguments.at(-1)?.end ?? closing };
    parts.push(['allArgs', all, rangeOf(call)]);
  }
  const lineOf = (offset: number): number => source.positionOf(offset).line;
  return parts.filter(([, { start, end }]) => lineOf(end) - lineOf(start) < MAX_LINES_OF_CALL_PART);
}

/** The offset just past the next `mark` that is in no comment. Only keywords and comments may lie before it. */
function offsetAfter(text: string, mark: string, from: number): number {
  const piece = /\/\/.*|\/\*[^]*?\*\/|[^]/y;
  piece.lastIndex = from;
  for (let match = piece.exec(text); match && match[0] !== mark;) match = piece.exec(text);
  return piece.lastIndex;
}

/** The same change, as an edit of the position's whole loop or call. */
export function overParent({ file, parent }: Position, edit: Edit): Edit {
  if (!parent) return edit;
  const { text } = file.source;
  return { ...parent, text: text.slice(parent.start, edit.start) + edit.text + text.slice(edit.end, parent.end) };
}
