// Finds the statements that declare a name for code outside them. Emptying one takes the name away,
// which no switch can do.
import type * as t from '@babel/types';
import { boundNames, declaredNames } from '../syntax/names.js';
import { holdsVars } from '../syntax/scopes.js';
import { closest, contains, isFunction, isFunctionBody, isPlainKey, type Path, subtree } from '../syntax/tree.js';

/** The scope of a declaration that can be seen from outside its own block or case. */
function wideScopeOf({ node, parent }: Path): Path | undefined {
  if (node.type === 'VariableDeclaration' && node.kind === 'var') return closest(parent, holdsVars);
  if (node.type === 'FunctionDeclaration') return closest(parent, holdsVars);
  return parent?.node.type === 'SwitchCase' && node.type.endsWith('Declaration') ? parent.parent : undefined;
}

function append<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  const list = map.get(key);
  if (list) list.push(value);
  else map.set(key, [value]);
}

function usesIn(scope: Path): Map<string, Path[]> {
  const uses = new Map<string, Path[]>();
  for (const path of subtree(scope)) {
    const { node } = path;
    if ((node.type === 'Identifier' || node.type === 'JSXIdentifier') && !isPlainKey(path))
      append(uses, node.name, path);
  }
  return uses;
}

/** Goes by names alone, so a namesake in an inner scope counts as a use. That only costs a switch. */
export function findExporters(paths: readonly Path[]): Set<Path> {
  const declarations = new Map<Path, Path[]>();
  for (const path of paths) {
    const scope = wideScopeOf(path);
    if (scope) append(declarations, scope, path);
  }

  const exporters = new Set<Path>();
  for (const [scope, list] of declarations) {
    const parameters = isFunction(scope.node) ? scope.node.params.flatMap(boundNames) : [];
    let uses: Map<string, Path[]> | undefined;
    const byName = new Map<string, Path[]>();
    for (const path of list) for (const name of declaredNames(path.node)) append(byName, name, path);
    for (const [name, namesakes] of byName) {
      for (const declaration of namesakes) {
        const isVar = (declaration.node as t.VariableDeclaration).kind === 'var';
        for (let outer = declaration.parent!; outer !== scope && !isFunctionBody(outer); outer = outer.parent!) {
          const within = (path: Path): boolean => contains(outer, path);
          if (isVar && (parameters.includes(name) || !namesakes.every(within))) break;
          uses ??= usesIn(scope);
          if (uses.get(name)!.every(within)) break;
          exporters.add(outer);
        }
      }
    }
  }
  return exporters;
}
