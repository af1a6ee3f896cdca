// Finds where a variable is declared.
import type * as t from '@babel/types';
import { boundNames, declaredNames } from './names.js';
import { closest, isFunction, type Path } from './tree.js';

export function holdsVars({ node }: Path): boolean {
  return isFunction(node) || node.type === 'Program' || node.type === 'StaticBlock' || node.type === 'TSModuleBlock';
}

export interface Declaration {
  readonly scope: Path;
  /** The offset from which code that runs straight through its scope can read it. */
  readonly readyAt: number;
}

const BLOCKS = /^(BlockStatement|Program|StaticBlock|TSModuleBlock|SwitchStatement|For\w*Statement)$/;

export class Scopes {
  readonly #names = new Map<Path, Map<string, Declaration>>();

  #isRead = false;

  constructor(private readonly paths: readonly Path[]) {}

  /** Undefined for a global, and for what only TypeScript declares. */
  find(name: string, use: Path): Declaration | undefined {
    if (!this.#isRead) for (const path of this.paths) this.#note(path);
    this.#isRead = true;
    const scope = closest(use, (outer) => this.#names.get(outer)?.has(name) ?? false);
    return scope && this.#names.get(scope)!.get(name);
  }

  #note(path: Path): void {
    const { node, parent } = path;
    const block = (): Path | undefined => closest(parent, (outer) => BLOCKS.test(outer.node.type));
    if (isFunction(node)) {
      this.#add(path, node.params.flatMap(boundNames), node.body.start!);
      if (node.type === 'FunctionDeclaration') this.#add(block(), declaredNames(node), 0);
    } else if (node.type === 'CatchClause') this.#add(path, boundNames(node.param), node.body.start!);
    else if (/^Import\w*Specifier$/.test(node.type))
      this.#add(block(), [(node as t.ImportSpecifier).local.name], Infinity);
    else if (node.type === 'VariableDeclaration' && node.kind === 'var')
      this.#add(closest(parent, holdsVars), declaredNames(node), path.end);
    else if (node.type === 'VariableDeclaration' || node.type === 'ClassDeclaration') {
      // A `case` can jump past a declaration, and a loop's head is evaluated before its variable is set.
      const readyAt = path.key === 'left' ? (parent!.node as t.ForOfStatement).body.start! : path.end;
      this.#add(block(), declaredNames(node), parent?.node.type === 'SwitchCase' ? Infinity : readyAt);
    }
  }

  #add(scope: Path | undefined, names: string[], readyAt: number): void {
    if (!scope) return;
    if (!this.#names.has(scope)) this.#names.set(scope, new Map());
    const known = this.#names.get(scope)!;
    for (const name of names) if (!known.has(name)) known.set(name, { scope, readyAt });
  }
}
