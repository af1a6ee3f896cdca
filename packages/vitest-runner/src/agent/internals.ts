// The parts of Vitest's test process that it does not promise to keep, behind one face for Vitest 2 and 3 (vite-node) and
// later versions (Vite's module runner).
import { intercept } from '@faultline/runtime';
import type { Entries } from '../protocol.js';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- four major versions, none of them a dependency
export type Inner = any;

export interface Internals {
  realm: Inner;
  /** What `import 'vitest'` gives. */
  api: Inner;
  /** The worker's state: `config`, `rpc`, `filepath`. */
  state: Inner;
  DefaultRunner: Inner;
  /** vite-node's executor, or Vite's module runner. */
  loader: Inner;
  importModule(id: string): Promise<Inner>;
  /** Absent if anything that a reset needs is missing. */
  warm?: WarmInternals;
}

export interface WarmInternals {
  startTests(files: unknown[], runner: object): Promise<unknown>;
  /** The method that evaluates a module from its context and its code. */
  evaluation: [owner: object, name: string];
  /** The method that gives a path or URL to Node's own `import()`, and a way to take that call's place. */
  externalImport: [owner: object, name: string];
  importExternalsWith(load: (id: string) => Promise<unknown>): void;
  /** Methods whose answers depend only on their first two arguments and on the files. Any may be missing. */
  lookUps: [owner: object, name: string][];
  /** Forgets all modules and module mocks, and the code of these files too. */
  dropModules(stale: string[]): void;
  /** Forgets the code of these files, named with forward slashes, and maybe that of others. */
  dropCode(files: string[]): void;
}

export async function findInternals(
  entries: Entries,
  realm: Inner,
  load: (url: string) => Promise<Inner>,
): Promise<Internals> {
  const api = await load(entries.index);
  const state = realm.__vitest_worker__;
  const mocker = realm.__vitest_mocker__;
  const loader = mocker?.moduleRunner ?? mocker?.executor;
  const DefaultRunner = api.TestRunner ?? (await load(entries.runners)).VitestTestRunner;
  const importModule = (id: string): Promise<Inner> => (loader?.executeId ?? loader?.import ?? load).call(loader, id);
  const tasks = entries.tasks && (await load(entries.tasks.url));
  const startTests = tasks?.[entries.tasks!.name];
  const modules = mocker?.executor ? ofViteNode(loader) : loader?.evaluator && ofModuleRunner(loader);
  const methods: [Inner, string][] = modules ? [modules.evaluation, modules.externalImport] : [];
  const isComplete = modules && startTests && methods.every(([owner, name]) => owner?.[name]);
  const dropExternals = rememberExternals(loader?.externalModules ?? loader?.evaluator?.vm?.externalModulesExecutor);
  const dropModules = (stale: string[]): void => {
    // Vitest 2.0 has only the maps.
    if (mocker.reset) mocker.reset();
    else for (const map of [mocker.mockMap, mocker.resolveCache]) map.clear();
    dropExternals();
    mocker.constructor.pendingIds.length = 0;
    modules.dropModules(stale);
  };
  const warm = isComplete && mocker.constructor.pendingIds ? { ...modules, startTests, dropModules } : undefined;
  return { realm, api, state, DefaultRunner, loader, importModule, warm };
}

type Modules = Omit<WarmInternals, 'startTests'>;

function ofViteNode(executor: Inner): Modules {
  return {
    evaluation: [executor, 'runModule'],
    externalImport: [executor, 'importExternalModule'],
    importExternalsWith: (load) => void (executor.importExternalModule = load),
    lookUps: [
      [executor, '_resolveUrl'],
      [executor, '_fetchModule'],
    ],
    dropModules(stale) {
      const { moduleCache } = executor;
      for (const [id, module] of moduleCache) {
        if (id.startsWith('mock:') || stale.length > 0) moduleCache.deleteByModuleId(id);
        else moduleCache.invalidateModule(module);
      }
    },
    dropCode() {
      for (const id of executor.moduleCache.keys()) executor.moduleCache.deleteByModuleId(id);
    },
  };
}

