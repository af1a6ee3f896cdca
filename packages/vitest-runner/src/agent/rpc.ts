// Stands between a test process and Vitest's main process: reports go nowhere, and each question is asked once.
import { offTheClock } from '@faultline/runtime';
import type { Inner } from './internals.js';

const REPORTS = 'onQueued onCollected onTaskUpdate onUserConsoleLog onAfterSuiteRun onAsyncLeaks snapshotSaved';
const QUESTIONS = 'fetch resolve resolveId resolveSnapshotPath';

/** Answers by question. One that failed or found nothing is asked again, since a test may yet write the file. */
export class Memo {
  readonly #answers = new Map<string, unknown>();

  async ask(name: string, [first, second, , options]: Inner[], ask: () => Promise<unknown>): Promise<unknown> {
    const key = `${name}\n${first}\n${second}\n${options?.cached}`;
    const answer = this.#answers.get(key) ?? (await ask());
    if (answer) this.#answers.set(key, answer);
    // Vite's module runner writes into what it is given, and would evaluate a module twice if told twice that it is new.
    return answer && name === 'fetch' ? { ...answer, invalidate: false } : answer;
  }

  clear(): void {
    this.#answers.clear();
  }
}

export class Rpc {
  readonly memo = new Memo();
  readonly #pending = new Set<Promise<unknown>>();

  /** Without `onError`, unhandled errors go to Vitest. */
  constructor(state: Inner, onError?: (error: unknown) => void) {
    const real = state.rpc;
    const forward = (name: string, args: unknown[]): Promise<unknown> => {
      const call = offTheClock(real[name](...args)).finally(() => this.#pending.delete(call));
      this.#pending.add(call);
      return call;
    };
    const methods: Record<string, (...args: Inner[]) => unknown> = Object.assign(Object.create(null), {
      onTaskAnnotate: async (_id: string, annotation: unknown) => annotation,
      onTaskArtifactRecord: async (_id: string, artifact: unknown) => artifact,
      onUnhandledError: onError ?? ((...args: unknown[]) => forward('onUnhandledError', args)),
    });
    for (const name of REPORTS.split(' ')) methods[name] = async (): Promise<void> => undefined;
    for (const name of QUESTIONS.split(' '))
      methods[name] = (...args) => this.memo.ask(name, args, () => forward(name, args));
    state.rpc = new Proxy(methods, {
      get: (_, name: string) =>
        methods[name] ?? (name.startsWith('$') ? real[name] : (...args: unknown[]): unknown => forward(name, args)),
    });
  }

  get isBusy(): boolean {
    return this.#pending.size > 0;
  }

  async settled(): Promise<void> {
    await Promise.allSettled(this.#pending);
  }
}
