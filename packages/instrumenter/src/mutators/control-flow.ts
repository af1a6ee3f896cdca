// Mutators that take code away or pin a condition.
import type * as t from '@babel/types';
import { afterColon, skipTrivia, tokenAfter } from '../syntax/text.js';
import { isField, isFunctionBody, isLoop, type Path } from '../syntax/tree.js';
import { basic, type BuiltInMutator, type Change, prefixed } from './mutator.js';
import { NEGATION } from './operators.js';

export function isSuperCall(node: t.Node): boolean {
  if (node.type === 'ExpressionStatement') return isSuperCall(node.expression);
  return node.type === 'CallExpression' && node.callee.type === 'Super';
}

/** TypeScript demands the `super()` of a class with initialised or parameter properties. */
function mustCallSuper({ node, parent }: Path<t.BlockStatement>): boolean {
  const method = parent?.node;
  if (method?.type !== 'ClassMethod' || !node.body.some(isSuperCall)) return false;
  const members = (parent!.parent!.node as t.ClassBody).body;
  return (
    method.params.some((param) => param.type === 'TSParameterProperty') ||
    members.some((member) => isField(member) && member.type === 'ClassProperty' && member.value)
  );
}

export const BlockStatement: BuiltInMutator = {
  BlockStatement(path) {
    if (path.node.body.length === 0 || mustCallSuper(path)) return [];
    return [isFunctionBody(path) ? basic('{}') : '{}'];
  },
};

export const ArrowFunction: BuiltInMutator = {
  ArrowFunctionExpression({ node: { body } }) {
    const isEmptiable = body.type !== 'BlockStatement' && !(body.type === 'Identifier' && body.name === 'undefined');
    return isEmptiable ? [basic('() => undefined')] : [];
  },
};

/** Kept only where the statement has no other mutant: see `dropNeedless`. */
export const CallExpression: BuiltInMutator = {
  ExpressionStatement: ({ node }, { kind }) =>
    kind === 'program' && node.expression.type === 'CallExpression' && !isSuperCall(node) ? [';'] : [],
  ThrowStatement: ({ node }, { kind }) => (kind === 'program' && node.argument.type === 'NewExpression' ? [';'] : []),
  // In a template, a call gives nothing instead.
  CallExpression(path, { kind }) {
    const mustBeCall = isSuperCall(path.node) || (kind === 'reference' && !path.parent);
    return kind === 'program' || mustBeCall ? [] : [prefixed(path, 'void 0')];
  },
};

/** The offset just after the first semicolon of a `for` header. */
export function testSlot(text: string, loop: t.ForStatement): number {
  const semicolon = loop.init ? tokenAfter(text, loop.init) : skipTrivia(text, skipTrivia(text, loop.start! + 3) + 1);
  return semicolon + 1;
}

/** The constants that an `if` or loop condition becomes. Undefined for any other place. */
export function pinTest({ key, parent }: Path): Change[] | undefined {
  if (key !== 'test') return undefined;
  if (isLoop(parent!.node)) return ['false'];
  return parent!.node.type === 'IfStatement' ? ['true', 'false'] : undefined;
}

function pinOperand(path: Path<t.BinaryExpression | t.LogicalExpression>): Change[] {
  const { operator } = path.node;
  if (pinTest(path) || !(NEGATION[operator] || operator === '&&' || operator === '||')) return [];
  // The other constant would only repeat a mutant of the whole condition.
  const outer = path.parent?.node.type === 'LogicalExpression' ? path.parent.node.operator : undefined;
  if (outer === '&&') return ['true'];
  return outer === '||' ? ['false'] : ['true', 'false'];
}

/** With `pinTest`, which applies to nodes of every type. */
export const ConditionalExpression: BuiltInMutator = {
  BinaryExpression: pinOperand,
  LogicalExpression: pinOperand,
  ForStatement({ node, start, end }, { text }) {
    if (node.test) return [];
    const slot = testSlot(text, node);
    return [`${text.slice(start, slot)} false${text.slice(slot, end)}`];
  },
  SwitchCase({ node, start }, { text }) {
    if (node.consequent.length === 0) return [];
    return [text.slice(start, afterColon(text, node))];
  },
};
