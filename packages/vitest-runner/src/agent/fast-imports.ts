// Shortcuts through Vite's module runner, whose bookkeeping costs more than evaluating a typical module. Each applies
// only to a module that has gone the long way before, and only where nothing that the long way looks at has changed.
import type { Inner } from './internals.js';

/** What Vitest makes anew for each evaluation, besides the exports. */
const NEEDS_CONTEXT = /(?<![.\w$])(?:module|exports|__vite_ssr_import_meta__)\b/;
const [EXPORTS, EXPORT_ALL, EXPORT_NAME] = ['exports', 'exportAll', 'exportName'].map((name) => `__vite_ssr_${name}__`);
const { create, defineProperty } = Object;
const { isArray } = Array;
const RealPromise = Promise;

type Evaluate = (...values: unknown[]) => Promise<unknown>;

interface Recording {
  code: string;
  /** The URL and the chain of importers, which the recorded `import` functions have closed over. */
  route: string;
  evaluate: Evaluate;
  values: unknown[];
  /** The places in `values` of the exports, and of the two functions that add to them. */
  places: number[];
}

export class FastImports {
  readonly #recordings = new WeakMap<object, Recording | { code: string; route?: undefined }>();
  readonly #routes = new WeakMap<object, string>();
  #isMocking = false;

  static canServe(loader: Inner): boolean {
    const methods = [loader?.cachedModule, loader?.cachedRequest, loader?.directRequest, loader?.mocker?.queueMock];
    return [...methods, loader?.evaluatedModules?.getModuleByUrl].every((method) => typeof method === 'function');
  }

  constructor(loader: Inner, onReplay: (file: string) => void) {
    const { cachedModule, cachedRequest, directRequest, evaluatedModules, mocker } = loader;
    const { queueMock } = mocker;
    mocker.queueMock = (...args: unknown[]): unknown => {
      this.#isMocking = true;
      return queueMock.apply(mocker, args);
    };
    loader.cachedModule = (url: string, ...rest: unknown[]): unknown => {
      const module = this.#isMocking ? undefined : evaluatedModules.getModuleByUrl(url);
      return module?.meta ? module : cachedModule.call(loader, url, ...rest);
    };
    loader.cachedRequest = (url: string, module: Inner, importers: string[] = [], ...rest: unknown[]): unknown => {
      // A module that is still being evaluated may be part of a cycle, which is for Vite to untangle.
      if (this.#isMocking || (module.promise ? !module.evaluated : module.exports))
        return cachedRequest.call(loader, url, module, importers, ...rest);
      return module.promise ?? start(module, loader.directRequest(url, module, importers));
    };
    loader.directRequest = (url: string, module: Inner, importers: string[]): unknown => {
      const [recording, route] = [this.#recordings.get(module), `${url}\n${importers.join('\n')}`];
      if (recording?.route === route && recording.code === module.meta.code) {
        onReplay(module.file);
        return replay(recording, module);
      }
      this.#routes.set(module, route);
      return directRequest.call(loader, url, module, importers);
    };
  }

  /** Call as Vitest is about to evaluate a module: with the arguments of its evaluator, and those that it passes on. */
  record([context, code, module]: Inner[], evaluate: Evaluate, values: unknown[]): void {
    const known = this.#recordings.get(module);
    const places = [EXPORTS, EXPORT_ALL, EXPORT_NAME].map((name) => values.indexOf(context[name!]));
    const isFit = known?.code === code ? known!.route !== undefined : !NEEDS_CONTEXT.test(code);
    const route = isFit && !places.includes(-1) ? this.#routes.get(module) : undefined;
    this.#recordings.set(module, route ? { code, route, evaluate, values, places } : { code });
  }

  /** Call once the module mocks are gone. */
  reset(): void {
    this.#isMocking = false;
  }
}

async function start(module: Inner, evaluation: Promise<unknown>): Promise<unknown> {
  module.promise = evaluation;
  module.evaluated = false;
  try {
    return await evaluation;
  } finally {
    module.evaluated = true;
  }
}

async function replay({ evaluate, values, places }: Recording, module: Inner): Promise<unknown> {
  // The caller has yet to mark the module as being evaluated.
  await undefined;
  const exports = (module.exports = defineProperty(create(null), Symbol.toStringTag, { value: 'Module' }));
  const exportName = (name: string, get: () => unknown): unknown =>
    defineProperty(exports, name, { enumerable: true, configurable: true, get });
  const exportAll = (source: Inner): void => {
    if (source === exports || Object(source) !== source || isArray(source) || source instanceof RealPromise) return;
    for (const name in source) {
      if (name !== 'default' && name !== '__esModule' && !(name in exports)) exportName(name, () => source[name]);
    }
  };
  const given = [...values];
  [given[places[0]!], given[places[1]!], given[places[2]!]] = [exports, exportAll, exportName];
  await evaluate(...given);
  return exports;
}
