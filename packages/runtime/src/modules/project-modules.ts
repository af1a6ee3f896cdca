// Loads a trial's modules, the project's and its dependencies' alike, and forgets them between trials. Only the
// framework and the compilers stay loaded.
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { TrialRequest } from '@faultline/api';
import { isProjectFile } from '../file-watch.js';
import { timePackage } from '../package-loads.js';
import { CommonJsModules } from './commonjs-modules.js';
import { Compilers } from './compilers.js';
import { EsModules } from './es-modules.js';
import { manifestIn, packageOf } from './files.js';
import * as hooks from './generation-hooks.js';
import { register, registerHooks } from './hook-support.js';
import { ModuleCaches } from './module-caches.js';
import { readFileSync } from '../plain-fs.js';

const CANNOT_IMPORT = new Set(['ERR_UNKNOWN_FILE_EXTENSION', 'ERR_MODULE_NOT_FOUND', 'ERR_UNSUPPORTED_DIR_IMPORT']);
const CANNOT_REQUIRE = /require\(\)|top-level await|import\.meta|outside a module|ES module scope/i;
let instance: ProjectModules | undefined;

/** There is one for each thread, as there is one module cache. */
export function projectModules(): ProjectModules {
  return (instance ??= new ProjectModules());
}

export class ProjectModules {
  private loader:
    { caches: ModuleCaches; commonJs: CommonJsModules; esModules: EsModules; compilers: Compilers } | undefined;
  private readonly shared: string[] = [];
  private readonly generation = new Int32Array(new SharedArrayBuffer(4));
  private readonly ways = new Map<string, 'require' | 'import'>();
  private readonly entry = path.resolve('package.json');
  private readonly require = createRequire(this.entry);
  private hasImported = false;
  private hooked = false;

  /** Names the folders of the framework's own packages. Tests that load one get the framework's copy, not a new one. */
  share(...folders: string[]): void {
    this.shared.push(...folders.map((folder) => path.join(folder, path.sep)));
  }

  /** After this, each module is evaluated anew when it is next loaded. A cold trial is left to Node's own loaders. */
  reset(mirror: string, { cold, keptPackages }: Pick<TrialRequest, 'cold' | 'keptPackages'> = {}): void {
    if (cold && !this.loader) return;
    if (!this.loader) this.hasImported = false;
    const { caches, commonJs, esModules, compilers } = (this.loader ??= this.takeOver(mirror));
    compilers.reset();
    caches.reset(keptPackages);
    commonJs.requires.reset();
    esModules.reset(keptPackages);
    if (!this.hasImported && !commonJs.hasHiddenImport) return;
    // Registered late, so that ours come before the project's own hooks and can remember their answers.
    if (!this.hooked) this.hook(mirror);
    Atomics.add(this.generation, 0, 1);
  }

  /** Tells of an `import()` of a project's file that did not go through `load` or `import`. */
  noteImport(): void {
    this.hasImported = true;
  }

  /** Does what `import()` would in the project's folder. */
  import(specifier: string): Promise<unknown> {
    const named = path.isAbsolute(specifier) ? pathToFileURL(specifier).href : specifier;
    return this.loader
      ? this.loader.esModules.import({ specifier: named }, pathToFileURL(this.entry).href)
      : import(named);
  }

  /** Whether the module of this file will still be loaded in the next trial. */
  staysLoaded(file: string): boolean {
    return this.loader ? this.loader.caches.holds(file) : file in this.require.cache;
  }

  /**
   * Loads a file as the kind of module that it is, and returns its exports. With `requiresFirst`, a file that a
   * `require` hook can compile is required even in a package of ES modules, as some frameworks do.
   */
  async load(file: string, { requiresFirst = false } = {}): Promise<unknown> {
    if (requiresFirst && !this.ways.has(file) && isCompiledOnRequire(file, this.require)) {
      try {
        const exported: unknown = this.require(file);
        this.ways.set(file, 'require');
        return exported;
      } catch (error) {
        if (!CANNOT_REQUIRE.test(String(error))) throw error;
        this.ways.set(file, 'import');
      }
    }
    const way = this.ways.get(file) ?? wayToLoad(file, this.require);
    this.ways.set(file, way);
    if (way === 'require') return this.require(file);
    try {
      return await this.import(file);
    } catch (error) {
      // With only a `require` hook for its language, a file must be required, whatever its package says.
      const { code = '' } = Object(error) as NodeJS.ErrnoException;
      if (!CANNOT_IMPORT.has(code) || !(path.extname(file) in this.require.extensions) || /\.m?js$/.test(file))
        throw error;
      this.ways.set(file, 'require');
      return this.require(file);
    }
  }

  private takeOver(mirror: string): NonNullable<typeof this.loader> {
    const isShared = (file: string): boolean => this.shared.some((folder) => file.startsWith(folder));
    let isInDependency = false;
    /** Looks on as the project's own code loads a package. */
    const evaluating = <Result>(file: string, evaluate: () => Result): Result => {
      const from = isInDependency || isProjectFile(file, mirror) ? undefined : packageOf(file);
      if (!from) return evaluate();
      isInDependency = true;
      try {
        return compilers.watch(
          () => timePackage(from.name, evaluate),
          () => (this.share(from.folder), caches.keepDependencies()),
        );
      } finally {
        isInDependency = false;
      }
    };
    const caches = new ModuleCaches(mirror, isShared);
    const esModules = new EsModules({ isShared, evaluating, require: this.require });
    const compilers = new Compilers(() => esModules.lookup.noteNewHooks());
    return { caches, esModules, compilers, commonJs: new CommonJsModules(caches, esModules, compilers, evaluating) };
  }

  private hook(mirror: string): void {
    this.hooked = true;
    const data = { mirror, shared: this.shared, generation: this.generation };
    if (!registerHooks) return register(pathToFileURL(path.join(__dirname, 'generation-hooks.js')), { data });
    hooks.initialize(data);
    registerHooks({ resolve: hooks.resolve, load: hooks.load });
  }
}

function wayToLoad(file: string, require: NodeJS.Require): 'require' | 'import' {
  const extension = path.extname(file);
  if (/^\.c[jt]s$/.test(extension)) return 'require';
  if (!path.isAbsolute(file) || /^\.m[jt]s$/.test(extension) || packageTypeOf(file) === 'module') return 'import';
  return isCompiledOnRequire(file, require) || !/^\s*(import\s*[\w{*'"]|export\s)/m.test(readFileSync(file, 'utf8'))
    ? 'require'
    : 'import';
}

const NODE_JS_HOOK = require.extensions['.js'];

function isCompiledOnRequire(file: string, { extensions }: NodeJS.Require): boolean {
  const extension = path.extname(file);
  if (!path.isAbsolute(file) || extension === '.mjs') return false;
  return extension === '.js' ? extensions[extension] !== NODE_JS_HOOK : extensions[extension] !== undefined;
}

function packageTypeOf(file: string): unknown {
  const folder = path.dirname(file);
  const manifest = manifestIn(folder);
  return manifest || folder === file ? manifest?.type : packageTypeOf(folder);
}
