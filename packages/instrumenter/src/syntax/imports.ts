// Which names come from which modules.
import type * as t from '@babel/types';
import { boundNames, requiredName, rootOf } from './names.js';
import { isMember, type Path, withoutCasts } from './tree.js';

const PROJECT_MODULE = /^([./#~$]|@\/|src\/)/;

/** The specifier that each local name was imported or required from. */
export type Imports = ReadonlyMap<string, string>;

/** Follows plain aliases too, as in `const { Assertion } = chai`. */
export function findImports(paths: readonly Path[]): Imports {
  const imports = new Map<string, string>();
  for (const { node } of paths) {
    if (node.type === 'ImportDeclaration') {
      for (const { local } of node.specifiers) imports.set(local.name, node.source.value);
    } else if (node.type === 'TSImportEqualsDeclaration' && node.moduleReference.type === 'TSExternalModuleReference') {
      imports.set(node.id.name, node.moduleReference.expression.value);
    } else if (node.type === 'VariableDeclarator' && node.init) {
      let value = withoutCasts(node.init);
      while (isMember(value)) value = withoutCasts(value.object);
      const specifier = value.type === 'Identifier' ? imports.get(value.name) : requiredName(value);
      if (specifier !== undefined) for (const name of boundNames(node.id)) imports.set(name, specifier);
    }
  }
  return imports;
}

/** The package, or the module of Node's, that the `a` of `a.b().c` comes from. */
export function dependencyOf(expression: t.Node | undefined, imports: Imports): string | undefined {
  const root = expression && rootOf(expression);
  const specifier = root && (root.type === 'Identifier' ? imports.get(root.name) : requiredName(root));
  return specifier && !PROJECT_MODULE.test(specifier) ? specifier : undefined;
}
