// Stands in for every clock that a test can read, so that all of them can be moved on together.
import type { AnyFunction } from './intercept.js';

export type Realm = Partial<typeof globalThis>;

const { construct, defineProperty, deleteProperty, getOwnPropertyDescriptor } = Reflect;
const A_DAY_MS = 86_400_000;

export class ShiftedClocks {
  /** How far they are ahead of the real ones, in whole milliseconds. */
  aheadMs = 0;
  readonly #replaced: { owner: object; name: string; before?: PropertyDescriptor; standIn: unknown }[] = [];

  /** This thread's own realm comes first, since the clocks of the others may be made from its own. */
  constructor(realms: readonly Realm[]) {
    for (const realm of realms) {
      const { performance, process } = realm;
      this.#shiftDate(realm);
      if (performance) this.#shift(performance, 'now', 1);
      if (!process?.hrtime) continue;
      this.#shift(process, 'uptime', 0.001);
      if (!this.#follows(() => process.hrtime()[0] * 1000)) this.#replace(process, 'hrtime', this.#hrtimeFrom(process));
    }
  }

  /** False while a test has put a clock of its own in the place of one. */
  get areInPlace(): boolean {
    return this.#replaced.every(({ owner, name, standIn }) => getOwnPropertyDescriptor(owner, name)?.value === standIn);
  }

  restore(): void {
    for (let at = this.#replaced.length - 1; at >= 0; at--) {
      const { owner, name, before } = this.#replaced[at]!;
      if (before) defineProperty(owner, name, before);
      else deleteProperty(owner, name);
    }
  }

  #shiftDate(realm: Realm): void {
    const Real = realm.Date!;
    const realNow = Real.now;
    const now = (): number => realNow() + this.aheadMs;
    const Shifted = function Date(...parts: unknown[]): unknown {
      return new.target ? construct(Real, parts.length > 0 ? parts : [now()], new.target) : new Real(now()).toString();
    };
    Object.assign(Object.defineProperties(Shifted, Object.getOwnPropertyDescriptors(Real)), { now });
    this.#replace(realm, 'Date', Shifted);
    this.#replace(Real.prototype, 'constructor', Shifted);
    this.#replaced.push({ owner: Shifted, name: 'now', standIn: now });
  }

  #shift(owner: object, name: string, unitsPerMs: number): void {
    const read = ((owner as Record<string, unknown>)[name] as AnyFunction | undefined)?.bind(owner);
    if (read && !this.#follows(() => read() / unitsPerMs))
      this.#replace(owner, name, (): number => read() + this.aheadMs * unitsPerMs);
  }

  #hrtimeFrom({ hrtime }: NodeJS.Process): NodeJS.HRTime {
    const real = hrtime.bigint;
    const bigint = (): bigint => real() + BigInt(this.aheadMs) * 1_000_000n;
    const inParts = ([seconds, nanoseconds]: [number, number] = [0, 0]): [number, number] => {
      const since = bigint() - BigInt(seconds) * 1_000_000_000n - BigInt(nanoseconds);
      return [Number(since / 1_000_000_000n), Number(since % 1_000_000_000n)];
    };
    return Object.assign(inParts, { bigint });
  }

  /** Whether a clock is moved on already, by one that it is made from. */
  #follows(readMs: () => number): boolean {
    const before = readMs();
    this.aheadMs = 2 * A_DAY_MS;
    const after = readMs();
    this.aheadMs = 0;
    return after - before > A_DAY_MS;
  }

  #replace(owner: object, name: string, standIn: unknown): void {
    const before = getOwnPropertyDescriptor(owner, name);
    const { enumerable = false } = before ?? {};
    defineProperty(owner, name, { value: standIn, writable: true, configurable: true, enumerable });
    this.#replaced.push({ owner, name, before, standIn });
  }
}
