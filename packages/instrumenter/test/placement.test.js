import { describe, expect, it } from 'vitest';
import { brief, changeOf, changes, countsOf, instrumented, lineCount, run } from './support.js';

const unswitched = (code, options) => changes(code, options, (mutant) => !mutant.switch);

describe('the instrumented text', () => {
  it.each([
    ['x = a + b;', '@0;x = (@1 ? a - b : a + b);'],
    ['x = a == b', '@0;x = (@1 ? (#0 ? true : #1 ? false : a != b) : a == b);'],
    ['#!/bin/x\n/** @a */\n"use client"\nf()', '#!/bin/x\n/** @a */\n"use client"\n;@0; if (@1) {} else {f()}'],
    ['\uFEFFx = y', '\uFEFF@0;x = y'],
    ['"use strict"', '"use strict";@0;'],
    ['function f() { "use strict"; a }', '@0;function f() { "use strict";;if (@1) return; a }'],
    ['function f() {}', '@0;function f() {@1;}'],
    ['x = (a) => a', '@0;x = (@2 ? { "x": (() => (@1, undefined)) }["x"] : { "x": (a) => (@3, a) }["x"]);'],
    ['export default{ a }', '@0;export default @1 ? {} : { a };'],
    ['x = () => a', '@0;x = () => (@1 ? undefined : a);'],
    ['for (a of b) c', '@0;for (a of b) {@1;{%;c}}'],
    ['a: for (;;) { b }', '@0;^;a: for (;!(@1);) {%;if (@2) {} else { b }}'],
    ['while (a) b', '@0;^;while ((@1 ? false : a)) {%;b}'],
    ['switch (a) { case b: c; d }', '@0;switch (a) { case b: if (@1) {} else {c; d} }'],
    ['a\nb++\nc', '@0;a\n;(@1 ? b-- : b++);\nc'],
    ['x = a?.b.c()', '@0;x = (@1 ? a.b.c() : a?.b.c());'],
    ['delete a?.b', '@0;;(@1 ? delete a.b : delete a?.b);'],
    ['a.trim().b = c', '@0;;(@1 ? a : a.trim()).b = c'],
    ['x = a + // b\n c', '@0;x = (@1 ? a -   c : a + // b\n c);'],
    ['// only a comment', '// only a comment'],
  ])('of %j is %j', async (code, expected) => {
    expect(brief(await instrumented(code))).toBe(expected);
  });

  it('numbers its sites from `firstSite`', async () => {
    const file = await instrumented('x = a + b;', { firstSite: 256 });
    expect(file).toMatchObject({ loadSite: 256, siteCount: 2, mutants: [{ switch: { site: 257, choice: 0 } }] });
  });

  it('has no load site where there is nothing to run', async () => {
    const file = await instrumented('export type A = 1;\n', { name: 'a.ts', disableTypeChecks: true });
    expect(file).toMatchObject({ instrumented: 'export type A = 1;\n', loadSite: undefined, siteCount: 0 });
  });

  it('ticks before the decorators of a first class', async () => {
    expect(brief(await instrumented('@a export class B {}', { name: 'a.ts' }))).toBe('@0;@a export class B {}');
  });

  it.each([
    ['x = a.some(() => {\n  b\n  return `c\n\\\nd`\n})', 'a.every(() => {@3; b; return `c\\nd`; })'],
    ['x = a.some(<b>\n  c\n  d </b>)', 'a.every(<b>c d </b>)'],
    ['x = a.some("b\\\r\nc\u2028\u2029")', 'a.every("bc\\u2028\\u2029")'],
    ['x = a.some(class { b\n c() { for (;;) d } })', 'a.every(class { b; c() {@1; for (;;) {@1;d;} } })'],
  ])('puts the alternative of %j on one line', async (code, alternative) => {
    const file = await instrumented(code);
    expect(brief(file).replace(/@\d/g, '@')).toContain(alternative.replace(/@\d/g, '@'));
    expect(lineCount(file.instrumented)).toBe(lineCount(code));
  });

  it('grows in step with the file', async () => {
    const size = async (count) =>
      (await instrumented('if (a < b) { f(c + d, [e]); }\n'.repeat(count))).instrumented.length;
    expect((await size(400)) / (await size(40))).toBeLessThan(10.5);
  });

  it.each([
    ['exports["a"] = 1', 'exports["a"] = 0'],
    ['module.exports["a"] = 1', 'exports["a"] = 0'],
    ['Object.defineProperty(exports, "a", b)', 'exports["a"] = 0'],
    [
      'module.exports = { a, b: c, ...d, ...require("e"), f: g.h, i }',
      'module.exports = { "a": exports, "b": exports, ...require("e"), "f": exports }',
    ],
    ['module.exports = { a, b: 1, c }', 'module.exports = { "a": exports }'],
    ['module.exports = { a, [b]: c }', 'module.exports = { "a": exports }'],
    ['module.exports = { a, ...b(), c }', 'module.exports = { "a": exports }'],
    ['module.exports = { a() {}, b }', 'module.exports = { "a": exports }'],
  ])('repeats the names that Node finds in %j', async (code, hint) => {
    expect((await instrumented(code)).instrumented.split(';0 && ')[1]).toBe(`(${hint});`);
  });

  it.each(['exports.a = { b }', 'a["b"] = exports', 'f(exports, "a")', 'import "a"; exports["b"] = 1'])(
    'repeats no names for %j',
    async (code) => expect((await instrumented(code)).instrumented).not.toContain('0 && '),
  );
});

