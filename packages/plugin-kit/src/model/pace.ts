// Spaces the starts of requests, and holds them all back when the endpoint asks for a pause.
import { setTimeout as sleep } from 'node:timers/promises';

/** Rate limits are counted by the minute. */
const LONGEST_LIMIT_MS = 90_000;

export class Pace {
  readonly #gapMS: number;
  #nextStart = 0;
  #limitedSince: number | undefined;

  constructor(requestsPerMinute: number) {
    this.#gapMS = requestsPerMinute > 0 ? 60_000 / requestsPerMinute : 0;
  }

  async turn(signal: AbortSignal): Promise<void> {
    while (performance.now() < this.#nextStart) await sleep(this.#nextStart - performance.now(), undefined, { signal });
    signal.throwIfAborted();
    this.pause(this.#gapMS);
  }

  pause(milliseconds: number): void {
    this.#nextStart = Math.max(this.#nextStart, performance.now() + milliseconds);
  }

  /** For a rate limit that does not say how long it lasts. False once it has lasted too long to be waited out. */
  waitOutLimit(now: number = performance.now()): boolean {
    const lasted = now - (this.#limitedSince ??= now);
    if (lasted > LONGEST_LIMIT_MS) return false;
    this.pause(Math.min(15_000, Math.max(500, lasted)));
    return true;
  }

  noteReply(): void {
    this.#limitedSince = undefined;
  }
}

/** The pause that a response asks for, in milliseconds. `Retry-After` is a number of seconds or a date. */
export function pauseAskedBy(headers: Headers, now: number = Date.now()): number | undefined {
  const exact = Number.parseFloat(headers.get('retry-after-ms') ?? '');
  const text = headers.get('retry-after') ?? '';
  const pause = exact >= 0 ? exact : /^[\d.]+$/.test(text) ? Number(text) * 1000 : Date.parse(text) - now;
  return Number.isNaN(pause) ? undefined : Math.max(0, pause);
}

/** Doubles with each failure. The random part keeps concurrent requests from coming back together. */
export function backOffMS(failures: number, random: number = Math.random()): number {
  return Math.min(30_000, 500 * 2 ** (failures - 1)) * (0.5 + random / 2);
}
