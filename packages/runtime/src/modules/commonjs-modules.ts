// Evaluates CommonJS modules from functions that were compiled once. All else about loading them stays Node's.
import Module from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { noteInput } from '../file-watch.js';
import { type AnyFunction, intercept } from '../intercept.js';
import type { Compilers } from './compilers.js';
import { convertScript, IMPORT, mayImport } from './convert.js';
import type { EsModules } from './es-modules.js';
import { isInstalledFile, stampOf } from './files.js';
import { KnownRequires } from './known-requires.js';
import { hasModuleSyntax, withoutTypes } from './lookup.js';
import type { ModuleCaches } from './module-caches.js';
import { remembered } from './shared-cache.js';

interface Loader {
  _extensions: Record<string, unknown>;
  _nodeModulePaths(folder: string): string[];
  wrapper: string[];
}

interface Compiled {
  content: string;
  format: unknown;
  evaluate(module: NodeJS.Module): unknown;
  /** Set while the file and its extension's hook are those that gave `content`, so that both can be skipped. */
  source?: { stamp: string; hook: unknown; paths: string[] };
}

const loader = Module as unknown as Loader;
const PARAMETERS = 'exports, require, module, __filename, __dirname';
const PLAIN_WRAPPER = loader.wrapper[0];

export class CommonJsModules {
  /** A module of the project has an `import()` inside a string, which only Node itself can answer. */
  hasHiddenImport = false;
  readonly requires: KnownRequires;
  readonly #compiled = new Map<string, Compiled>();

  constructor(
    private readonly caches: ModuleCaches,
    private readonly esModules: EsModules,
    compilers: Compilers,
    evaluating: <Result>(file: string, evaluate: () => Result) => Result,
  ) {
    intercept(Module.prototype, 'load', (load, self, args) => {
      const [module, file] = [self as NodeJS.Module, String(args[0])];
      const loadAsUsual = (): void => Reflect.apply(load, module, args);
      return caches.admit(module, file) ? evaluating(file, () => this.#load(module, file, loadAsUsual)) : loadAsUsual();
    });
    intercept(Module.prototype, '_compile', (compile, self, args) => {
      const [module, [content, file, format]] = [self as NodeJS.Module, args as [string, string, unknown]];
      if (caches.staysLoaded(module) || loader.wrapper[0] !== PLAIN_WRAPPER || !path.isAbsolute(file ?? ''))
        return Reflect.apply(compile, module, args);
      let known = this.#compiled.get(file);
      if (known?.content !== content || known.format !== format) {
        const evaluate = this.#compile(file, content, format, (text, as) => compile.call(module, text, file, as));
        this.#compiled.set(file, (known = { content, format, evaluate }));
      }
      return known.evaluate(module);
    });
    this.#rememberResolutions();
    this.requires = new KnownRequires(caches, compilers, (file) => this.#compiled.get(file)?.source?.stamp);
  }

  #load(module: NodeJS.Module, file: string, loadAsUsual: () => void): void {
    noteInput(file);
    // Libraries such as proxyquire put in a hook of their own for one load; that load must go through it.
    const hook = loader._extensions[path.extname(file)] ?? loader._extensions['.js'];
    const stamp = stampOf(file);
    const known = this.#compiled.get(file);
    const isPlain = !Object.hasOwn(module, '_compile') && loader.wrapper[0] === PLAIN_WRAPPER;
    if (isPlain && known?.source?.stamp === stamp && known.source.hook === hook) {
      module.filename = file;
      module.paths = [...known.source.paths];
      known.evaluate(module);
      module.loaded = true;
      return;
    }
    if (known) known.source = undefined;
    loadAsUsual();
    const compiled = this.#compiled.get(file);
    if (compiled && isPlain) compiled.source = { stamp, hook, paths: loader._nodeModulePaths(path.dirname(file)) };
  }

  #compile(
    file: string,
    content: string,
    format: unknown,
    run: (text: string, format: unknown) => unknown,
  ): Compiled['evaluate'] {
    if (String(format).endsWith('typescript')) {
      const { text } = withoutTypes({ format: 'module-typescript', text: content });
      return this.#compile(file, text!, String(format).replace(/-?typescript$/, '') || undefined, run);
    }
    const asEsModule: Compiled['evaluate'] = (module) =>
      (module.exports = this.esModules.require(file, { format: 'module', text: content }));
    if (format === 'module') return asEsModule;
    try {
      const body = mayImport(content) ? remembered(convertScript, content) : content;
      this.hasHiddenImport ||= !isInstalledFile(file) && mayImport(body);
      // Node compiles it, so that its caches and source maps work as for any module.
      const text = `return [require, (${IMPORT}) => function (${PARAMETERS}) {${body.replace(/^#!/, '//')}\n}]`;
      return this.#evaluator(file, ...(run(text, 'commonjs') as [NodeJS.Require, AnyFunction]));
    } catch (error) {
      if (format === 'commonjs' || !process.features.require_module || !hasModuleSyntax(content)) throw error;
      return asEsModule;
    }
  }

  #evaluator(file: string, firstRequire: NodeJS.Require, withImport: AnyFunction): Compiled['evaluate'] {
    const evaluate = withImport(this.esModules.importerFor(pathToFileURL(file).href)) as AnyFunction;
    const [{ resolve, extensions }, folder] = [firstRequire, path.dirname(file)];
    return (module) => {
      const require = (id: string): unknown => this.requires.require(module, file, id);
      require.resolve = resolve;
      require.main = process.mainModule;
      require.extensions = extensions;
      require.cache = this.caches.ofTrial;
      return evaluate.call(module.exports, module.exports, require, module, file, folder);
    };
  }

  /** Node forgets where a name leads as soon as the module there is dropped. Among dependencies, that never changes. */
  #rememberResolutions(): void {
    const byParent = new Map<string, Map<string, string>>();
    intercept(Module, '_resolveFilename', (resolve, self, args) => {
      const [request, parent, , options] = args as [string, NodeJS.Module | undefined, boolean, object | undefined];
      const from = parent?.filename;
      if (!from || !isInstalledFile(from) || Object.values(options ?? {}).some(Boolean))
        return Reflect.apply(resolve, self, args);
      if (!byParent.has(from)) byParent.set(from, new Map());
      const known = byParent.get(from)!;
      if (!known.has(request)) known.set(request, Reflect.apply(resolve, self, args));
      return known.get(request);
    });
  }
}
