// Between the values of a running program and their form as JSON.
import type { Reference, Value } from './scenario.js';

const MOST_PARTS = 400;
const DEEPEST = 8;
const SHORTEST_VARIABLE = 8;

type Dictionary = Record<string, unknown>;

export const isObjectLike = (value: unknown): value is object =>
  typeof value === 'function' || (typeof value === 'object' && value !== null);

const builtInNames = new WeakMap<object, string>();

/** The name of its class, if that is the language's own. It goes by shape, since tests may have a realm of their own. */
function builtInNameOf(value: object): string {
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (!prototype) return '';
  if (!builtInNames.has(prototype)) {
    const maker: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
    const isNative = typeof maker === 'function' && /\[native code\]/.test(Function.prototype.toString.call(maker));
    builtInNames.set(prototype, isNative ? maker.name : '');
  }
  return builtInNames.get(prototype)!;
}

const DATA_CLASSES = new Set(['Object', 'Array', 'Date', 'RegExp', 'Set', 'Map']);

/** Whether a literal can give it, if one can give its parts. */
export const isData = (value: object): boolean => DATA_CLASSES.has(builtInNameOf(value));

let environment: RegExp | undefined;

/** What holds the value of a variable may be a secret, and is another text on another machine. */
export function isFromEnvironment(text: string): boolean {
  if (text.length < SHORTEST_VARIABLE) return false;
  environment ??= new RegExp(
    Object.values(process.env)
      .flatMap((value = '') => (value.length < SHORTEST_VARIABLE ? [] : value.slice(0, 200).replace(/\W/g, '\\$&')))
      .join('|') || '(?!)',
  );
  return environment.test(text);
}

/** `special` may give an object another form. What is too large or too deep, or holds itself, is opaque. */
function encode(top: unknown, special: (value: object, part: (value: unknown) => Value) => Value | undefined): Value {
  let parts = 0;
  const above: object[] = [];
  const part = (value: unknown): Value => {
    if (value === undefined) return { kind: 'undefined' };
    if (typeof value === 'bigint') return { kind: 'bigint', text: String(value) };
    if (typeof value === 'number' && (!Number.isFinite(value) || Object.is(value, -0)))
      return { kind: 'number', text: value === 0 ? '-0' : String(value) };
    if (typeof value === 'symbol' || ++parts > MOST_PARTS) return { kind: 'opaque' };
    if (typeof value === 'string' && isFromEnvironment(value)) return { kind: 'opaque' };
    if (!isObjectLike(value)) return value as Value;
    if (above.length > DEEPEST || above.includes(value)) return { kind: 'opaque' };
    above.push(value);
    const encoded = special(value, part) ?? literalOf(value, part);
    above.pop();
    return encoded;
  };
  return part(top);
}

function literalOf(value: object, part: (value: unknown) => Value): Value {
  if (Array.isArray(value)) return value.length > MOST_PARTS ? { kind: 'opaque' } : Array.from(value, part);
  const name = builtInNameOf(value);
  if (name === 'Object')
    return { kind: 'object', entries: Object.entries(value).map(([key, item]) => [key, part(item)]) };
  if (name === 'Date')
    return Number.isNaN(+value) ? { kind: 'opaque' } : { kind: 'date', text: (value as Date).toISOString() };
  if (name === 'RegExp') return { kind: 'regexp', text: (value as RegExp).source, flags: (value as RegExp).flags };
  if (name === 'Set') return { kind: 'set', items: Array.from(value as Set<unknown>, part) };
  if (name === 'Map') return { kind: 'map', items: Array.from(value as Map<unknown, unknown>, part) };
  return { kind: 'opaque' };
}

/** A function that the test has not at hand becomes one that does nothing. */
export function argumentOf(value: unknown, find: (value: object) => Reference | undefined): Value {
  return encode(value, (object) => find(object) ?? (typeof object === 'function' ? { kind: 'function' } : undefined));
}

/** Of an instance, what is public and no function. If `isShallow`, only its primitives. */
export function viewOf(value: unknown, isShallow: boolean): Value {
  return encode(value, (object, part) => {
    if (typeof object === 'function') return { kind: 'opaque' };
    if (isData(object)) return undefined;
    const isError = 'stack' in object && 'message' in object;
    const keys = isError ? Object.getOwnPropertyNames(object).filter((key) => key !== 'stack') : Object.keys(object);
    const entries: [string, Value][] = [];
    for (const key of keys.slice(0, MOST_PARTS)) {
      const item = /^[_$~]/.test(key) ? undefined : (object as Dictionary)[key];
      if (item !== undefined && typeof item !== 'function' && !(isShallow && isObjectLike(item)))
        entries.push([key, part(item)]);
    }
    return { kind: 'instance', entries };
  });
}

export function decode(value: Value, resolve: (reference: Reference) => unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const part = (item: Value): unknown => decode(item, resolve);
  if (Array.isArray(value)) return Array.from(value, part);
  switch (value.kind) {
    case 'root':
    case 'step':
      return resolve(value);
    case 'function':
      return () => {};
    case 'number':
      return Number(value.text);
    case 'bigint':
      return BigInt(value.text);
    case 'date':
      return new Date(value.text);
    case 'regexp':
      return new RegExp(value.text, value.flags);
    case 'set':
      return new Set(value.items.map(part));
    case 'map':
      return new Map(value.items.map(part) as [unknown, unknown][]);
    case 'object':
      return Object.fromEntries(value.entries.map(([key, item]) => [key, part(item)]));
    default:
      return undefined;
  }
}
