// Babel's own paths, which plugins and rule functions are given. Only a run that has such code loads the library.
import { createRequire } from 'node:module';
import type * as Traverse from '@babel/traverse';
import type * as t from '@babel/types';
import type { Script } from './parse.js';
import type { Path } from './tree.js';

export type BabelPath = Traverse.NodePath;

interface Library {
  default(
    node: t.Node,
    options: Traverse.TraverseOptions,
    scope?: Traverse.Scope,
    state?: null,
    parent?: BabelPath,
  ): void;
  NodePath: { get(place: object): BabelPath & { setContext(context: object): BabelPath } };
}

const known = new WeakMap<Script, Map<Path, BabelPath>>();

/** Babel's path for each of the script's own, parents first. */
export function babelPaths(text: string, script: Script): Map<Path, BabelPath> {
  let paths = known.get(script);
  if (paths) return paths;
  try {
    paths = traverse(text, script, false);
  } catch {
    // Babel's scope analysis rejects some legal TypeScript, such as a value named like an imported type.
    paths = traverse(text, script, true);
  }
  known.set(script, paths);
  return paths;
}

function traverse(text: string, script: Script, noScope: boolean): Map<Path, BabelPath> {
  const library = createRequire(import.meta.url)('@babel/traverse') as Library;
  const { node } = script.root;
  const statement = { type: 'ExpressionStatement', expression: node };
  const program = node.type === 'Program' ? node : { type: 'Program', body: [statement], directives: [] };
  const file = { type: 'File', program };
  const hub = { getCode: () => text, buildError: (_node: t.Node, message: string) => new Error(message) };
  const root = library.NodePath.get({ hub, parent: file, container: file, key: 'program' });
  root.setContext({ opts: { noScope } });

  const byNode = new Map<t.Node, BabelPath>([[root.node, root]]);
  const enter = (path: BabelPath): void => void byNode.set(path.node, path);
  library.default(root.node, { enter, noScope }, root.scope, null, root);
  return new Map(script.paths.flatMap((path) => (byNode.has(path.node) ? [[path, byNode.get(path.node)!]] : [])));
}
