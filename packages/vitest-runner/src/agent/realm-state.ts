// What a trial leaves in Vitest and in the DOM, and the way back to how the first trial found them.
import { builtInsOf, DomState, GlobalState, intercept, watchRealm } from '@faultline/runtime';
import { type Inner, type Internals, isWindowAccessor, matcherState, mockRegistries } from './internals.js';

export class RealmState {
  /** For the trial, which puts it back. */
  readonly globals: GlobalState;
  readonly dom: DomState | undefined;
  readonly #undo: (() => void)[] = [];
  readonly #mocks: Set<unknown>[];
  #isStuck = false;

  constructor(private readonly internals: Internals) {
    const { realm } = internals;
    const { objects, testers } = matcherState(internals);
    this.dom = realm.document?.documentElement ? new DomState(realm) : undefined;
    this.#mocks = mockRegistries(internals);
    this.#watchWindow();
    this.#watchTesters(testers);
    this.#watchSerializers();
    if (realm !== globalThis) watchRealm(realm);
    const builtIns = realm === globalThis ? {} : builtInsOf(realm, 'context.');
    this.globals = new GlobalState({ ...objects, ...this.dom?.objects, ...builtIns });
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

  /** Call after the trial. Returns what only a new process can be rid of, if anything. */
  reset(): string | undefined {
    try {
      for (const mocks of this.#mocks) mocks.clear();
      for (const undo of this.#undo.splice(0).reverse()) undo();
      this.dom?.reset();
    } catch {
      this.#isStuck = true;
    }
    return this.dom?.leftover ?? (this.#isStuck ? 'mocks or stubs that Vitest cannot take back' : undefined);
  }

  #watchWindow(): void {
    const { realm } = this.internals;
    for (const name of this.dom ? Object.getOwnPropertyNames(realm) : []) {
      const descriptor = Object.getOwnPropertyDescriptor(realm, name)!;
      if (!isWindowAccessor(descriptor)) continue;
      const set = (value: unknown): void => {
        const before: unknown = descriptor.get!();
        this.#undo.push(() => descriptor.set!(before));
        descriptor.set!(value);
      };
      Object.defineProperty(realm, name, { ...descriptor, set });
    }
  }

  #watchTesters(testers: unknown[]): void {
    intercept(this.internals.api.expect, 'addEqualityTesters', (original, self, args) => {
      const [start, result] = [testers.length, Reflect.apply(original, self, args) as unknown];
      const count = testers.length - start;
      this.#undo.push(() => testers.splice(start, count));
      return result;
    });
  }

  /** A snapshot serializer cannot be removed. Vitest gets a socket instead, which the next trial fills again. */
  #watchSerializers(): void {
    const { expect, chai } = this.internals.api;
    const free: Inner[] = [];
    for (const owner of [expect, chai.expect]) {
      intercept(owner, 'addSnapshotSerializer', (original, self, [serializer]) => {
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
