// Parses scripts, and finds the tests that they declare.
import { parse } from '@babel/parser';
import * as t from '@babel/types';
import type { SourceFile } from '@faultline/api';
import { parseScript } from '@faultline/plugin-kit/dialects';

export interface DeclaredTest {
  name: string;
  node: t.CallExpression;
}

/** Nothing for a file that is no script, or does not parse. */
export const treeOf = (file: SourceFile): t.File | undefined => parseScript(parse, file);

/** A call with a name and a function declares a test, or a suite. */
export function declaredBy(node: t.Node): DeclaredTest | undefined {
  if (node.type !== 'CallExpression' || !node.arguments.some((argument) => t.isFunction(argument))) return undefined;
  const [title] = node.arguments;
  if (title?.type === 'StringLiteral') return { name: title.value, node };
  const isPlain = title?.type === 'TemplateLiteral' && title.expressions.length === 0;
  return isPlain ? { name: title.quasis[0]!.value.cooked!, node } : undefined;
}

export function testsIn(tree: t.Node): DeclaredTest[] {
  const tests: DeclaredTest[] = [];
  t.traverseFast(tree, (node) => {
    const test = declaredBy(node);
    const callee = test?.node.callee.type === 'MemberExpression' ? test.node.callee.object : test?.node.callee;
    if (test && callee?.type === 'Identifier' && /^(it|test|specify)$/.test(callee.name)) tests.push(test);
  });
  return tests;
}
