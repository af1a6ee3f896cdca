// Mocha waits two turns of the event loop for each test, which can cost more than the test. Immediates that are queued
// together share one turn, and Node still runs promise jobs and reports rejections between them. So while the tests
// have nothing else in the loop, the waits take places that were queued ahead.
import { realTimers } from '@faultline/runtime';

const PLACES = 48;
const activeResources = process.getActiveResourcesInfo.bind(process);

export class SharedImmediates {
  readonly #usual = activeResources().length;
  #left = 0;
  #waiting: (() => void) | undefined;

  /** Calls `go` as an immediate would. Returns false, and does nothing, if the loop has to turn for the tests' sake. */
  offer(go: () => void): boolean {
    // Only the last of the places counts as a resource.
    if (this.#waiting || activeResources().length > this.#usual + Math.sign(this.#left)) return false;
    this.#waiting = go;
    if (this.#left > 0) return true;
    for (; this.#left < PLACES - 1; this.#left++) realTimers.setImmediate(this.#take).unref();
    realTimers.setImmediate(this.#take);
    this.#left++;
    return true;
  }

  readonly #take = (): void => {
    const go = this.#waiting;
    this.#waiting = undefined;
    this.#left--;
    go?.();
  };
}
