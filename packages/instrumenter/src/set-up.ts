// Finds the code that sets something up in a dependency, such as `dayjs.extend(utc)`. Dependencies stay loaded
// between warm trials, so what an earlier trial set up is still there when a mutant leaves it out.
import { isBuiltin } from 'node:module';
import type * as t from '@babel/types';
import { dependencyOf, type Imports } from './syntax/imports.js';
import { boundNames, dottedName, functionName } from './syntax/names.js';
import { child, closest, isCall, isFunction, isFunctionBody, isMember, type Path, subtree } from './syntax/tree.js';

const SETS_UP =
  /(^|\.)(use|(extend|(un)?register|(un)?subscribe|add|set(?!Timeout|Interval|Immediate)|setup|config|configure|define|install|plugin|mixin|locale|updateLocale|init|enable|disable|load|on|once)([A-Z]\w*)?)$/;

type Filter = (specifier: string) => boolean;

/** Gives the nodes whose mutants alter or skip such code, for the dependencies that `counts`. */
export function findSetUp(paths: readonly Path[], imports: Imports, counts: Filter = () => true): Set<Path> {
  const statements = paths.filter(({ node }) => node.type === 'ExpressionStatement');
  const direct = statements.filter((statement) => setsUp(statement, imports, counts));
  if (direct.length === 0) return new Set();
  const helpers = new Set(direct.flatMap((statement) => enclosingFunction(statement) ?? []).map(functionName));
  const indirect = statements.filter((statement) => {
    const action = actionOf(statement);
    return isCall(action) && helpers.has(dottedName(action.callee).split('.').at(-1));
  });
  const declarators = paths.filter(({ node }) => node.type === 'VariableDeclarator');
  return new Set([...direct, ...indirect].flatMap((statement) => decidersOf(statement, declarators)));
}

function enclosingFunction(path: Path): Path | undefined {
  return closest(path, ({ node }) => isFunction(node));
}

function actionOf(statement: Path): t.Node {
  const { expression } = statement.node as t.ExpressionStatement;
  return expression.type === 'AwaitExpression' ? expression.argument : expression;
}

function setsUp(statement: Path, imports: Imports, counts: Filter): boolean {
  const action = actionOf(statement);
  const ownerOf = (node: t.Node | undefined): string | undefined => {
    const specifier = dependencyOf(node, imports);
    return specifier && counts(specifier) ? specifier : undefined;
  };
  if (action.type === 'AssignmentExpression') return isMember(action.left) && !!ownerOf(action.left);
  if (action.type === 'UnaryExpression') return action.operator === 'delete' && !!ownerOf(action.argument);
  if (!isCall(action)) return false;
  const name = dottedName(action.callee);
  if (/^Object\.(assign|definePropert\w+)$/.test(name)) return !!ownerOf(action.arguments[0]);
  const dependency = ownerOf(action.callee);
  // While a file loads, a call whose value is dropped can only be there for its effect.
  return !!dependency && (SETS_UP.test(name) || (!isBuiltin(dependency) && !enclosingFunction(statement)));
}

/** The statement's own code, the values that it is given by name, and the blocks and conditions round it. */
function decidersOf(statement: Path, declarators: readonly Path[]): Path[] {
  const ownCode = (path: Path): Path[] => subtree(path, ({ node }) => !isFunction(node));
  const own = ownCode(statement);
  const names = new Set(own.flatMap(({ node }) => (node.type === 'Identifier' ? node.name : [])));
  const scopes = [undefined, enclosingFunction(statement)];
  const values = declarators.filter(
    (path) =>
      boundNames((path.node as t.VariableDeclarator).id).some((name) => names.has(name)) &&
      scopes.includes(enclosingFunction(path)),
  );
  const deciders = [...own, ...values.flatMap(ownCode)];
  for (let outer = statement.parent; outer; outer = outer.parent) {
    const header = child(outer, 'test') ?? child(outer, 'right');
    deciders.push(outer, ...(header ? ownCode(header) : []));
    if (outer.parent && isFunctionBody(outer) && functionName(outer.parent) !== undefined) break;
  }
  return deciders;
}
