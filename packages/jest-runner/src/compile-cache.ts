// Jest compiles a module each time it evaluates it. Here it is compiled once for each process.
import vm from 'node:vm';
import { intercept } from '@faultline/runtime';
import type { Jests } from './jest-packages.js';

type Cache<T> = Map<string, { code: string; made: T }>;

const scripts: Cache<vm.Script> = new Map();
const functions = new WeakMap<object, Cache<unknown>>();
let isInstalled = false;

export function cacheCompiledCode(runtime: Jests, context: vm.Context, jestMajor: number): void {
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
        const make = (): vm.Script =>
          new vm.Script(`(function (${String(parameters)}) {\n${code}\n})`, { filename, lineOffset: -1 });
        if (!mayImport(code)) return cached(scripts, key, code, make).runInContext(context);
      } catch {
        // Jest tells from Node's own error what to do next.
      }
      return Reflect.apply(compile, self, args);
    });
  });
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
