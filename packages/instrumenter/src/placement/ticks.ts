// Ticks: sites that no mutant owns. They feed the step budget, so that it ends any runaway, and record reach.
import type * as t from '@babel/types';
import { child, isInStatementList, type Path, type Span } from '../syntax/tree.js';
import { atSite, Layer, type Output } from './output.js';

/** What lies between a block's braces, after its directives. */
export function interiorOf({ node, start, end }: Path): Span {
  return { start: (node as t.BlockStatement).directives.at(-1)?.end ?? start + 1, end: end - 1 };
}

/** A directive may lack its semicolon. */
export function afterDirectives(block: Path): string {
  return (block.node as t.BlockStatement).directives.length > 0 ? ';' : '';
}

/** Passes `site` each time that this block, statement or expression is entered. */
export function tickInside(output: Output, path: Path, site: number): void {
  evaluateInside(output, path, atSite(site));
}

export function evaluateInside(output: Output, path: Path, code: string): void {
  if (path.node.type === 'BlockStatement') {
    output.wrap(interiorOf(path), path, Layer.counter, `${afterDirectives(path)}${code};`);
  } else if (/(Statement|Declaration)$/.test(path.node.type)) {
    evaluateBefore(output, path, code);
  } else {
    output.wrapExpression(path, Layer.counter, `${code}, `);
  }
}

export function tickBefore(output: Output, statement: Path, site: number): void {
  evaluateBefore(output, statement, atSite(site));
}

export function evaluateBefore(output: Output, statement: Path, code: string): void {
  // A label or `export` must stay next to what it belongs to.
  while (/^(LabeledStatement|Export\w+Declaration)$/.test(statement.parent!.node.type)) statement = statement.parent!;
  if (isInStatementList(statement)) output.wrap(statement, statement, Layer.counter, `${code};`);
  else output.wrap(statement, statement, Layer.counter, `{${code};`, '}');
}

/** Before the first statement, so that a hashbang, pragmas and directives stay first. */
export function tickOnLoad(output: Output, program: Path, site: number): void {
  const { body, directives } = program.node as t.Program;
  const start = body[0]?.start ?? directives.at(-1)?.end ?? program.start;
  output.wrap({ start, end: start }, program, Layer.counter, `${afterDirectives(program)}${atSite(site)};`);
}

/** The value that an assignment such as `a.b ??= c` or `a.b || (a.b = c)` stores, but only some of the time. */
export function lazyValueOf(path: Path): Path | undefined {
  const { node } = path;
  if (node.type !== 'AssignmentExpression') return undefined;
  const { key, parent } = path.parent?.node.type === 'ExpressionStatement' ? path.parent : path;
  const isBranch =
    /^(consequent|alternate)$/.test(key) || (key === 'right' && parent!.node.type === 'LogicalExpression');
  return isBranch || /^(\|\||\?\?)=$/.test(node.operator) ? child(path, 'right') : undefined;
}

export function bodyOf(functionOrLoop: Path): Path {
  return child(functionOrLoop, 'body')!;
}
