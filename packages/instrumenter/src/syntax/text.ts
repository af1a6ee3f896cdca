// Reading and joining source text where the tree does not tell enough.
import type * as t from '@babel/types';
import type { Location } from '@faultline/api';
import type { SourceText } from '@faultline/plugin-kit';
import { isField, isInStatementList, isParenthesized, type Path, type Span, spanOf } from './tree.js';

export const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/;

const TRIVIA = /\s+|\/\/.*|\/\*[^]*?\*\//y;
const ENDS_WITH_SEMICOLON =
  /^((Expression|Return|Throw|Break|Continue|Debugger|DoWhile)Statement|Directive|(Variable|Import|ExportAll)Declaration|TS(\w+Signature|Declare\w+|TypeAliasDeclaration|ImportEqualsDeclaration|ExportAssignment)|TypeAlias|OpaqueType)$/;

export function textOf(text: string, node: t.Node | Span): string {
  return text.slice(node.start!, node.end!);
}

export function locate(source: SourceText, { start, end }: Span): Location {
  return { start: source.positionOf(start), end: source.positionOf(end) };
}

export function spanAt(source: SourceText, { start, end }: Location): Span {
  return { start: source.offsetOf(start), end: source.offsetOf(end) };
}

/** The offset just after the colon of a `case` or `default`. */
export function afterColon(text: string, { test, start }: t.SwitchCase): number {
  return (test ? tokenAfter(text, test) : skipTrivia(text, start! + 'default'.length)) + 1;
}

/** The offset of the first character from `offset` on that is neither white space nor comment. */
export function skipTrivia(text: string, offset: number): number {
  for (TRIVIA.lastIndex = offset; TRIVIA.test(text);) offset = TRIVIA.lastIndex;
  return offset;
}

/** The offset of the operator or dot that follows an operand and its closing parentheses. */
export function tokenAfter(text: string, operand: t.Node): number {
  let offset = skipTrivia(text, operand.end!);
  while (text[offset] === ')') offset = skipTrivia(text, offset + 1);
  return offset;
}

/** Joins pieces of code, with a space where two would otherwise run together into one token. */
export function joinCode(...pieces: string[]): string {
  return pieces.reduce((code, piece) => (fuses(code.at(-1), piece[0]) ? `${code} ${piece}` : code + piece));
}

function fuses(left = ' ', right = ' '): boolean {
  return /^([\p{ID_Continue}$]{2}|\+\+|--|\/[/*]|<!)$/u.test(left + right);
}

/** Whether this is a statement or member that only a line break or a brace ends. */
export function lacksSemicolon(text: string, { node, key, end }: Path): boolean {
  if (text[end - 1] === ';' || text[end - 1] === ',' || key === 'init' || key === 'left') return false;
  if (node.type === 'ExportNamedDeclaration') return !node.declaration;
  if (node.type === 'ExportDefaultDeclaration') return !/Declar/.test(node.declaration.type);
  return isField(node) || ENDS_WITH_SEMICOLON.test(node.type);
}

/** The outermost expression that begins with this one's first token. */
function outermostStartingAt(path: Path): Path {
  while (path.parent?.start === path.start && !/Statement$|^Program$/.test(path.parent.node.type)) path = path.parent;
  return path;
}

/** The statement that this expression opens, if the one before could run on into it. */
export function statementOpenedBy(path: Path): Path | undefined {
  const statement = outermostStartingAt(path).parent;
  const opens = statement?.node.type === 'ExpressionStatement' && statement.start === path.start;
  return opens && isInStatementList(statement) ? statement : undefined;
}

/** The statement that ends with this expression and no semicolon. */
export function statementClosedBy(text: string, path: Path): Path | undefined {
  for (let outer = path.parent; outer?.end === path.end; outer = outer.parent) {
    if (lacksSemicolon(text, outer)) return outer;
  }
  return undefined;
}

/** Makes `code` safe to write over an expression: it neither fuses with its neighbours nor changes kind. */
export function fitInPlace(text: string, path: Path, code: string): string {
  if (/^(\{|(async\s+)?function\b|class\b|let\s*\[)/.test(code) && wouldReadAsStatement(path, code)) code = `(${code})`;
  if (/^[([`+\-/<]/.test(code) && followsOpenStatement(text, statementOpenedBy(path))) code = `;${code}`;
  else if (fuses(text[path.start - 1], code[0])) code = ` ${code}`;
  if (statementClosedBy(text, path) && /[([`+\-/*<]/.test(text[skipTrivia(text, path.end)] ?? '')) return `${code};`;
  return fuses(code.at(-1), text[path.end]) ? `${code} ` : code;
}

function wouldReadAsStatement(path: Path, code: string): boolean {
  const { node, parent, key } = outermostStartingAt(path);
  if (!parent || isParenthesized(node)) return false;
  if (parent.node.type === 'ExportDefaultDeclaration') return code[0] !== '{';
  return parent.node.type === 'ExpressionStatement' || (key === 'body' && code[0] === '{');
}

function followsOpenStatement(text: string, statement: Path | undefined): boolean {
  if (!statement) return false;
  const { node } = statement.parent!;
  const list = node as unknown as Record<string, t.Node[]>;
  const siblings = list[statement.key]!;
  const previous = siblings[siblings.indexOf(statement.node) - 1] ?? list.directives?.at(-1);
  return !!previous && text[spanOf(previous).end - 1] !== ';';
}
