// What a trial leaves in Vitest and in the DOM, and the way back to how the first trial found them.
import { builtInsOf, DomState, GlobalState, intercept } from '@faultline/runtime';
import type { Dependencies } from './dependencies.js';
import { type Inner, type Internals, isWindowAccessor, matcherState, mockRegistry } from './internals.js';

export class RealmState {
  /** For the trial, which puts it back. */
  readonly globals: GlobalState;
  readonly dom: DomState | undefined;
  readonly #undo: (() => void)[] = [];
  readonly #mocks: Set<unknown> | undefined;
  #lastingMocks: Set<unknown> | undefined;
  #isStuck = false;

  constructor(
    private readonly internals: Internals,
    private readonly dependencies: Dependencies,
  ) {
    const { realm } = internals;
    const { objects, testers } = matcherState(internals);
    this.dom = dependencies.dom = realm.document?.documentElement ? new DomState(realm) : undefined;
    this.#mocks = mockRegistry(internals);
    this.#watchWindow();
    this.#watchTesters(testers);
    this.#watchSerializers();
    const builtIns = realm === globalThis ? {} : builtInsOf(realm, 'context.');
    const ofDom = Object.entries(this.dom?.objects ?? {}).map(([name, object]) => [name, withoutSymbols(object)]);
    this.globals = new GlobalState({ ...objects, ...Object.fromEntries(ofDom), ...builtIns });
  }

  /** Call before the trial puts the globals back: Vitest expects to find its stand-ins where it left them. */
  unmock(): void {
    const { vi } = this.internals.api;
    try {
      vi.useRealTimers();
      vi.restoreAllMocks();
      vi.unstubAllEnvs();
      vi.unstubAllGlobals();
      vi.clearAllMocks();
      vi.resetConfig();
    } catch {
      this.#isStuck = true;
    }
  }

  /** Call after the trial. Returns false if only a new process can be as this one was. */
  reset(): boolean {
    try {
      // Those of the first trial include any that dependencies have made.
      const lasting = (this.#lastingMocks ??= new Set(this.#mocks));
      for (const mock of this.#mocks ?? []) if (!lasting.has(mock)) this.#mocks!.delete(mock);
      for (const undo of this.#undo.splice(0).reverse()) undo();
      this.dependencies.reset();
      return (this.dom?.reset() ?? true) && !this.#isStuck;
    } catch {
      return false;
    }
  }

  #onReset(undo: () => void): void {
    if (!this.dependencies.isLoading) this.#undo.push(undo);
  }

  #watchWindow(): void {
    const { realm } = this.internals;
    for (const name of this.dom ? Object.getOwnPropertyNames(realm) : []) {
      const descriptor = Object.getOwnPropertyDescriptor(realm, name)!;
      if (!isWindowAccessor(descriptor)) continue;
      const set = (value: unknown): void => {
        const before: unknown = descriptor.get!();
        this.#onReset(() => descriptor.set!(before));
        descriptor.set!(value);
      };
      Object.defineProperty(realm, name, { ...descriptor, set });
    }
  }

  #watchTesters(testers: unknown[]): void {
    intercept(this.internals.api.expect, 'addEqualityTesters', (original, self, args) => {
      const [start, result] = [testers.length, Reflect.apply(original, self, args) as unknown];
      const count = testers.length - start;
      this.#onReset(() => testers.splice(start, count));
      return result;
    });
  }

  /** A snapshot serializer cannot be removed. Vitest gets a socket instead, which the next trial fills again. */
  #watchSerializers(): void {
    const { expect, chai } = this.internals.api;
    const free: Inner[] = [];
    for (const owner of [expect, chai.expect]) {
      intercept(owner, 'addSnapshotSerializer', (original, self, [serializer]) => {
        if (this.dependencies.isLoading) return original.call(self, serializer);
        const reused = free.pop();
        const socket = reused ?? { test: (value: unknown): unknown => socket.plugged?.test(value) };
        socket.plugged = serializer;
        for (const name of ['serialize', 'print']) socket[name] = (serializer as Inner)[name]?.bind(serializer);
        this.#undo.push(() => free.push(Object.assign(socket, { plugged: undefined })));
        return reused ? undefined : original.call(self, socket);
      });
    }
  }
}

/** happy-dom keeps its books under symbols. With those put back, it would answer queries from an earlier trial's cache. */
function withoutSymbols(object: object): object {
  // A proxy may not hide what cannot be deleted.
  const isShown = (key: string | symbol): boolean =>
    typeof key === 'string' || !Reflect.getOwnPropertyDescriptor(object, key)!.configurable;
  return new Proxy(object, {
    ownKeys: () => Reflect.ownKeys(object).filter(isShown),
    get: (_, name) => Reflect.get(object, name),
  });
}
