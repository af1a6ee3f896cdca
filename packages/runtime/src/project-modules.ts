// Loads the project's files through Node's own loaders, and forgets them between trials. Dependencies stay loaded.
import fs from 'node:fs';
import Module, { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { CommonJsModules } from './commonjs-modules.js';
import * as hooks from './esm-hooks.js';

const { readFileSync } = fs;
const CANNOT_IMPORT = new Set(['ERR_UNKNOWN_FILE_EXTENSION', 'ERR_MODULE_NOT_FOUND', 'ERR_UNSUPPORTED_DIR_IMPORT']);
const CANNOT_REQUIRE = /require\(\)|top-level await|import\.meta|outside a module|ES module scope/i;
let instance: ProjectModules | undefined;

/** There is one for each thread, as there is one module cache. */
export function projectModules(): ProjectModules {
  return (instance ??= new ProjectModules());
}

export class ProjectModules {
  private commonJs: CommonJsModules | undefined;
  private readonly generation = new Int32Array(new SharedArrayBuffer(4));
  private readonly ways = new Map<string, 'require' | 'import'>();
  private readonly require = createRequire(path.resolve('package.json'));
  private hasImported = false;
  private hooked = false;

  /** After this, each module in `mirror` that is not a dependency is evaluated anew when it is next loaded. */
  reset(mirror: string): void {
    if (!this.commonJs) {
      this.commonJs = new CommonJsModules(mirror);
      this.hasImported = false;
    }
    this.commonJs.drop();
    if (!this.hasImported && !this.commonJs.mayImport) return;
    // Registered late, so that ours come before the project's own hooks and can remember their answers.
    if (!this.hooked) this.hook(mirror);
    Atomics.add(this.generation, 0, 1);
  }

  /** Tells of an `import()` of a project's file that did not go through `load`. */
  noteImport(): void {
    this.hasImported = true;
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
    this.hasImported = true;
    try {
      return await import(path.isAbsolute(file) ? pathToFileURL(file).href : file);
    } catch (error) {
      // With only a `require` hook for its language, a file must be required, whatever its package says.
      const { code = '' } = Object(error) as NodeJS.ErrnoException;
      if (!CANNOT_IMPORT.has(code) || !(path.extname(file) in this.require.extensions) || /\.m?js$/.test(file))
        throw error;
      this.ways.set(file, 'require');
      return this.require(file);
    }
  }

  private hook(mirror: string): void {
    this.hooked = true;
    const data = { mirror, generation: this.generation };
    const { registerHooks } = Module as { registerHooks?(hooks: object): void };
    if (!registerHooks) return Module.register(pathToFileURL(path.join(__dirname, 'esm-hooks.js')), { data });
    hooks.initialize(data);
    registerHooks({ resolve: hooks.resolve, load: hooks.load });
  }
}

/** `require` of an ES module works on recent Nodes, but such a module could never be loaded a second time. */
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
  try {
    return (JSON.parse(readFileSync(path.join(folder, 'package.json'), 'utf8')) as { type?: unknown }).type;
  } catch {
    return folder === file ? undefined : packageTypeOf(folder);
  }
}
