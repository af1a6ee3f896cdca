// Finds the code that uses a dependency, where one mutant may come upon what another has left there.
import type * as t from '@babel/types';
import { dependencyOf, type Imports } from './syntax/imports.js';
import { boundNames, dottedName, rootOf } from './syntax/names.js';
import { isCall, isFunction, isMember, type Path } from './syntax/tree.js';

/** Node's modules that remember nothing, or nothing that is not put back after a trial. */
const FORGETFUL = /^(node:)?(assert|buffer|crypto|events|fs|os|path|querystring|stream|url|util)(\/|$)/;

/** Gives the nodes of each outermost function or top-level statement that does, and of the values that these name. */
export function findDependencyUse(paths: readonly Path[], imports: Imports): Set<Path> {
  const declarators = paths.flatMap(({ node }) => (node.type === 'VariableDeclarator' && node.init ? node : []));
  const isOfDependency = (node: t.Node): boolean => {
    const specifier = dependencyOf(node, imports);
    return specifier !== undefined && !FORGETFUL.test(specifier);
  };
  // What a dependency returns may be something that it keeps.
  const obtained = new Set(declarators.flatMap(({ id, init }) => (isOfDependency(init!) ? boundNames(id) : [])));
  const uses = paths.filter(({ node }) => {
    const target = isCall(node) || node.type === 'NewExpression' ? node.callee : isMember(node) ? node : undefined;
    return target && (isOfDependency(target) || (obtained.size > 0 && obtained.has(dottedName(rootOf(target)))));
  });
  if (uses.length === 0) return new Set();

  const scopes = scopesOf(paths);
  const users = new Set(uses.map((path) => scopes.get(path)));
  const inUsers = (): Path[] => paths.filter((path) => users.has(scopes.get(path)));
  const names = new Set(inUsers().flatMap(({ node }) => (node.type === 'Identifier' ? node.name : [])));
  for (const path of paths) {
    const scope = scopes.get(path);
    const isTopLevelValue = path.node.type === 'VariableDeclarator' && !isFunction(scope!.node);
    if (isTopLevelValue && boundNames((path.node as t.VariableDeclarator).id).some((name) => names.has(name)))
      users.add(scope);
  }
  return new Set(inUsers());
}

/** For each node, the outermost function that holds it, or else its top-level statement. */
function scopesOf(paths: readonly Path[]): Map<Path, Path> {
  const scopes = new Map<Path, Path>();
  for (const path of paths) {
    const outer = path.parent?.node.type === 'Program' ? undefined : path.parent && scopes.get(path.parent);
    scopes.set(path, outer && (isFunction(outer.node) || !isFunction(path.node)) ? outer : path);
  }
  return scopes;
}
