// Spares a `require` that has been answered before the way through Node's resolver and the compilers' hooks, which
// takes longer than evaluating a small module.
import Module from 'node:module';
import { type AnyFunction, originalOf } from '../intercept.js';
import type { Compilers } from './compilers.js';
import { stampOf } from './files.js';
import type { ModuleCaches } from './module-caches.js';

interface Loadable extends NodeJS.Module {
  load(file: string): void;
}

const loader = Module as unknown as { _cache: object; _load: AnyFunction; _resolveFilename: unknown };
const { require: plainRequire } = Module.prototype;

export class KnownRequires {
  /** By the requiring file and the name that it gives, the file to which that has led. */
  readonly #files = new Map<string, Map<string, string>>();
  /** False if something has stepped in before the first trial, or Node's loader is not as it is known here. */
  readonly #load =
    isNodes(loader._load, 'relativeResolveCache') && isNodes(plainRequire, 'requireDepth') && loader._load;
  /** The resolver and the number of registered hooks as the trial began. */
  #resolve: unknown;
  #registrations = 0;

  /** `stamps` gives a file's stamp as of when it was compiled. */
  constructor(
    private readonly caches: ModuleCaches,
    private readonly compilers: Compilers,
    private readonly stamps: (file: string) => string | undefined,
  ) {}

  /** Call before a trial. */
  reset(): void {
    const [resolve, { registrations }] = [loader._resolveFilename, this.compilers];
    if (this.#resolve !== resolve || this.#registrations !== registrations) this.#files.clear();
    [this.#resolve, this.#registrations] = [resolve, registrations];
  }

  /** Does what `parent.require(id)` would. */
  require(parent: NodeJS.Module, from: string, id: string): unknown {
    if (!this.#isPlain(parent)) return parent.require(id);
    const file = this.#files.get(from)?.get(id);
    if (file === undefined) return this.#learn(parent, from, id);
    const { ofTrial } = this.caches;
    const cached = ofTrial[file];
    if (cached ? !cached.loaded : this.stamps(file) !== stampOf(file)) return parent.require(id);
    if (cached) {
      if (!parent.children.includes(cached)) parent.children.push(cached);
      return cached.exports;
    }
    const module = (ofTrial[file] = new Module(file, parent) as Loadable);
    let hasLoaded = false;
    try {
      module.load(file);
      hasLoaded = true;
      return module.exports;
    } finally {
      if (!hasLoaded) {
        delete ofTrial[file];
        parent.children = parent.children.filter((child) => child !== module);
      }
    }
  }

  /** Libraries that mock or alias modules step in at one of these places. */
  #isPlain(parent: NodeJS.Module): boolean {
    return (
      parent.require === plainRequire &&
      loader._load === this.#load &&
      loader._resolveFilename === this.#resolve &&
      loader._cache === this.caches.ofTrial &&
      this.compilers.registrations === this.#registrations &&
      !this.caches.staysLoaded(parent)
    );
  }

  #learn(parent: NodeJS.Module, from: string, id: string): unknown {
    const count = parent.children.length;
    const exported: unknown = parent.require(id);
    const child = parent.children.length === count + 1 ? parent.children[count] : undefined;
    if (child && this.caches.ofTrial[child.filename] === child && child.exports === exported) {
      if (!this.#files.has(from)) this.#files.set(from, new Map());
      this.#files.get(from)!.set(id, child.filename);
    }
    return exported;
  }
}

function isNodes(member: AnyFunction, innerName: string): boolean {
  return String(originalOf(member)).includes(innerName);
}
