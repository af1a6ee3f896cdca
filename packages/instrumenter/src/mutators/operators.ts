// Mutators that swap or drop an operator.
import type * as t from '@babel/types';
import { joinCode, skipTrivia, textOf, tokenAfter } from '../syntax/text.js';
import { isParenthesized, type Path } from '../syntax/tree.js';
import { advanced, basic, type BuiltInMutator, type Change, type MutatorContext, withOperator } from './mutator.js';

type Swaps = Partial<Record<string, string>>;

const ARITHMETIC: Swaps = { '+': '-', '-': '+', '*': '/', '/': '*', '%': '*' };
const LOGICAL: Swaps = { '&&': '||', '||': '&&', '??': '&&' };
const ASSIGNMENT: Swaps = { ...ARITHMETIC, ...LOGICAL, '<<': '>>', '>>': '<<', '&': '|', '|': '&' };
const BOUNDARY: Swaps = { '<': '<=', '<=': '<', '>': '>=', '>=': '>' };
const UNARY: Swaps = { '+': '-', '-': '+', '~': '' };
export const NEGATION: Swaps = {
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
  '==': '!=',
  '!=': '==',
  '===': '!==',
  '!==': '===',
};

function isText(node: t.Node): boolean {
  return node.type === 'StringLiteral' || node.type === 'TemplateLiteral';
}

/** What follows a prefix operator, with its parentheses. */
export function operandText(text: string, path: Path, operator: string): string {
  return text.slice(skipTrivia(text, path.start + operator.length), path.end);
}

export const ArithmeticOperator: BuiltInMutator = {
  BinaryExpression({ node }, { text }) {
    const swap = ARITHMETIC[node.operator];
    const neighbour = node.left.type === 'BinaryExpression' ? node.left.right : node.left;
    return swap && !isText(node.right) && !isText(neighbour) ? [basic(withOperator(text, node, swap))] : [];
  },
};

export const AssignmentOperator: BuiltInMutator = {
  AssignmentExpression({ node }, { text }) {
    const operator = node.operator.slice(0, -1);
    const swap = ASSIGNMENT[operator];
    return swap && (LOGICAL[operator] || !isText(node.right)) ? [withOperator(text, node, `${swap}=`)] : [];
  },
};

export const EqualityOperator: BuiltInMutator = {
  BinaryExpression({ node }, { text }) {
    const [boundary, negation] = [BOUNDARY[node.operator], NEGATION[node.operator]];
    if (!negation) return [];
    return [...(boundary ? [withOperator(text, node, boundary)] : []), basic(withOperator(text, node, negation))];
  },
};

export const LogicalOperator: BuiltInMutator = {
  LogicalExpression({ node, parent }, { text }) {
    const swap = LOGICAL[node.operator]!;
    const isBareLink = (link: t.Node): boolean =>
      link.type === 'LogicalExpression' && link.operator === node.operator && !isParenthesized(link);
    // In a chain such as `a || b || c`, parentheses keep each operator's operands what they were.
    let code = withOperator(text, node, swap);
    if (swap === '&&' && isBareLink(node.left)) {
      code = `(${textOf(text, node.left)})${code.slice(node.left.end! - node.start!)}`;
    }
    const outer = parent?.node.type === 'LogicalExpression' ? parent.node.operator : undefined;
    const regroups = outer === node.operator && outer !== '||' && !isParenthesized(node);
    return [basic(regroups ? `(${code})` : code)];
  },
};

export const UnaryOperator: BuiltInMutator = {
  UnaryExpression(path, { text }) {
    const swap = UNARY[path.node.operator];
    return swap === undefined ? [] : [joinCode(swap, operandText(text, path, path.node.operator))];
  },
};

export const UpdateOperator: BuiltInMutator = {
  UpdateExpression({ node }, { text }) {
    const [code, swap] = [textOf(text, node), node.operator === '++' ? '--' : '++'];
    return [node.prefix ? swap + code.slice(2) : code.slice(0, -2) + swap];
  },
};

function withoutQuestionMark(
  { node, start, end }: Path<t.OptionalMemberExpression | t.OptionalCallExpression>,
  { text }: MutatorContext,
): Change[] {
  if (!node.optional) return [];
  const isAccess = node.type === 'OptionalMemberExpression';
  const at = tokenAfter(text, isAccess ? node.object : node.callee);
  const dot = isAccess && !node.computed ? (node.object.type === 'NumericLiteral' ? ' .' : '.') : '';
  return [text.slice(start, at) + dot + text.slice(at + 2, end)];
}

export const OptionalChaining: BuiltInMutator = {
  OptionalMemberExpression: withoutQuestionMark,
  OptionalCallExpression: withoutQuestionMark,
};

export const AwaitExpression: BuiltInMutator = {
  AwaitExpression: (path, { text }) => [advanced(operandText(text, path, 'await'))],
};
