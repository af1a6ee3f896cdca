// Decides which modules of a sandbox outlive a trial. A dependency does, unless it is *bound* to the trial: it acted on
// Jest as it loaded (Testing Library registers its clean-up so), or it holds a mock, a fake timer or a bound module.
// The project's own modules are always bound.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { intercept, noteInput } from '@faultline/runtime';
import { areTimersFaked, CIRCUS_FILE, type Registries } from './jest-internals.js';
import type { Jests } from './jest-packages.js';
import type { Sandbox } from './sandbox.js';

const NODE_MODULES = `${path.sep}node_modules${path.sep}`;
/** ES modules are evaluated a graph at a time, so only their text can tell which of them acts on Jest. */
const USES_JEST = /\b((after|before)(Each|All)\s*\(|expect\.(extend|add)|jest\.\w+\()|@jest\/globals/;

export class Modules {
  /** A module was loaded that tests may have written, so that Jest's copy of its text cannot be trusted. */
  hasLoadedOutsider = false;
  mirror = '';

  readonly #bound = new Set<string>();
  readonly #importers = new Map<string, Set<string>>();
  readonly #kept = { commonJs: new Map<string, Jests>(), esm: new Map<string, Jests>() };
  readonly #loading: Jests[] = [];
  readonly #frameworkFiles = new Set<string>();
  #hasHarvested = false;

  constructor(
    { runtime, resolver, environment, config }: Sandbox,
    private readonly registries: Registries,
  ) {
    for (const file of [...config.setupFiles, ...config.setupFilesAfterEnv]) this.bind(file);
    for (const name of ['resolveModule', 'resolveModuleAsync', 'getMockModule']) {
      intercept(resolver, name, (resolve, self, args) => {
        const found = Reflect.apply(resolve, self, args);
        const note = (file: unknown): unknown => (this.#noteImport(args[0] as string, file), file);
        return found instanceof Promise ? found.then(note) : note(found);
      });
    }
    intercept(runtime, 'requireModuleOrMock', (require, self, args) => {
      const exported: unknown = Reflect.apply(require, self, args);
      const from = args[0] as string;
      if (!this.#isBound(from) && (args[1] === '@jest/globals' || this.#isMock(exported))) this.bind(from);
      return exported;
    });
    // What is loaded after `jest.resetModules` is a second copy, which the next trial must not find.
    intercept(runtime, 'resetModules', (reset, self) => (this.#harvest(), reset.call(self)));
    intercept(registries.commonJs, 'set', (set, self, args) => {
      const [file, module] = args as [string, Jests];
      this.#loading.push(module);
      if (isDependency(file)) {
        if (areTimersFaked(environment)) this.bind(file);
      } else if (file.startsWith(this.mirror)) noteInput(file);
      else this.hasLoadedOutsider = true;
      return Reflect.apply(set, self, args);
    });
    intercept(registries.internal, 'set', (set, self, args) => {
      if (CIRCUS_FILE.test(args[0] as string)) this.#frameworkFiles.add(args[0] as string);
      return Reflect.apply(set, self, args);
    });
  }

  /** The CommonJS module whose top level is running. */
  get evaluating(): string | undefined {
    const loading = this.#loading;
    for (let top = loading.at(-1); top; top = loading.at(-1)) {
      if (!top.loaded && this.registries.commonJs.get(top.filename) === top) return top.filename;
      loading.pop();
    }
    return undefined;
  }

  bind(file: string | undefined): void {
    if (file === undefined || this.#isBound(file)) return;
    this.#bound.add(file);
    for (const importer of this.#importers.get(file) ?? []) this.bind(importer);
  }

  /** Leaves only the dependencies that are not bound. `forget` may empty the registries in between. */
  reset(forget: () => void): void {
    this.#harvest();
    forget();
    for (const kind of ['commonJs', 'esm'] as const) {
      const [registry, kept] = [this.registries[kind], this.#kept[kind]];
      for (const key of kept.keys()) if (this.#bound.has(kind === 'esm' ? fileOf(key) : key)) kept.delete(key);
      for (const [key, module] of registry) if (kept.get(key) !== module) registry.delete(key);
      if (registry.size < kept.size) for (const [key, module] of kept) Map.prototype.set.call(registry, key, module);
    }
    const { mockShapes, internal } = this.registries;
    for (const file of mockShapes.keys()) if (this.#isBound(file.replace(/^esm:/, ''))) mockShapes.delete(file);
    // Circus keeps the tests and its listeners in its modules.
    for (const file of this.#frameworkFiles) internal.delete(file);
    this.#loading.length = 0;
    this.#hasHarvested = this.hasLoadedOutsider = false;
  }

  #harvest(): void {
    if (this.#hasHarvested) return;
    this.#hasHarvested = true;
    const { commonJs, esm, esmMocks } = this.registries;
    for (const [file, module] of commonJs)
      if (!this.#kept.commonJs.has(file) && module.loaded && !this.#isBound(file))
        this.#kept.commonJs.set(file, module);
    for (const [key, module] of esm) {
      const file = fileOf(key);
      if (path.isAbsolute(file) && !isDependency(file) && !file.startsWith(this.mirror)) this.hasLoadedOutsider = true;
      if (!path.isAbsolute(file) || this.#isBound(file) || module.status !== 'evaluated') continue;
      if (this.#kept.esm.has(key)) continue;
      if (commonJs.has(file) || (esmMocks.size === 0 && !USES_JEST.test(fs.readFileSync(file, 'utf8'))))
        this.#kept.esm.set(key, module);
      else this.bind(file);
    }
  }

  #noteImport(from: string, file: unknown): void {
    if (typeof file !== 'string' || !isDependency(from) || !path.isAbsolute(file)) return;
    if (this.#isBound(file)) this.bind(from);
    else this.#importers.set(file, (this.#importers.get(file) ?? new Set<string>()).add(from));
  }

  #isBound(file: string): boolean {
    return !isDependency(file) || this.#bound.has(file);
  }

  #isMock(exported: unknown): boolean {
    for (const mock of this.registries.mocks.values()) if (mock === exported) return true;
    return false;
  }
}

function isDependency(file: string): boolean {
  return file.includes(NODE_MODULES);
}

/** ES modules are registered by path or by URL, with any query. */
function fileOf(key: string): string {
  return key.startsWith('file:') ? fileURLToPath(key) : key.split('?', 1)[0]!;
}
