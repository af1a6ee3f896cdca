// A member that `defineProperty` makes is locked by default: it can never be deleted, so no reset could take it away.
// Polyfills and set-up files make such members all the time. In a warm trial they stay removable, and only seem locked.
import { callerFiles } from './caller.js';
import { type AnyFunction, intercept } from './intercept.js';

const { defineProperty, getOwnPropertyDescriptor, ownKeys } = Reflect;
const { create } = Object;

/** By object that a reset puts back: its name, and what to call for a member that is to be left as it is. */
const covered = new WeakMap<object, { name: string; accept(key: PropertyKey): void }>();
/** By object, a twin that has the same members really locked, and so refuses what a plain run would. */
let twins: Map<object, object> | undefined;

export function coverLocks(object: object, name: string, accept: (key: PropertyKey) => void): void {
  covered.set(object, { name, accept });
}

export function trackLocks({ Object, Reflect }: typeof globalThis): void {
  for (const owner of [Object, Reflect]) {
    intercept(owner, 'defineProperty', (real, _, args) =>
      twins && covered.has(args[0] as object) ? define(real, ...(args as Definition)) : real(args[0], args[1], args[2]),
    );
    intercept(owner, 'getOwnPropertyDescriptor', (real, _, [object, key]) => {
      const descriptor = real(object, key) as PropertyDescriptor | undefined;
      const twin = descriptor && twins?.get(object as object);
      if (twin && (key as PropertyKey) in twin) descriptor.configurable = false;
      return descriptor;
    });
  }
  const defineOne = Object.defineProperty;
  intercept(Object, 'defineProperties', (real, _, [object, all]) => {
    if (!twins || !covered.has(object as object)) return real(object, all);
    for (const key of ownKeys(all as object))
      if (getOwnPropertyDescriptor(all as object, key)!.enumerable) defineOne(object, key, (all as never)[key]);
    return object;
  });
}

export function softenLocks(): void {
  twins = new Map();
}

/** Returns the name of a member that was deleted though it seemed locked, which a plain run would have refused. */
export function endSoftLocks(): string | undefined {
  const ended = twins ?? [];
  twins = undefined;
  for (const [object, twin] of ended) {
    const gone = ownKeys(twin).find((key) => !getOwnPropertyDescriptor(object, key));
    if (gone !== undefined) return `${covered.get(object)!.name}.${String(gone)}`;
  }
  return undefined;
}

type Definition = [object: object, key: PropertyKey, descriptor: PropertyDescriptor];

function define(real: AnyFunction, ...[object, key, descriptor]: Definition): unknown {
  const now = getOwnPropertyDescriptor(object, key);
  const twin = twins!.get(object) ?? (create(null) as object);
  const isLocked = key in twin;
  const locks = now?.configurable !== false && !(descriptor?.configurable ?? now?.configurable);
  if (Object(descriptor) !== descriptor || (!isLocked && !locks)) return real(object, key, descriptor);
  if (isLocked) {
    if (now?.writable) defineProperty(twin, key, { value: now.value });
    if (!real(twin, key, descriptor)) return false;
  } else if (callerFiles()[0]?.startsWith('node:')) {
    // Node sets some things up on first use, and never again.
    const result: unknown = real(object, key, descriptor);
    covered.get(object)!.accept(key);
    return result;
  }
  const result: unknown = real(object, key, create(descriptor, { configurable: { value: true } }));
  if (result && !isLocked) {
    defineProperty(twin, key, { ...getOwnPropertyDescriptor(object, key), configurable: false });
    twins!.set(object, twin);
  }
  return result;
}
