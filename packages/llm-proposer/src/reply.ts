// From a model's reply to a test for a file, or to what is wrong with it.
import * as t from '@babel/types';
import type { ProposedTest, SourceFile } from '@faultline/api';
import { declaredBy, testsIn, treeOf } from './syntax.js';

export function codeIn(reply: string): string | undefined {
  const blocks = [...reply.matchAll(/^ {0,3}(`{3,})[^`\n]*\n([^]*?)^ {0,3}\1`*\s*$/gm)];
  return blocks.at(-1)?.[2];
}

/** `taken` holds the names of other new tests. Gives the problem, if the code is not one test. */
export function testFrom(
  code: string,
  file: SourceFile,
  taken: ReadonlySet<string>,
): Omit<ProposedTest, 'mutantIds'> | string {
  const body = treeOf({ name: file.name, content: code })?.program.body;
  if (!body) return 'It does not parse.';
  const textOf = ({ start, end }: t.Node): string => code.slice(start!, end!);
  const [statement, ...others] = body.filter((one) => !isImport(one));
  const test = statement?.type === 'ExpressionStatement' ? declaredBy(statement.expression) : undefined;
  if (!statement || !test || others.length > 0)
    return 'It must be imports and then one test, whose name is a plain string. Put helpers inside the test.';

  const own = treeOf(file);
  const bound = new Set(own?.program.body.flatMap(namesBoundBy));
  const imports = body.filter((one) => isImport(one) && !namesBoundBy(one).every((name) => bound.has(name)));
  const again = imports.flatMap(namesBoundBy).filter((name) => bound.has(name));
  if (again.length > 0) return `The file has ${again.join(' and ')} already. Import only what it lacks.`;

  const names = new Set([...taken, ...(own ? testsIn(own) : []).map(({ name }) => name)]);
  let { name } = test;
  for (let number = 2; names.has(name); number++) name = `${test.name} (${number})`;
  const titleEnd = test.node.arguments[0]!.end! - 1;
  const named =
    code.slice(statement.start!, titleEnd) + name.slice(test.name.length) + code.slice(titleEnd, statement.end!);
  return { file: file.name, name, code: named, imports: imports.map(textOf) };
}

function isImport(statement: t.Statement): boolean {
  if (statement.type !== 'VariableDeclaration') return statement.type === 'ImportDeclaration';
  return statement.declarations.every(({ init }) => {
    const call = init?.type === 'MemberExpression' ? init.object : init;
    return call?.type === 'CallExpression' && t.isIdentifier(call.callee, { name: 'require' });
  });
}

function namesBoundBy(statement: t.Statement): string[] {
  return Object.keys(t.getOuterBindingIdentifiers(statement));
}
