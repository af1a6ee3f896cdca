// Finds the statements that declare a name for code outside them. Emptying one takes the name away,
// which no switch can do.
import type * as t from '@babel/types';
import { boundNames } from '../syntax/names.js';
import { closest, contains, isFunction, isFunctionBody, isPlainKey, type Path } from '../syntax/tree.js';

function holdsVars({ node }: Path): boolean {
  return isFunction(node) || node.type === 'Program' || node.type === 'StaticBlock' || node.type === 'TSModuleBlock';
}

/** The scope of a declaration that can be seen from outside its own block or case. */
function wideScopeOf({ node, parent }: Path): Path | undefined {
  if (node.type === 'VariableDeclaration' && node.kind === 'var') return closest(parent, holdsVars);
  if (node.type === 'FunctionDeclaration') return closest(parent, holdsVars);
  return parent?.node.type === 'SwitchCase' && node.type.endsWith('Declaration') ? parent.parent : undefined;
}

function declaredNames(node: t.Node): string[] {
  if (node.type === 'VariableDeclaration') return node.declarations.flatMap(({ id }) => boundNames(id));
  return boundNames((node as t.ClassDeclaration).id);
}

function append<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  const list = map.get(key);
  if (list) list.push(value);
  else map.set(key, [value]);
}

/** Goes by names alone, so a namesake in an inner scope counts as a use. That only costs a switch. */
export function findExporters(paths: readonly Path[]): Set<Path> {
  const declarations = new Map<Path, Path[]>();
  const uses = new Map<string, Path[]>();
  for (const path of paths) {
    const { node } = path;
    if (node.type === 'Identifier' || node.type === 'JSXIdentifier') {
      if (!isPlainKey(path)) append(uses, node.name, path);
      continue;
    }
    const scope = wideScopeOf(path);
    if (scope) append(declarations, scope, path);
  }

  const exporters = new Set<Path>();
  for (const [scope, list] of declarations) {
    const parameters = isFunction(scope.node) ? scope.node.params.flatMap(boundNames) : [];
    const byName = new Map<string, Path[]>();
    for (const path of list) for (const name of declaredNames(path.node)) append(byName, name, path);
    for (const [name, namesakes] of byName) {
      let inScope: Path[] | undefined;
      for (const declaration of namesakes) {
        const isVar = (declaration.node as t.VariableDeclaration).kind === 'var';
        for (let outer = declaration.parent!; outer !== scope && !isFunctionBody(outer); outer = outer.parent!) {
          const within = (path: Path): boolean => contains(outer, path);
          if (isVar && (parameters.includes(name) || !namesakes.every(within))) break;
          inScope ??= uses.get(name)!.filter((use) => contains(scope, use));
          if (inScope.every(within)) break;
          exporters.add(outer);
        }
      }
    }
  }
  return exporters;
}
