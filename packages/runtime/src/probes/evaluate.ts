// Works out a probe's terms. No getter, proxy, `valueOf` or other code of the project's is ever run for it.
import { types } from 'node:util';
import type { ProbeTerm } from '@faultline/api';

/** Only running the project's code would tell. */
export const UNKNOWN = Symbol('unknown');
export const THROWS = Symbol('throws');
/** An optional chain has met nothing, and skips the rest of itself. */
const SKIPS = Symbol('skips');

/** `given` holds the probe's id, its program, and then its variables. */
export type Evaluate = (seen: unknown, given: readonly unknown[]) => unknown;

// Tests may replace or spy on any of these.
const { apply, getOwnPropertyDescriptor, getPrototypeOf } = Reflect;
const { isProxy, isMap, isSet, isTypedArray } = types;
const STRING_METHODS: Partial<Record<string, PropertyDescriptor>> = Object.getOwnPropertyDescriptors(String.prototype);
const sourceOf = Function.prototype.toString;

/** They get primitives of any type. */
const OPERATORS: Record<string, (a: number, b: number) => unknown> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};
const SIGNS: Record<string, (a: number) => unknown> = { '+': (a) => +a, '-': (a) => -a, '~': (a) => ~a };
const GOES_ON: Record<string, (left: unknown) => boolean> = {
  '&&': (left) => !!left,
  '||': (left) => !left,
  '??': (left) => left === undefined || left === null,
};

export function isValue(result: unknown): boolean {
  return result !== UNKNOWN && result !== THROWS;
}

export function isObject(value: unknown): value is object {
  return typeof value === 'function' || (typeof value === 'object' && value !== null);
}

/** Whether the right operand is evaluated after this left one. */
export function evaluatesRight(kind: string, left: unknown): boolean {
  return isValue(left) && (GOES_ON[kind]?.(left) ?? true);
}

export function evaluatorOf(term: ProbeTerm): Evaluate {
  const evaluate = linkOf(term);
  if (term[0] !== '?.' && term[0] !== '..') return evaluate;
  return (seen, given) => {
    const value = evaluate(seen, given);
    return value === SKIPS ? undefined : value;
  };
}

function linkOf([kind, ...rest]: ProbeTerm): Evaluate {
  const [first] = rest;
  if (kind === 'is') return () => first;
  if (kind === 'seen') return (seen) => seen;
  if (kind === 'name') return (_, given) => given[(first as number) + 2];
  if (kind === 'lazyName') return (_, given) => attempt(given[(first as number) + 2] as () => unknown, UNKNOWN);
  const terms = rest as ProbeTerm[];
  if (kind === 'call') return callOf(terms.map(evaluatorOf));
  const isInChain = kind === '?.' || kind === '..';
  const left = isInChain ? linkOf(terms[0]!) : evaluatorOf(terms[0]!);
  const right = terms[1] && evaluatorOf(terms[1]);
  return (seen, given) => {
    const a = left(seen, given);
    if (!isValue(a) || a === SKIPS) return a;
    if (!right) return unary(kind, a);
    if (kind === '?.' && (a === undefined || a === null)) return SKIPS;
    if (!evaluatesRight(kind, a)) return a;
    const b = right(seen, given);
    if (!isValue(b) || GOES_ON[kind]) return b;
    return isInChain || kind === '.' ? member(a, b) : binary(kind, a, b);
  };
}

function attempt(work: () => unknown, otherwise: symbol): unknown {
  try {
    return work();
  } catch {
    return otherwise;
  }
}

function unary(kind: string, value: unknown): unknown {
  if (kind === '!') return !value;
  if (kind === 'typeof') return typeof value;
  if (kind === 'present') return value ?? THROWS;
  return isObject(value) ? UNKNOWN : attempt(() => SIGNS[kind]!(value as number), THROWS);
}

function binary(kind: string, a: unknown, b: unknown): unknown {
  if (kind === '===' || kind === '!==') return (a === b) === (kind === '===');
  if (kind === '==' || kind === '!=') {
    const isConverted = isObject(a) !== isObject(b) && (a ?? null) !== null && (b ?? null) !== null;
    // eslint-disable-next-line eqeqeq
    return isConverted ? UNKNOWN : (a == b) === (kind === '==');
  }
  return isObject(a) || isObject(b) ? UNKNOWN : attempt(() => OPERATORS[kind]!(a as number, b as number), THROWS);
}

export function member(owner: unknown, key: unknown): unknown {
  if (owner === undefined || owner === null) return THROWS;
  if (isObject(key)) return UNKNOWN;
  if (typeof owner === 'string' && (key === 'length' || typeof key === 'number')) return owner[key];
  if (!isObject(owner)) return UNKNOWN;
  try {
    for (let object: object | null = owner; object; object = getPrototypeOf(object)) {
      if (isProxy(object)) return UNKNOWN;
      const found = getOwnPropertyDescriptor(object, key as PropertyKey);
      if (found) return !found.get ? found.value : isSizeOf(owner, found.get) ? apply(found.get, owner, []) : UNKNOWN;
    }
    return undefined;
  } catch {
    return UNKNOWN;
  }
}

/** The built-in collections give their sizes through getters. */
function isSizeOf(owner: object, getter: () => unknown): boolean {
  const isCollection = isMap(owner) || isSet(owner) || isTypedArray(owner);
  return isCollection && /^function (get )?(size|length)\(\) \{ \[native code\] \}$/.test(apply(sourceOf, getter, []));
}

function callOf(parts: Evaluate[]): Evaluate {
  return (seen, given) => {
    const [receiver, name, ...args] = parts.map((part) => part(seen, given));
    const method: unknown = STRING_METHODS[name as string]?.value;
    if (typeof receiver !== 'string' || typeof method !== 'function') return UNKNOWN;
    return args.some((one) => isObject(one) || !isValue(one))
      ? UNKNOWN
      : attempt(() => apply(method, receiver, args), THROWS);
  };
}
