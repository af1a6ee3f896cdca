// Finds the units of a file: the functions and initialisers that can be copied next to themselves and mean the same.
import type * as t from '@babel/types';
import { type Span, spanOf } from './edit.js';

/** A stretch of the source, or text of our own. */
export type Piece = Span | string;

export interface Unit {
  /** Where a mutant must lie. */
  body: Span;
  /** A copy is `const`, this name, these pieces, and the body. */
  name: string;
  before: Piece[];
  /** Where the original has its name. */
  anchor: number;
  /** Where the copies go, and what to put there and at the other end of the original so that both still parse. */
  at: number;
  wrap?: { open: string; between: string; closeAt: number; close: string };
  /** Its type comes from its code, so that a mutant may change it. */
  isInferred: boolean;
  /** Words that the original treats in a way that a copy does not. */
  touchy: string[];
}

const COPY = 'copy$faultline';
/** Left out are those that can be a condition which narrows other variables, and those whose type widens. */
const INITIALISERS =
  /^(ArrowFunction|Function|Object|Array|New|Call|TSAs|TSSatisfies|TaggedTemplate)Expression$|^RegExpLiteral$/;

export function* unitsOf(statements: t.Statement[], text: string): Generator<Unit> {
  for (const statement of statements) {
    const node = 'declaration' in statement ? statement.declaration : statement;
    if (node?.type === 'TSModuleDeclaration' && node.body?.type === 'TSModuleBlock')
      yield* unitsOf(node.body.body, text);
    else if (node?.type === 'ClassDeclaration') yield* node.body.body.flatMap((member) => ofMember(member, node, text));
    else if (hasDirective(statement, node, text)) continue;
    else if (node?.type === 'FunctionDeclaration') yield* ofFunction(node, node.id?.name, text);
    else if (node?.type === 'VariableDeclaration') yield* ofVariable(node, statement.end!);
  }
}

/** A `@ts-ignore` above a unit covers its first line, but not that of a copy. */
function hasDirective(statement: t.Node, node: t.Node | null | undefined, text: string): boolean {
  const head = text.slice(statement.start!, node && 'body' in node ? (node.body as t.Node).start! : statement.start!);
  return [head, ...(statement.leadingComments ?? []).map(({ value }) => value)].some((one) => one.includes('@ts-'));
}

function ofMember(member: t.ClassBody['body'][number], owner: t.ClassDeclaration, text: string): Unit[] {
  if (!('key' in member) || hasDirective(member, member, text)) return [];
  const name = text.slice(member.key.start!, member.key.end!).replace('#', '');
  if (member.type === 'ClassProperty' || member.type === 'ClassPrivateProperty') return ofProperty(member, name, text);
  if (member.type !== 'ClassMethod' && member.type !== 'ClassPrivateMethod') return [];
  const isPairedGetter = member.kind === 'get' && owner.body.body.some((one) => 'kind' in one && one.kind === 'set');
  const [first] = member.params;
  const isLikeArrow =
    !member.generator &&
    (member.kind === 'method' || (member.kind === 'get' && (member.returnType || !isPairedGetter))) &&
    !(first?.type === 'Identifier' && first.name === 'this');
  return isLikeArrow ? ofFunction(member, name, text) : [];
}

/** A method is copied as an arrow function inside itself, where `this`, `super` and private names still hold. */
function ofFunction(
  node: t.FunctionDeclaration | t.ClassMethod | t.ClassPrivateMethod,
  name: string | undefined,
  text: string,
): Unit[] {
  const body = spanOf(node.body);
  if (!node.returnType && mentions(text, body, name)) return [];
  const isMethod = node.type !== 'FunctionDeclaration';
  const typeParameters = (node.typeParameters as t.TSTypeParameterDeclaration | undefined)?.params.map(spanOf) ?? [];
  const parameters = node.params.map((parameter) => {
    const decorators = ('decorators' in parameter && parameter.decorators) || [];
    return { start: Math.max(parameter.start!, ...decorators.map(({ end }) => end!)), end: parameter.end! };
  });
  const before: Piece[] = [
    ` = ${node.async ? 'async ' : ''}${isMethod ? '' : node.generator ? 'function* ' : 'function '}`,
    // The last comma keeps `<T>` from being taken for JSX.
    ...(typeParameters.length > 0 ? ['<', ...typeParameters.flatMap((span) => [span, ',']), '>'] : []),
    '(',
    ...parameters.flatMap((span, index) => (index > 0 ? [', ', span] : [span])),
    ')',
    ...(node.returnType ? [spanOf(node.returnType)] : []),
    isMethod ? ' => ' : ' ',
  ];
  // In a block of its own, the original's locals are out of the copies' sight. A `var` is not.
  const wrap = { open: '{', between: '', closeAt: body.end, close: '}' };
  const anchor = (isMethod ? node.key : (node.id ?? node)).start!;
  const touchy = isMethod && node.kind === 'get' ? ['var', 'return'] : ['var'];
  return [{ body, name: COPY, before, anchor, at: body.start, wrap, isInferred: !node.returnType, touchy }];
}

/** The copy has the same name in a block of its own, so that it refers to itself as the original does. */
function ofVariable({ declarations, kind, declare }: t.VariableDeclaration, end: number): Unit[] {
  const { id, init } = declarations[0]!;
  if (declarations.length > 1 || kind !== 'const' || declare || id.type !== 'Identifier' || !init) return [];
  const mayBeGuard =
    init.type === 'CallExpression' &&
    !init.arguments.some(({ type }) => /(Function|Object|Array)Expression/.test(type));
  if (!INITIALISERS.test(init.type) || (mayBeGuard && !id.typeAnnotation) || init.extra?.parenthesized) return [];
  const before = [...(id.typeAnnotation ? [spanOf(id.typeAnnotation)] : []), ' = '];
  const isInferred = !id.typeAnnotation && !('returnType' in init && init.returnType);
  return [{ body: spanOf(init), name: id.name, before, anchor: id.start!, at: end, isInferred, touchy: [] }];
}

function ofProperty(
  { key, value, typeAnnotation }: t.ClassProperty | t.ClassPrivateProperty,
  name: string,
  text: string,
): Unit[] {
  if (value?.type !== 'ArrowFunctionExpression' || value.extra?.parenthesized) return [];
  const body = spanOf(value);
  const isInferred = !typeAnnotation && !value.returnType;
  if (isInferred && mentions(text, body, name)) return [];
  const before = [...(typeAnnotation ? [spanOf(typeAnnotation)] : []), ' = '];
  const wrap = { open: '(() => {', between: '}, ', closeAt: body.end, close: ')' };
  return [{ body, name: COPY, before, anchor: key.start!, at: body.start, wrap, isInferred, touchy: [] }];
}

/** A copy that calls the original does not show what a change to its inferred type does to itself. */
function mentions(text: string, { start, end }: Span, name: string | undefined): boolean {
  return name !== undefined && wordsOf(text.slice(start, end)).includes(name);
}

export function wordsOf(text: string): string[] {
  return text.match(/[\p{ID_Continue}$]+/gu) ?? [];
}
