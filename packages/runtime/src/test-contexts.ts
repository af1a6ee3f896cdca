// Tells which of several tests that run at the same time the current callback belongs to.
import { createHook, executionAsyncResource } from 'node:async_hooks';

export class TestContexts {
  readonly #owners = new WeakMap<object, string>();
  /** Callbacks can nest. The last is the id of the test whose code runs now, if any. */
  readonly #stack: (string | undefined)[] = [];
  readonly #hook = createHook({
    init: (_id, _type, _trigger, resource): void => {
      const owner = this.#stack.at(-1);
      if (owner !== undefined) this.#owners.set(resource, owner);
    },
    before: () => this.#enter(this.#owners.get(executionAsyncResource())),
    after: () => this.#leave(),
  }).enable();

  /** `onSwitch` hears whose code has run until now. */
  constructor(private readonly onSwitch: (id: string | undefined) => void) {}

  run<Result>(id: string, work: () => Result): Result {
    this.#enter(id);
    try {
      return work();
    } finally {
      this.#leave();
    }
  }

  end(): void {
    this.#hook.disable();
  }

  #enter(id: string | undefined): void {
    this.onSwitch(this.#stack.at(-1));
    this.#stack.push(id);
  }

  #leave(): void {
    this.onSwitch(this.#stack.pop());
  }
}
