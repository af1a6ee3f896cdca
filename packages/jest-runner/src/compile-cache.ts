// Jest compiles a module each time it evaluates it. Here it is compiled once for each process.
import vm from 'node:vm';
import { intercept, isInstalledFile } from '@faultline/runtime';
import { transformerOf } from './jest-internals.js';
import type { Jests } from './jest-packages.js';

type Cache<T> = Map<string, { code: string; made: T }>;

/** Each read of a global in a sandbox is a slow call into Node. Jest's own modules get the busiest as constants. */
const BUSIEST = 'Array, Error, Map, Math, Number, Object, Reflect, RegExp, Set, String, Symbol, WeakMap, globalThis';
const SHORTCUTS = `{const { ${BUSIEST} } = this;`;
/** Dependencies get those that compilers' helpers use, as they are when the module begins. */
const FOR_HELPERS = 'const { Array, Object, Symbol } = globalThis;';
const JESTS_FILE =
  /[\\/]node_modules[\\/](expect|jest-(circus|each|matcher-utils|snapshot|util)|@jest[\\/]expect(-utils)?)[\\/]build[\\/]/;

const scripts: Cache<vm.Script> = new Map();
const functions = new WeakMap<object, Cache<unknown>>();
let isInstalled = false;

export function cacheCompiledCode(runtime: Jests, context: vm.Context, jestMajor: number): void {
  const transformed: Cache<unknown> = new Map();
  for (const name of ['transform', 'transformAsync']) {
    intercept(transformerOf(runtime) ?? {}, name, (transform, self, args) => {
      const [file, options, source] = args as [string, Jests, string | undefined];
      const make = (): unknown => Reflect.apply(transform, self, args);
      return source === undefined
        ? make()
        : cached(transformed, `${name}${options.supportsStaticESM}${file}`, source, make);
    });
  }
  const cache: Cache<unknown> = new Map();
  if (jestMajor >= 30) {
    functions.set(context, cache);
    return install();
  }
  intercept(runtime, 'createScriptFromCode', (create, self, args) => {
    const [code, file] = args as [string, string];
    return cached(cache, file, code, () => {
      const make = (): vm.Script => Reflect.apply(create, self, args);
      const wrapper: unknown = (mayImport(code) ? make() : cached(scripts, file, code, make)).runInContext(context);
      return { runInContext: () => wrapper };
    });
  });
}

function install(): void {
  if (isInstalled) return;
  isInstalled = true;
  intercept(vm, 'compileFunction', (compile, self, args) => {
    const [code, parameters, options] = args as [string, string[], vm.CompileFunctionOptions?];
    const { parsingContext: context, filename } = options ?? {};
    const cache = context && functions.get(context);
    if (!cache || !filename) return Reflect.apply(compile, self, args);
    const key = `${filename}\0${String(parameters)}`;
    return cached(cache, key, code, () => {
      try {
        const text = withShortcuts(`(function (${String(parameters)}) {\n${code}\n})`, filename);
        const make = (): vm.Script => new vm.Script(text, { filename, lineOffset: -1 });
        if (!mayImport(code)) return cached(scripts, key, code, make).runInContext(context);
      } catch {
        // Jest tells from Node's own error what to do next.
      }
      return Reflect.apply(compile, self, args);
    });
  });
}

function withShortcuts(wrapper: string, file: string): string {
  if (JESTS_FILE.test(file)) return `${SHORTCUTS}${wrapper}}`;
  return isInstalledFile(file) ? `(function () {${FOR_HELPERS}return ${wrapper}.apply(this, arguments)})` : wrapper;
}

/** `import()` is tied to one sandbox when its code is compiled. */
function mayImport(code: string): boolean {
  return 'SourceTextModule' in vm && /\bimport\s*\(/.test(code);
}

function cached<T>(cache: Cache<T>, key: string, code: string, make: () => T): T {
  let entry = cache.get(key);
  if (entry?.code !== code) cache.set(key, (entry = { code, made: make() }));
  return entry.made;
}
