// Dependencies stay loaded, but some register hooks, matchers and listeners as they load: Testing Library cleans up after each
// test that way. What each did is recorded, and done again where a later trial first imports it.
import { type DomState, intercept } from '@faultline/runtime';
import type { Inner, Internals } from './internals.js';
import type { Untouched } from './untouched.js';

type Effect = () => void;

interface Dependency {
  exports?: unknown;
  effects: Effect[];
}

export class Dependencies {
  dom: DomState | undefined;
  readonly #known = new Map<string, Dependency>();
  readonly #loading = new Set<Dependency>();
  readonly #done = new Set<Effect>();
  readonly #watched = new WeakSet<object>();

  constructor(
    private readonly internals: Internals,
    private readonly untouched: Untouched,
  ) {
    this.#record(internals.api.expect, 'extend');
  }

  /** Whether the running code is a dependency's loading, which will not happen again. */
  get isLoading(): boolean {
    return this.#loading.size > 0 && !isCalledByProject();
  }

  async import(id: string, load: () => Promise<unknown>): Promise<unknown> {
    const known = this.#known.get(id);
    if (known?.exports) {
      for (const effect of known.effects) if (!this.#done.has(effect) && this.#done.add(effect)) effect();
      return known.exports;
    }
    const dependency = known ?? { effects: [] };
    this.#known.set(id, dependency);
    this.#watchHooks();
    const listeners = this.dom?.recordListeners();
    this.#loading.add(dependency);
    try {
      return (dependency.exports = await load());
    } finally {
      this.untouched.noteImport(id, dependency.exports ?? {});
      const addListeners = listeners?.();
      if (addListeners) dependency.effects.push(addListeners);
      this.#loading.delete(dependency);
    }
  }

  reset(): void {
    this.#done.clear();
  }

  #watchHooks(): void {
    const suite = this.#currentSuite();
    if (!suite || this.#watched.has(suite)) return;
    this.#watched.add(suite);
    this.#record(suite, 'on');
  }

  #record(owner: object, name: string): void {
    intercept(owner, name, (original, self, args) => {
      if (this.isLoading) {
        const effect = (): void => Reflect.apply(original, self, args);
        this.#done.add(effect);
        // Imports may overlap, and then any of them may be the cause.
        for (const { effects } of this.#loading) effects.push(effect);
      }
      return Reflect.apply(original, self, args);
    });
  }

  #currentSuite(): Inner {
    try {
      return this.internals.warm?.currentSuite();
    } catch {
      // No file is being collected.
      return undefined;
    }
  }
}

/** Set-up files load side by side, so the project's own code can run while a dependency is being imported. */
function isCalledByProject(): boolean {
  const { prepareStackTrace, stackTraceLimit } = Error;
  try {
    Error.prepareStackTrace = (_, frames) => frames;
    Error.stackTraceLimit = 50;
    const frames = new Error().stack as unknown as (NodeJS.CallSite & { isAsync(): boolean })[];
    const foreign = /[\\/]node_modules[\\/]|^node:|[\\/]dist[\\/](agent[\\/]|intercept\.js)/;
    return frames.some((frame) => !frame.isAsync() && !foreign.test(frame.getFileName() ?? 'node:'));
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}
