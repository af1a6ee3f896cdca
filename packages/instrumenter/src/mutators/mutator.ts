// What a built-in mutator is, and the helpers with which they write code.
import type * as t from '@babel/types';
import type { MutatorOptions } from '@faultline/api';
import type { Region } from '../syntax/parse.js';
import { joinCode, tokenAfter } from '../syntax/text.js';
import { isParenthesized, type Path } from '../syntax/tree.js';

export type Level = MutatorOptions['level'];

/** Code to stand in the place of a node. A bare string belongs to the standard level. */
export type Change = string | { code: string; level: Level };

export interface MutatorContext {
  /** The whole file. */
  text: string;
  kind: Region['kind'];
}

/** For each type of node that it changes, the changes. */
export type BuiltInMutator = {
  [Type in t.Node['type']]?: (path: Path<Extract<t.Node, { type: Type }>>, context: MutatorContext) => Change[];
};

export function basic(code: string): Change {
  return { code, level: 'basic' };
}

export function advanced(code: string): Change {
  return { code, level: 'advanced' };
}

/** The node's text with another operator after its left operand. */
export function withOperator(
  text: string,
  node: t.BinaryExpression | t.LogicalExpression | t.AssignmentExpression,
  operator: string,
): string {
  const at = tokenAfter(text, node.left);
  return joinCode(text.slice(node.start!, at), operator, text.slice(at + node.operator.length, node.end!));
}

/** `code` starts with a prefix operator. It gets parentheses where that would take in more than this node. */
export function prefixed({ node, key, parent }: Path, code: string): string {
  if (isParenthesized(node) || !parent) return code;
  const outer = parent.node;
  const bindsTightly =
    outer.type === 'BinaryExpression'
      ? outer.operator === '**' && key === 'left'
      : ['object', 'callee', 'tag', 'superClass'].includes(key) || outer.type === 'TSNonNullExpression';
  return bindsTightly ? `(${code})` : code;
}
