// A light view of Babel's tree: every node that exists at run time, with a link to its parent.
// Babel's own traversal costs more to load and to run than all the rest of instrumenting.
import type * as t from '@babel/types';

export type Node = t.Node & Span;

/** Offsets into the file. `end` is exclusive. */
export interface Span {
  start: number;
  end: number;
}

export interface Path<N extends t.Node = t.Node> extends Span {
  node: N;
  parent: Path | undefined;
  /** The property of the parent that holds this node. */
  key: string;
  depth: number;
  children: Path[];
}

export const MAX_DEPTH = 1000;

const NOT_CHILDREN = new Set([
  'loc',
  'extra',
  'comments',
  'errors',
  'leadingComments',
  'trailingComments',
  'innerComments',
]);
const TYPE_KEYS = new Set([
  'typeAnnotation',
  'returnType',
  'typeParameters',
  'typeArguments',
  'superTypeParameters',
  'superTypeArguments',
  'implements',
  'mixins',
  'predicate',
]);
const TYPE_NODES =
  /^(TS(Interface|TypeAlias)Declaration|TSDeclare\w+|TSIndexSignature|Declare\w+|TypeAlias|OpaqueType|InterfaceDeclaration)$/;
const LEAVES = new Set(['Identifier', 'StringLiteral', 'NumericLiteral', 'BooleanLiteral', 'ThisExpression']);
const FUNCTIONS = new Set([
  'FunctionDeclaration',
  'FunctionExpression',
  'ArrowFunctionExpression',
  'ObjectMethod',
  'ClassMethod',
  'ClassPrivateMethod',
]);
const LOOPS = new Set(['ForStatement', 'ForInStatement', 'ForOfStatement', 'WhileStatement', 'DoWhileStatement']);
const FIELDS = new Set(['ClassProperty', 'ClassPrivateProperty', 'ClassAccessorProperty']);
const CASTS = new Set([
  'TSAsExpression',
  'TSSatisfiesExpression',
  'TSNonNullExpression',
  'TSTypeAssertion',
  'TSInstantiationExpression',
  'TypeCastExpression',
]);

/** Parents come before their children. Throws a RangeError past `MAX_DEPTH`. */
export function listPaths(root: t.Node, withTypes = false): Path[] {
  const paths: Path[] = [];
  const visit = (node: Node | null, parent: Path | undefined, key: string): void => {
    if (typeof node?.type !== 'string') return;
    // Most nodes are leaves. All that one can hold is a type, or a parameter's decorators.
    const isLeaf = !withTypes && LEAVES.has(node.type);
    if (!withTypes && !isLeaf && isTypeOnly(node)) return;
    const depth = (parent?.depth ?? 0) + 1;
    if (depth > MAX_DEPTH) throw new RangeError('The tree is too deep.');
    const path: Path = { node, parent, key, depth, start: node.start, end: node.end, children: [] };
    paths.push(path);
    parent?.children.push(path);
    if (isLeaf) return;
    for (const name of Object.keys(node)) {
      const value: unknown = node[name as keyof Node];
      if (typeof value !== 'object' || NOT_CHILDREN.has(name) || (!withTypes && TYPE_KEYS.has(name))) continue;
      if (Array.isArray(value)) for (const item of value) visit(item, path, name);
      else visit(value as Node | null, path, name);
    }
  };
  visit(root as Node, undefined, '');
  return paths;
}

/** The properties of a node that may hold other nodes. */
export function childKeys(node: object): string[] {
  return Object.keys(node).filter((name) => !NOT_CHILDREN.has(name));
}

/** Whether the node itself is annotated, cast, or given type arguments. */
export function bearsTypes(node: t.Node): boolean {
  const { typeAnnotation, returnType, typeParameters, typeArguments } = node as unknown as Record<string, unknown>;
  return Boolean(typeAnnotation ?? returnType ?? typeParameters ?? typeArguments);
}

function isTypeOnly(node: t.Node): boolean {
  const { declare, importKind, exportKind } = node as { declare?: boolean; importKind?: string; exportKind?: string };
  return declare === true || importKind === 'type' || exportKind === 'type' || TYPE_NODES.test(node.type);
}

export function spanOf(node: t.Node | t.Comment): Span {
  return node as Span;
}

export function contains(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

/** For sorting: in order of place, the outer before the inner. */
export function byPlace(one: Span, other: Span): number {
  return one.start - other.start || other.end - one.end;
}

/** The path and all that lies below it, except below those that `enters` rejects. */
export function subtree(path: Path, enters: (path: Path) => boolean = () => true): Path[] {
  const paths = [path];
  for (const outer of paths) if (enters(outer)) for (const inner of outer.children) paths.push(inner);
  return paths;
}

export function child(path: Path, key: string): Path | undefined {
  return path.children.find((candidate) => candidate.key === key);
}

/** The path itself or its nearest ancestor that passes the test. */
export function closest(path: Path | undefined, test: (path: Path) => boolean): Path | undefined {
  while (path && !test(path)) path = path.parent;
  return path;
}

/** The deepest node that holds all of the span. */
export function innermost(root: Path, span: Span): Path {
  const inner = root.children.find((candidate) => contains(candidate, span));
  return inner ? innermost(inner, span) : root;
}

export function isFunction(node: t.Node): node is t.Function {
  return FUNCTIONS.has(node.type);
}

export function isFunctionBody(path: Path): boolean {
  return path.key === 'body' && isFunction(path.parent!.node);
}

export function isStatementLike({ node }: Path): boolean {
  return node.type.endsWith('Statement') || node.type === 'SwitchCase';
}

export function isLoop(node: t.Node): node is t.Loop {
  return LOOPS.has(node.type);
}

export function isField(node: t.Node): node is t.ClassProperty | t.ClassPrivateProperty | t.ClassAccessorProperty {
  return FIELDS.has(node.type);
}

export function isCall(node: t.Node): node is t.CallExpression | t.OptionalCallExpression {
  return node.type === 'CallExpression' || node.type === 'OptionalCallExpression';
}

export function isMember(node: t.Node): node is t.MemberExpression | t.OptionalMemberExpression {
  return node.type === 'MemberExpression' || node.type === 'OptionalMemberExpression';
}

export function isCast(node: t.Node): node is t.TSAsExpression {
  return CASTS.has(node.type);
}

export function withoutCasts(node: t.Node): t.Node {
  return isCast(node) ? withoutCasts(node.expression) : node;
}

export function isParenthesized(node: t.Node): boolean {
  return node.extra?.parenthesized === true;
}

/** A property's name as written: `b` in `a.b` or in `{ b: 1 }`. */
export function isPlainKey({ key, parent }: Path): boolean {
  return (key === 'key' || key === 'property') && !(parent!.node as t.ObjectProperty).computed;
}

/** Whether other statements can be put beside this one. */
export function isInStatementList({ key, parent }: Path): boolean {
  return !!parent && Array.isArray((parent.node as unknown as Record<string, unknown>)[key]);
}
