// Finds the functions that are turned into text, to run in a page, a worker or another realm.
import { boundNames, keyName } from '../syntax/names.js';
import { holdsVars } from '../syntax/scopes.js';
import { child, closest, contains, isCall, isFunction, isMember, type Path } from '../syntax/tree.js';

const RUNS_ELSEWHERE =
  /^(evaluate(All|Handle|OnNewDocument)?|\$\$?eval|addInitScript|waitForFunction|execute(Async)?Script)$/;

function isMadeText({ key, parent }: Path): boolean {
  const outer = parent?.node;
  if (!outer) return false;
  // A tag gets the function itself.
  if (outer.type === 'TemplateLiteral') return parent.key !== 'quasi';
  if (outer.type === 'BinaryExpression') return outer.operator === '+';
  if (isMember(outer)) return key === 'object' && keyName(outer.property, outer.computed) === 'toString';
  if (key !== 'arguments' || !isCall(outer)) return false;
  const { callee } = outer;
  if (callee.type === 'Identifier') return callee.name === 'String';
  return isMember(callee) && RUNS_ELSEWHERE.test(keyName(callee.property, callee.computed) ?? '');
}

/** The name that a declaration or declarator gives to a function. */
function variableOf({ node, parent, key }: Path): string | undefined {
  if (node.type === 'FunctionDeclaration') return node.id?.name;
  return key === 'init' && parent!.node.type === 'VariableDeclarator' ? boundNames(parent!.node.id)[0] : undefined;
}

/** Whether this very node declares the name, as a parameter or among its own statements. */
function declares({ node, children }: Path, name: string): boolean {
  if (isFunction(node)) return node.params.flatMap(boundNames).includes(name);
  return children.some(
    ({ node: inner }) =>
      inner.type === 'VariableDeclaration' && inner.declarations.some(({ id }) => boundNames(id).includes(name)),
  );
}

function refersTo(use: Path, name: string, declared: Path): boolean {
  if (!contains(closest(declared.parent, holdsVars) ?? declared, use)) return false;
  return contains(
    closest(use, (outer) => contains(outer, declared) || declares(outer, name))!,
    declared,
  );
}

export function findSentFunctions(paths: readonly Path[]): Path[] {
  const uses = new Map<string, Path[]>();
  for (const path of paths) {
    if (path.node.type !== 'Identifier' || !isMadeText(path)) continue;
    if (!uses.get(path.node.name)?.push(path)) uses.set(path.node.name, [path]);
  }
  return paths.filter((path) => {
    if (!isFunction(path.node) || child(path, 'key')) return false;
    const name = variableOf(path);
    return isMadeText(path) || (name !== undefined && !!uses.get(name)?.some((use) => refersTo(use, name, path)));
  });
}
