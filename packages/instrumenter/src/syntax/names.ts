// The names that code goes by: of callees, properties, bindings and functions.
import type * as t from '@babel/types';
import { isCall, isCast, isField, isMember, isParenthesized, type Path, withoutCasts } from './tree.js';

/** `a.b.c` for that member expression, and `a.b().c` where a call is on the way. Unknown parts are `?`. */
export function dottedName(expression: t.Node): string {
  const node = withoutCasts(expression);
  if (isMember(node)) return `${dottedName(node.object)}.${keyName(node.property, node.computed) ?? '?'}`;
  if (isCall(node)) return `${dottedName(node.callee)}()`;
  if (node.type === 'Identifier') return node.name;
  if (node.type === 'MetaProperty') return `${node.meta.name}.${node.property.name}`;
  return { ThisExpression: 'this', Super: 'super', Import: 'import' }[node.type as string] ?? '?';
}

/** The `a` of `a.b().c`. */
export function rootOf(expression: t.Node): t.Node {
  const node = withoutCasts(expression);
  if (isMember(node)) return rootOf(node.object);
  return isCall(node) && requiredName(node) === undefined ? rootOf(node.callee) : node;
}

/** The `x` of `require('x')`. */
export function requiredName(node: t.Node): string | undefined {
  if (node.type !== 'CallExpression' || node.callee.type !== 'Identifier' || node.callee.name !== 'require') return;
  return node.arguments[0]?.type === 'StringLiteral' ? node.arguments[0].value : undefined;
}

/** Undefined where only running the code would tell. */
export function keyName(key: t.Node, computed: boolean | undefined): string | undefined {
  if (key.type === 'StringLiteral' || key.type === 'NumericLiteral') return String(key.value);
  if (key.type === 'PrivateName') return `#${key.id.name}`;
  return key.type === 'Identifier' && !computed ? key.name : undefined;
}

/** The name of a property, field or method. */
export function memberName(node: t.Node): string | undefined {
  return 'key' in node ? keyName(node.key, 'computed' in node && node.computed) : undefined;
}

export function boundNames(pattern: t.Node | null | undefined): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ObjectPattern':
      return pattern.properties.flatMap(boundNames);
    case 'ArrayPattern':
      return pattern.elements.flatMap(boundNames);
    case 'ObjectProperty':
      return boundNames(pattern.value);
    case 'AssignmentPattern':
      return boundNames(pattern.left);
    case 'RestElement':
      return boundNames(pattern.argument);
    case 'TSParameterProperty':
      return boundNames(pattern.parameter);
    default:
      return [];
  }
}

export function declaredNames(declaration: t.Node): string[] {
  if (declaration.type === 'VariableDeclaration') return declaration.declarations.flatMap(({ id }) => boundNames(id));
  return boundNames((declaration as t.ClassDeclaration).id);
}

export function isAnonymous(expression: t.Node): boolean {
  const node = withoutCasts(expression);
  if (node.type === 'ArrowFunctionExpression') return true;
  return (node.type === 'FunctionExpression' || node.type === 'ClassExpression') && !node.id;
}

/** The `.name` that an anonymous function gets in this place: undefined for none, null for a computed one. */
export function inferredName({ parent, key }: Path): string | null | undefined {
  if (!parent) return undefined;
  const { node } = parent;
  const nameOf = (target: t.Node): string | undefined =>
    target.type === 'Identifier' && !isParenthesized(target) ? target.name : undefined;
  if (isCast(node)) return inferredName(parent);
  if (node.type === 'VariableDeclarator') return nameOf(node.id);
  if (node.type === 'AssignmentPattern') return nameOf(node.left);
  if (node.type === 'AssignmentExpression')
    return /^(&&|\|\||\?\?)?=$/.test(node.operator) ? nameOf(node.left) : undefined;
  if (node.type === 'ExportDefaultDeclaration') return 'default';
  if (key !== 'value' || (node.type !== 'ObjectProperty' && !isField(node))) return undefined;
  const name = memberName(node) ?? null;
  return name === '__proto__' && node.type === 'ObjectProperty' && !node.computed ? undefined : name;
}

/** What a person would call this declaration, member or assignment. */
export function labelOf(node: t.Node): string | undefined {
  if ('id' in node && node.id?.type === 'Identifier') return node.id.name;
  if (node.type === 'AssignmentExpression') return dottedName(node.left);
  return memberName(node);
}

/** A function's own name, or that of what it is given to. */
export function functionName({ node, parent, key }: Path): string | undefined {
  const own = labelOf(node);
  if (own !== undefined || !parent) return own;
  if (isCast(parent.node)) return functionName(parent);
  if (key === 'right' && parent.node.type === 'AssignmentPattern') return boundNames(parent.node.left)[0];
  if (key === 'declaration') return 'default';
  return key === 'init' || key === 'value' || key === 'right' ? labelOf(parent.node)?.split('.').at(-1) : undefined;
}