describe('the step budget', () => {
  it.each([
    'for (;;);',
    'while (1) {}',
    'do continue; while (1)',
    'for (const a of { [Symbol.iterator]: () => ({ next: Object }) });',
    'for (;;) try { for (;;); } catch {}',
    'const f = (n) => n && f(n - 1) + f(n - 1); f(99)',
  ])('ends %s though it has no mutants', async (code) => {
    const { instrumented: text } = await instrumented(code, { builtIn: false });
    expect(() => run(text, { stepBudget: 100 })).toThrow('ran for too long');
  });

  it('ends a loop in the copy that a mutant runs', async () => {
    const file = await instrumented('[0, 1].some((a) => { while (a); return 1; })');
    const mutant = file.mutants.find(({ replacement }) => replacement.includes('every'));
    expect(run(file.instrumented).value).toBe(true);
    expect(() => run(file.instrumented, { mutant: mutant.switch, stepBudget: 100 })).toThrow('ran for too long');
  });
});

describe('code that a tool reads as text', () => {
  it.each([
    ['', 'jest.mock("a", () => ({ b: true }))'],
    ['', 'vi.mock(import("a"), () => !b)'],
    ['x = ', 'vi.hoisted(() => 1 + 2)'],
    ['x = ', 'jest.requireActual("a")'],
    ['x = ', 'import(`./${a}.js`)'],
    ['x = ', 'require("./" + a)'],
    ['x = ', 'require.resolve("a")'],
    ['x = ', 'import.meta.glob(["a"], { eager: true })'],
    ['x = ', 'new Worker(new URL("./a.js", import.meta.url), { type: "module" })'],
    ['import m from "a.macro"; x = ', 'm.b("c")'],
    ['const { m } = require("a/macro"); x = ', 'm`a`'],
    ['import { M } from "a/macro"; x = ', '<M a={"b"} />'],
    ['import { graphql } from "react-relay"; x = ', 'graphql`a`'],
    ['import { input } from "@angular/core"; class A { b = ', 'input(c, { alias: "d" }) }'],
    ['import { input } from "@angular/core"; class A { b = ', 'input.required({ alias: "d" }) }'],
    ['import { viewChild } from "@angular/core"; class A { b = ', 'viewChild("c") }'],
    ['x = ', 'page.evaluate(() => a + b)'],
    ['x = ', 'String(function () { a })'],
    ['x = ', '(() => a).toString()'],
    ['', 'function f() { a }\nx = y + f'],
    ['', 'const f = () => a; x = page.$eval(b, f)'],
  ])('stays as it is, and its mutants are written in: %s%s', async (before, code) => {
    const file = await instrumented(before + code);
    expect(file.instrumented).toContain(code.replace('y + f', ''));
    expect(file.mutants.filter((mutant) => !mutant.switch)).not.toEqual([]);
  });

  it.each([
    'x = import(a ? "b" : "c")',
    'x = new URL("a", b), new Worker(a, { b })',
    'x = defineProps({ a })',
    'import m from "macros"; x = m("a"), graphql`a`',
    'import { input } from "other"; class A { b = input(c, { d }) }',
    'import { input } from "@angular/core"; class A { b = input("c") } x = input(a, { b })',
    'x = css`${() => a}`, f(() => a), a.b(() => c), a[() => b], (() => a).call()',
    'function f() { a }\nfunction g(f) { return `${f}`; }',
    'function f() { a }\n{ const f = 1; x = `${f}`; }',
    'function g() { function f() { a } }\nx = `${f}`',
  ])('does not include %j', async (code) => {
    expect(await unswitched(code)).toEqual([]);
  });

  it('keeps a hoisted call out of any branch', async () => {
    expect(await unswitched('if (a) { jest.mock(b); }')).toEqual(['{ jest.mock(b); } → {}', 'jest.mock(b); → ;']);
  });
});

