// Drops the project's CommonJS modules, and evaluates them again from functions that were compiled once.
import fs from 'node:fs';
import Module from 'node:module';
import path from 'node:path';
import { isModuleNamespaceObject } from 'node:util/types';
import { isProjectFile, noteInput } from './file-watch.js';
import { type AnyFunction, intercept } from './intercept.js';

interface Loader {
  _cache: Record<string, NodeJS.Module | undefined>;
  _extensions: Record<string, unknown>;
  _nodeModulePaths(folder: string): string[];
  wrapper: string[];
}

interface Compiled {
  content: string;
  format: unknown;
  /** Made when the module is loaded for the second time. Null if it cannot be. */
  evaluate?: AnyFunction | null;
  requireMembers?: object;
  /** Set while the file and its extension's hook are those that gave `content`, so that both can be skipped. */
  source?: { stamp: string; hook: unknown };
}

const loader = Module as unknown as Loader;
const { statSync } = fs;
const PLAIN_WRAPPER = loader.wrapper[0];

/** Changes whenever the file does. */
export function stampOf(file: string): string {
  const stats = statSync(file, { throwIfNoEntry: false });
  return `${stats?.ctimeMs} ${stats?.size}`;
}

export class CommonJsModules {
  /** Some module of the project may load ES modules. */
  mayImport = false;
  private readonly compiled = new Map<string, Compiled>();
  private readonly loaded = new Set<string>();

  constructor(private readonly mirror: string) {
    intercept(Module.prototype, 'load', (load, module, args) => {
      const file = args[0] as string;
      if (!this.isOurs(file)) return Reflect.apply(load, module, args);
      return this.load(module as NodeJS.Module, file, () => Reflect.apply(load, module, args));
    });
    intercept(Module.prototype, '_compile', (compile, module, args) => {
      const [content, file, format] = args as [string, string, unknown];
      if (!this.isOurs(file) || loader.wrapper[0] !== PLAIN_WRAPPER) return Reflect.apply(compile, module, args);
      return this.compile(module as NodeJS.Module, file, { content, format }, (text) =>
        compile.call(module, text, file, format),
      );
    });
    for (const file of Object.keys(loader._cache)) if (this.isOurs(file)) this.loaded.add(file);
  }

  drop(): void {
    const dropped = new Set<NodeJS.Module>();
    for (const file of this.loaded) {
      const module = loader._cache[file];
      if (module) dropped.add(module);
      delete loader._cache[file];
    }
    this.loaded.clear();
    for (const parent of new Set([...dropped].map((module) => module.parent))) {
      if (parent && !dropped.has(parent)) parent.children = parent.children.filter((child) => !dropped.has(child));
    }
  }

  private isOurs(file: unknown): file is string {
    return typeof file === 'string' && isProjectFile(file, this.mirror) && !file.endsWith('.node');
  }

  private load(module: NodeJS.Module, file: string, loadAsUsual: () => void): void {
    this.loaded.add(file);
    noteInput(file);
    // Libraries such as proxyquire put in a hook of their own for one load; that load must go through it.
    const hook = loader._extensions[path.extname(file)] ?? loader._extensions['.js'];
    const stamp = stampOf(file);
    const known = this.compiled.get(file);
    const plain = !Object.hasOwn(module, '_compile') && loader.wrapper[0] === PLAIN_WRAPPER;
    if (plain && known?.evaluate && known.source?.stamp === stamp && known.source.hook === hook) {
      module.filename = file;
      module.paths = loader._nodeModulePaths(path.dirname(file));
      this.evaluate(module, file, known);
      module.loaded = true;
      return;
    }
    if (known) known.source = undefined;
    loadAsUsual();
    const compiled = this.compiled.get(file);
    if (compiled && isModuleNamespaceObject(module.exports)) compiled.evaluate = null;
    else if (compiled && plain) compiled.source = { stamp, hook };
  }

  private compile(module: NodeJS.Module, file: string, given: Compiled, run: (text: string) => unknown): unknown {
    const known = this.compiled.get(file);
    if (known?.content !== given.content || known.format !== given.format) {
      this.compiled.set(file, given);
      this.mayImport ||= /\bimport\s*\(/.test(given.content);
      return run(given.content);
    }
    if (known.evaluate === undefined) {
      try {
        // Node compiles it, so that `import()` and stack traces work in it as in any module.
        const body = known.content.replace(/^#!/, '//');
        const text = `return [require, function (exports, require, module, __filename, __dirname) {${body}\n}]`;
        const [require, evaluate] = run(text) as [NodeJS.Require, AnyFunction];
        Object.assign(known, { evaluate, requireMembers: { ...require } });
      } catch {
        known.evaluate = null;
      }
    }
    return known.evaluate ? this.evaluate(module, file, known) : run(known.content);
  }

  private evaluate(module: NodeJS.Module, file: string, { evaluate, requireMembers }: Compiled): unknown {
    const require = Object.assign((id: string) => module.require(id), requireMembers, { main: process.mainModule });
    return evaluate!.call(module.exports, module.exports, require, module, file, path.dirname(file));
  }
}