function ofModuleRunner({ evaluator, evaluatedModules }: Inner): Modules {
  return {
    evaluation: [evaluator, 'runInlinedModule'],
    externalImport: [evaluator, 'runExternalModule'],
    importExternalsWith(load) {
      // It asks a `vm` pool's loader where there is one, before it first waits for anything.
      intercept(evaluator, 'runExternalModule', (run, self, args) => {
        evaluator.vm = { externalModulesExecutor: { import: load } };
        try {
          return Reflect.apply(run, self, args);
        } finally {
          evaluator.vm = undefined;
        }
      });
    },
    lookUps: [],
    dropModules(stale) {
      for (const module of evaluatedModules.idToModuleMap.values()) {
        // `meta` holds the code, or the mock that stood in for it.
        const isMock = module.id.startsWith('mock:') || module.meta?.mockedModule;
        if (isMock || stale.length > 0) evaluatedModules.invalidateModule(module);
        module.promise = module.exports = module.mockedExports = undefined;
        module.evaluated = false;
        module.importers.clear();
        module.imports.clear();
      }
    },
    dropCode(files) {
      for (const module of evaluatedModules.idToModuleMap.values())
        if (files.some((file) => module.id.includes(file) || module.meta?.file === file))
          evaluatedModules.invalidateModule(module);
    },
  };
}

/** Returns a function that makes the loader of a `vm` pool forget what it has loaded since this call. */
function rememberExternals(executor: Inner): () => void {
  const caches: Map<string, unknown>[] = executor
    ? [executor.esm.moduleCache, executor.cjs.moduleCache, executor.cjs.requireCache]
    : [];
  const before = caches.map((cache) => new Set(cache.keys()));
  return () =>
    caches.forEach((cache, index) => {
      for (const key of cache.keys()) if (!before[index]!.has(key)) cache.delete(key);
    });
}

/** The file of the module that `evaluation` is called for. */
export function fileOfEvaluation([context, , module]: Inner[]): string | undefined {
  return context.__filename ?? module?.file ?? undefined;
}

/** Makes the worker's state that of another test file. */
export function turnTo({ state }: Internals, filepath: string): void {
  const [current] = state.ctx.files;
  state.ctx.files = [typeof current === 'string' ? filepath : { ...current, filepath }];
  state.filepath = filepath;
}

const LIMIT_CALLBACK = /rejectTimeoutError|make\w*Timeout(Error|Msg)/;

export function isLimitTimer(callback: unknown): boolean {
  return LIMIT_CALLBACK.test(String(callback));
}

/** The sets in which Vitest keeps every mock function for ever, with all that it refers to. */
export function mockRegistries({ api, realm }: Internals): Set<unknown>[] {
  const { prototype } = realm.Set;
  const { add } = prototype;
  const seen: Set<unknown>[] = [];
  prototype.add = function (this: Set<unknown>, value: unknown): unknown {
    if (typeof value === 'function' || value instanceof realm.WeakRef) seen.push(this);
    return add.call(this, value);
  };
  try {
    api.vi.fn();
  } finally {
    prototype.add = add;
  }
  return seen;
}

/** The objects that `expect.extend` and chai's plugins add to, and the list of equality testers. */
export function matcherState({ api, realm }: Internals): { objects: Record<string, object>; testers: unknown[] } {
  const { matchers, customEqualityTesters = [] } = realm[Symbol.for('$$jest-matchers-object')] ?? {};
  const objects: Record<string, object> = {
    matchers,
    asymmetric: realm[Symbol.for('asymmetric-matchers-object')],
    expect: api.expect,
    'expect.not': api.expect.not,
    Assertion: api.chai.Assertion.prototype,
    'chai.config': api.chai.config,
    'chai.util': api.chai.util?.[Symbol.toStringTag] ? undefined : api.chai.util,
    assert: api.chai.assert,
    ...api.chai.Assertion.prototype.__methods,
  };
  return { objects: Object.fromEntries(Object.entries(objects).filter(([, o]) => o)), testers: customEqualityTesters };
}

/** Vitest puts a DOM's members on the global object as accessors, which keep what is assigned in a map of their own. */
export function isWindowAccessor({ set }: PropertyDescriptor): boolean {
  return String(set).includes('overrideObject');
}
