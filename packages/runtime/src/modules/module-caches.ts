// Two caches of CommonJS modules: one for the framework and the compilers, and one that each trial begins empty.
// So tests get a new copy even of a package that the framework happens to use too.
import Module from 'node:module';
import { isProjectFile } from '../file-watch.js';
import { intercept } from '../intercept.js';
import { KeptModules } from './kept-modules.js';

type Cache = Record<string, NodeJS.Module>;

const loader = Module as unknown as { _cache: Cache };

export class ModuleCaches {
  readonly ofTrial = Object.create(null) as Cache;
  readonly #lasting = loader._cache;
  readonly #lastingModules = new WeakSet<NodeJS.Module>();
  readonly #trialModules = new WeakSet<NodeJS.Module>();
  readonly #kept = new KeptModules<NodeJS.Module>();
  /** The project's own modules in the lasting cache: the framework has loaded them, as it does a config. */
  readonly #strays = new Set<string>();
  /** The parents that outlive a trial, and would hold on to its modules. */
  readonly #parents = new Set<NodeJS.Module>();

  constructor(
    private readonly mirror: string,
    private readonly isShared: (file: string) => boolean,
  ) {
    for (const [file, module] of Object.entries(this.#lasting)) {
      if (isProjectFile(file, mirror)) this.#strays.add(file);
      else this.#lastingModules.add(module);
    }
    intercept(Module, '_load', (load, self, args) => {
      const [before, parent] = [loader._cache, args[1] as NodeJS.Module | undefined];
      const isOfTrial = parent && this.#trialModules.has(parent);
      if (parent && !isOfTrial) this.#parents.add(parent);
      const cache = !isOfTrial && parent && this.#isLasting(parent) ? this.#lasting : this.ofTrial;
      if (cache === before) return Reflect.apply(load, self, args);
      loader._cache = cache;
      try {
        return Reflect.apply(load, self, args);
      } finally {
        loader._cache = before;
      }
    });
  }

  /** Call as a module begins to load. Returns whether the next reset drops it. */
  admit(module: NodeJS.Module, file: string): boolean {
    const isForLasting = loader._cache === this.#lasting;
    const isOwn = isProjectFile(file, this.mirror);
    if (isOwn && isForLasting) this.#strays.add(file);
    const lasts = !isOwn && (isForLasting || this.isShared(file));
    if (lasts) this.#lasting[file] ??= module;
    (lasts ? this.#lastingModules : this.#trialModules).add(module);
    return !lasts;
  }

  staysLoaded(module: NodeJS.Module): boolean {
    return this.#lastingModules.has(module);
  }

  holds(file: string): boolean {
    const module = this.ofTrial[file] ?? this.#lasting[file];
    return module !== undefined && this.staysLoaded(module);
  }

  /** A compiler has been loaded, and needs the dependencies that are there now. Later trials get others. */
  keepDependencies(): void {
    for (const [file, module] of Object.entries(this.ofTrial)) {
      if (isProjectFile(file, this.mirror)) continue;
      this.#lasting[file] ??= module;
      this.#lastingModules.add(module);
      this.#trialModules.delete(module);
    }
  }

  reset(keptPackages?: readonly string[]): void {
    const { ofTrial } = this;
    const loaded = Object.entries(ofTrial).filter(([, module]) => module?.loaded && this.#trialModules.has(module));
    for (const file in ofTrial) delete ofTrial[file];
    for (const file of this.#strays) delete this.#lasting[file];
    for (const parent of this.#parents) parent.children &&= parent.children.filter((child) => this.staysLoaded(child));
    this.#strays.clear();
    this.#parents.clear();
    for (const file of this.#sharedFiles()) ofTrial[file] = this.#lasting[file]!;
    for (const [file, module] of this.#kept.carryOver(loaded, keptPackages)) ofTrial[file] = module;
    loader._cache = ofTrial;
  }

  #shared = { among: 0, files: [] as string[] };

  #sharedFiles(): string[] {
    const all = Object.keys(this.#lasting);
    if (all.length !== this.#shared.among) this.#shared = { among: all.length, files: all.filter(this.isShared) };
    return this.#shared.files;
  }

  /** `createRequire` makes up a module, which counts as the file that it names. */
  #isLasting(parent: NodeJS.Module): boolean {
    const { filename } = parent;
    return this.staysLoaded(parent) || (Boolean(filename) && (this.holds(filename) || this.isShared(filename)));
  }
}
