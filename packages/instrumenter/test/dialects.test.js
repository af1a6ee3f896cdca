// What each kind of file may hold, and what in it is only a type.
import { expect, it } from 'vitest';
import { changes, instrumented } from './support.js';

it.each([
  ['a.js', 'class A { accessor a }'],
  ['a.js', 'import a from "a" assert { type: "json" }'],
  ['a.js', 'export a from "a"'],
  ['a.js', 'import defer * as a from "a"'],
  ['a.js', 'import source a from "a"'],
  ['a.js', 'x = do { a }'],
  ['a.js', 'function* f() { function.sent }'],
  ['a.js', 'export @a class B {}'],
  ['a.js', 'new.target; return'],
  ['a.js', 'export { missing }'],
  ['a.js', 'with (a) b'],
  ['a.cts', 'x = <A>b'],
  ['a.ts', 'x = <a />'],
])('%s may hold %j', async (name, code) => {
  expect((await instrumented(code, { name })).skipped).toBeUndefined();
});

it.each([
  ['a.mjs', 'with (a) b', '1:1'],
  ['a.mts', 'with (a) b', '1:1'],
  ['a.tsx', 'x = <A>b', '1:8'],
  ['a.js', 'x = a as B satisfies C', '1:6'],
  ['a.js', 'x = do { a };\nb c', '2:2'],
])('%s may not hold %j, and the dialect that got furthest stops at %s', async (name, code, place) => {
  expect((await instrumented(code, { name })).skipped).toContain(`does not parse at ${place}:`);
});

it.each([
  ['a.ts', 'function f(): "a" {}'],
  ['a.ts', 'function f<T = "a">() {}'],
  ['a.ts', 'x = f<"a">'],
  ['a.ts', 'class A extends B<"a"> implements C<true> {}'],
  ['a.ts', 'class A { [a: string]: true }'],
  ['a.ts', 'declare const a = "b"'],
  ['a.ts', 'function f(a: "b"): void'],
  ['a.ts', 'x = (a): a is "b" => { }'],
  ['a.js', 'opaque type A = "b"; type C = true; interface D { e: "f" } declare var g: "h"'],
  ['a.js', 'x = (a: "b")'],
  ['a.js', '// @flow\nx = f<"a">(b)'],
  ['a.js', '/**\n * @flow\n */\nx = f<"a">(b)'],
])('the types in %s, %j, have no mutants', async (name, code) => {
  expect(await changes(code, { name })).toEqual([]);
});
