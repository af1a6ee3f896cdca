// How each family of assertions says that a call gives a value, throws, or does not throw.
import { stringLiteral } from './literals.js';
import type { Assertions, Style } from './style.js';

interface Wording {
  equals(start: string, actual: string, expected: string, isPrimitive: boolean): string;
  /** `message` is a string to be matched whole. `pattern` is for matchers that take a string as a part. */
  throws(start: string, fn: string, message: string, pattern: string): string;
  rejects(start: string, promise: string, message: string, pattern: string): string;
  completes(start: string, fn: string): string;
}

const WORDINGS: Record<Assertions, Wording> = {
  expect: {
    equals: (start, actual, expected, isPrimitive) =>
      `${start}(${actual}).${isPrimitive ? 'toBe' : 'toEqual'}(${expected})`,
    throws: (start, fn, _, pattern) => `${start}(${fn}).toThrow(${pattern})`,
    rejects: (start, promise, _, pattern) => `await ${start}(${promise}).rejects.toThrow(${pattern})`,
    completes: (start, fn) => `${start}(${fn}).not.toThrow()`,
  },
  jasmine: {
    equals: (start, actual, expected) => `${start}(${actual}).toEqual(${expected})`,
    throws: (start, fn, message) => `${start}(${fn}).toThrowError(${message})`,
    rejects: (_, promise, message) => `await expectAsync(${promise}).toBeRejectedWithError(${message})`,
    completes: (start, fn) => `${start}(${fn}).not.toThrow()`,
  },
  chai: {
    equals: (start, actual, expected, isPrimitive) =>
      `${start}(${actual}).to.${isPrimitive && expected !== 'NaN' ? '' : 'deep.'}equal(${expected})`,
    throws: (start, fn, _, pattern) => `${start}(${fn}).to.throw(${pattern})`,
    rejects: (start, promise, message) =>
      `${start}(await ${promise}.then(() => undefined, (error) => error.message)).to.equal(${message})`,
    completes: (start, fn) => `${start}(${fn}).not.to.throw()`,
  },
  assert: {
    equals: (start, actual, expected, isPrimitive) =>
      `${start}.${isPrimitive ? 'strictEqual' : 'deepStrictEqual'}(${actual}, ${expected})`,
    throws: (start, fn, message) => `${start}.throws(${fn}, { message: ${message} })`,
    rejects: (start, promise, message) => `await ${start}.rejects(${promise}, { message: ${message} })`,
    completes: (start, fn) => `${start}.doesNotThrow(${fn})`,
  },
  ava: {
    equals: (start, actual, expected, isPrimitive) =>
      `${start}.${isPrimitive ? 'is' : 'deepEqual'}(${actual}, ${expected})`,
    throws: (start, fn, message) => `${start}.throws(${fn}, { message: ${message} })`,
    rejects: (start, promise, message) => `await ${start}.throwsAsync(${promise}, { message: ${message} })`,
    completes: (start, fn) => `${start}.notThrows(${fn})`,
  },
};

export const wordingOf = ({ assertions }: Style): Wording => WORDINGS[assertions];

export function patternFor(message: string, isExact: boolean, style: Style): string {
  if (!isExact) return stringLiteral(message, style);
  const escaped = message
    .replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&')
    .replace(/[\p{Cc}\u2028\u2029]/gu, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return `/^${escaped}$/`;
}