describe('a mutant that no switch can stand for', () => {
  it.each([
    ['if (a) { var b; } b;', '{ var b; } → {}'],
    ['if (a) { function b() {} } x = b;', '{ function b() {} } → {}'],
    ['if (a) { var [{ b = 1, ...c }] = d; } x = <c.d />;', '{ var [{ b = 1, ...c }] = d; } → {}'],
    ['switch (a) { case 1: let b; default: b; }', 'case 1: let b; → case 1:'],
    ['x = { [a]: (b) => c };', undefined],
    ['x = a.some(b`\n`);', 'a.some(b`\n`) → a.every(b`\n`)'],
    ['if (a) { var b; b; } x = c.b;', undefined],
    ['if (a) { var b; } else { var b; } b;', undefined],
    ['function f(b) { if (a) { var b; } b; }', undefined],
    ['for (var b;;); b;', undefined],
  ])('in %j is %j', async (code, change) => {
    expect(await unswitched(code)).toEqual(change ? [change] : []);
  });

  it('has the site that every call of its function passes', async () => {
    const file = await instrumented(
      'function f(a) { if (a) { var b; } b; }\nfunction g() { return import(`a`); }\nf(); f();',
    );
    const [block, specifier] = file.mutants.filter((mutant) => !mutant.switch);
    expect(countsOf(file.instrumented)(block.nearSite)).toBe(2);
    // A bundler follows the specifier whether or not the function is called.
    expect(specifier.nearSite).toBeUndefined();
  });
});

describe('a file that cannot be instrumented', () => {
  const reasonFor = async (code, options) => (await instrumented(code, options)).skipped;

  it('is left as it is, with the place where it stops parsing', async () => {
    expect(await instrumented('a = 1;\nlet b: = 2;')).toEqual({
      name: 'a.js',
      content: 'a = 1;\nlet b: = 2;',
      instrumented: 'a = 1;\nlet b: = 2;',
      mutants: [],
      siteCount: 0,
      ignoredRanges: [],
      warnings: [],
      skipped: expect.stringMatching(/^It does not parse at 2:8: Unexpected token\. .*"mutator.plugins"/),
    });
  });

  it('is one past the limit of size', async () => {
    expect(await reasonFor(' '.repeat(5_000_001))).toContain('more than 5,000,000 characters');
  });

  it.each([`x = ${'a + '.repeat(1000)}b`, `x = ${'['.repeat(50_000)}`])(
    'is one past the limit of nesting',
    async (code) => {
      expect(await reasonFor(code)).toContain('nested too deeply: the limit is 1000 levels');
    },
  );

  it('is not one with a very long chain, whose innermost mutants share the switches further out', async () => {
    const file = await instrumented(`const a = 1; ${Array.from({ length: 251 }, (_, at) => `${at} * a`).join(' + ')}`);
    const sum = (250 * 251) / 2;
    expect(file.mutants.filter((mutant) => !mutant.switch)).toEqual([]);
    expect(run(file.instrumented).value).toBe(sum);
    const innermost = file.mutants.find((mutant) => changeOf(file)(mutant) === '0 * a + 1 * a → 0 * a - 1 * a');
    expect(run(file.instrumented, { mutant: innermost.switch }).value).toBe(sum - 2);
  });

  it('parses once `mutator.plugins` names its syntax, and TypeScript files still do', async () => {
    const mutator = { plugins: ['v8intrinsic', 'flow'] };
    expect(await reasonFor('%A(b)')).toContain('does not parse');
    expect(await reasonFor('%A(b)', { mutator })).toBeUndefined();
    expect(await reasonFor('%A(b as C)', { mutator, name: 'a.ts' })).toBeUndefined();
    expect(await reasonFor('<a />', { mutator })).toContain('does not parse');
  });
});
