// Where a switch goes, and what it must keep of the code round it.
import { describe, expect, it } from 'vitest';
import { brief, changes, instrumented, propose } from './support.js';

describe('an edit', () => {
  it.each([
    ['x = a * b;', 'b', 'c', 'x = a * (@ ? (c) : b);'],
    ['x = a * b;', 'b', 'c + d', 'x = (@ ? (a * c + d) : a * b);'],
    ['x = a * b;', 'x = a * b;', 'x = c * b;', 'x = (@ ? (c) : a) * b;'],
    ['x = a.b(c);', 'b', 'd', 'x = (@ ? (a.d(c)) : a.b(c));'],
    ['x = a.b.c;', 'a.b', 'a?.b', 'x = (@ ? (a?.b.c) : a.b.c);'],
    ['x = [a];', 'a', '...b', 'x = (@ ? ([...b]) : [a]);'],
    ['x = { a };', 'a', 'b', 'x = (@ ? ({ b }) : { a });'],
    ['x = a; y;', ' a', ' b // c\n', 'x = (@ ? (b) : a); y;'],
    ['function* f() { yield a; }', ' a', '*b', 'function* f() {@; ;(@ ? (yield*b) : yield a); }'],
    [
      'a: for (;;) continue a;',
      'for (;;)',
      'while (b)',
      '^; if (@) {a: while (b) {@;continue a;}} else {a: for (;;) {@;{%;continue a;}}}',
    ],
    ['if (a) return b;', 'return b', 'throw b', 'if (a)  if (@) {throw b;} else {return b;}'],
    ['if (a) { b; c; }', 'b; c', 'c; b', 'if (a) {if (@) {{ c; b; }} else { b; c; }}'],
    [
      'for (var i = 0; i; ) a; i;',
      '0; i',
      '1; !i',
      '^; if (@) {for (var i = 1; !i; ) {@;a;}} else {for (var i = 0; i; ) {@;{%;a;}}} i;',
    ],
    [
      'function f() { let a; b; }',
      'let a; b',
      'b; let a',
      'function f() {if (@) {{{ b; let a; }} return;} let a; b; }',
    ],
    [
      'function f() { a }\nx = b;\nfunction g() { c }',
      'b',
      'ccc',
      'function f() {@; a }\nx = (@ ? (ccc) : b);\nfunction g() {@; c }',
    ],
    ['x = typeof a;', 'a', 'b', 'x = (@ ? (typeof b) : typeof a);'],
    ['x = -a;', 'a', 'b', 'x = -(@ ? (b) : a);'],
    ['x = delete a.b;', 'b', 'c', 'x = (@ ? (delete a.c) : delete a.b);'],
    ['x = a && c;', 'a', 'b', 'x = (@ ? (b) : a) && c;'],
    ['x = a + c;', 'a', 'b', 'x = (@ ? (b) : a) + c;'],
    ['x = a(c);', 'a', 'b', 'x = (@ ? (b(c)) : a(c));'],
    ['x = a`c`;', 'a', 'b', 'x = (@ ? (b`c`) : a`c`);'],
    [
      'x = (function () { a })();',
      'function ()',
      'function (b)',
      'x = ((@ ? ((function (b) {@; a; })) : function () {@; a }))();',
    ],
    ['x = { k: a };', 'a', 'b', 'x = { k: (@ ? (b) : a) };'],
    ['x = { a: k };', 'a', 'b', 'x = (@ ? ({ b: k }) : { a: k });'],
    ['x = { [a]: k };', 'a', 'b', 'x = { [(@ ? (b) : a)]: k };'],
    ['x = k[a];', 'a', 'b', 'x = k[(@ ? (b) : a)];'],
    ['x = (a) => k;', 'a', 'b', 'x = (@ ? { "x": (((b) => (@, k))) }["x"] : { "x": (a) => (@, k) }["x"]);'],
    ['x = function a() {};', 'a', 'b', 'x = (@ ? (function b() {@;}) : function a() {@;});'],
    ['try {} catch (a) {}', 'a)', 'b)', ' if (@) {try {} catch (b) {}} else {try {} catch (a) {}}'],
    ['a: k;', 'a', 'b', ' if (@) {b: k;} else {a: k;}'],
    ['x = k`a`;', 'a', 'b', 'x = (@ ? (k`b`) : k`a`);'],
    ['x = k?.a.c;', 'k?.a', 'k?.b', 'x = (@ ? (k?.b.c) : k?.a.c);'],
    ['x = (k?.a).c;', 'k?.a', 'k?.b', 'x = ((@ ? (k?.b) : k?.a)).c;'],
    ['x = c[k?.a];', 'k?.a', 'k?.b', 'x = c[(@ ? (k?.b) : k?.a)];'],
    ['x = <k><a /></k>;', 'a', 'b', 'x = (@ ? (<k><b /></k>) : <k><a /></k>);'],
    ['x = <k c="a" />;', 'a', 'b', 'x = (@ ? (<k c="b" />) : <k c="a" />);'],
    ['x = <k c={a} />;', 'a', 'b', 'x = <k c={(@ ? (b) : a)} />;'],
    ['x = <k.a />;', 'a', 'b', 'x = (@ ? (<k.b />) : <k.a />);'],
    ['x = <>a</>;', 'a', 'b', 'x = (@ ? (<>b</>) : <>a</>);'],
    ['x = { [k]: (a) => c };', 'a', 'b', 'x = (@ ? ({ [k]: (b) => (@, c) }) : { [k]: (a) => (@, c) });'],
    ['for (a in k);', 'a', 'b', ' if (@) {for (b in k){@;;}} else {for (a in k){@;{%;;}}}'],
    ['x = k * a;', 'k * a', 'k * a * a', 'x = (@ ? (k * a * a) : k * a);'],
    ['x = aa;', 'aa', 'a', 'x = (@ ? (a) : aa);'],
    ['if (k) { let a; a; } a;', 'let a; a', 'a; a', 'if (k) {if (@) {{ a; a; }} else { let a; a; }} a;'],
    ['if (k) { var a; c; } a;', 'c;', 'c; c;', 'if (k) {if (@) {{ var a; c; c; }} else { var a; c; }} a;'],
    [
      'function f() { var a; let c; }',
      'var a; let c',
      'let c; var a',
      'function f() {if (@) {{{ let c; var a; }} return;} var a; let c; }',
    ],
    ['function f() { let a, c; }', 'a, c', 'c, a', 'function f() {if (@) {{{ let c, a; }} return;} let a, c; }'],
    [
      'function f() { "use strict"; a; c; }',
      'a; c',
      'c; a',
      'function f() { "use strict";;if (@) {{{ "use strict"; c; a; }} return;} a; c; }',
    ],
    ['x = k(a = 1);', 'a = 1', 'a = 2, a++', 'x = (@ ? (k(a = 2, a++)) : k(a = 1));'],
    ['x = k(a);', 'k(a)', 'k.required(b)', 'x = (@ ? (k.required(b)) : k(a));'],
    ['x = /a/;', 'a', 'b', 'x = (@ ? (/b/) : /a/);'],
    [
      'function g() { c }\nfunction f() { a; }\nfunction h() { { c } }',
      'a;',
      'a; bbb;',
      'function g() {@; c }\nfunction f() {if (@) {{{ a; bbb; }} return;} a; }\nfunction h() {@; { c } }',
    ],
  ])(
    'in %j, from %j to %j, gets the smallest host that keeps its meaning',
    async (code, fragment, replacement, expected) => {
      expect(brief(await propose(code, fragment, replacement)).replace(/@\d/g, '@')).toBe(`@;${expected}`);
    },
  );

  it.each([
    ['const a = 1;', 'a', 'b'],
    ['a; b;', 'a; b', 'b; a'],
    ['if (a) b;', 'b', 'var c'],
    ['if (a) { var b; } b;', 'var b', 'c'],
    ['if (a) { function b() {} c; } b;', '{} c', '{} c; d'],
    ['function f() { let a; a; }', 'let a; ', ''],
    ['function f() { a; function g() {} }', 'a;', 'a; b;'],
    ['function f() { "use strict"; a; }', '"use strict";', ''],
    ['class A extends B { constructor() { super(); } }', 'super();', 'a; super();'],
    ['const a = 1; f(a);', 'f(a)', 'f(a++)'],
    ['const a = 1; f(a);', 'f(a)', 'f(a = 2)'],
    ['x = a;', 'a', 'import("missing")'],
    ['x = import("a");', '"a"', '"b"'],
    ['a = c;', 'a', 'b'],
    ['a++;', 'a', 'b'],
    ['x = [a] = c;', 'a', 'b'],
    ['x = [...a] = c;', 'a', 'b'],
    ['x = { k: a } = c;', 'a', 'b'],
    ['x = import.meta;', 'import.meta', 'b'],
    ['if (k) { var a; a; }', 'var a; a', 'var b; b'],
    ['x = k(a);', 'k(a)', 'k(require("b"))'],
  ])('in %j, from %j to %j, has no host', async (code, fragment, replacement) => {
    const { mutants } = await propose(code, fragment, replacement);
    expect(mutants.map((mutant) => [mutant.replacement, mutant.switch])).toEqual([[replacement, undefined]]);
  });
});

describe('a switch', () => {
  it.each([
    ['x = (a?.b as C).d', 'x = ((@1 ? a.b : a?.b) as C).d'],
    ['x = a?.b!.c', 'x = (@1 ? a.b!.c : a?.b!.c);'],
    ['x = (a?.b)!.c', 'x = (@1 ? (a.b)!.c : (a?.b)!.c);'],
    ['x = a?.b!', 'x = (@1 ? a.b : a?.b)!'],
    ['x = (a + b) as C', 'x = ((@1 ? a - b : a + b)) as C'],
    ['x = (a + b) satisfies C', 'x = ((@1 ? a - b : a + b)) satisfies C'],
    ['x = <C>(a + b)', 'x = <C>((@1 ? a - b : a + b))'],
    ['x = a.trim()!.b', 'x = (@1 ? a : a.trim())!.b'],
    ['(a?.b as C)()', '; if (@1) {} else {(@2 ? (a.b as C)() : (a?.b as C)());}'],
    ['x = (() => a) as C', 'x = (() => (@1 ? undefined : a)) as C'],
    ['import a = b.c; x = !a', 'import a = b.c; x = (@1 ? a : !a);'],
    ['class A { constructor(private a = !b) {} }', 'class A { constructor(private a = (@1 ? b : !b)) {@2;} }'],
  ])('among the casts of %j keeps receivers and chains', async (code, expected) => {
    expect(brief(await instrumented(code, { name: 'a.ts' }))).toBe(`@0;${expected}`);
  });

  it.each([
    ['x = (a) => { b }', 'x = (a) => {if (@1) return; b }'],
    ['x = async () => a', 'x = (@2 ? { "x": (() => (@1, undefined)) }["x"] : { "x": async () => (@3, a) }["x"]);'],
    ['x = () => (a, b)', 'x = () => ((@1 ? undefined : (a, b)))'],
    [
      'x ||= (a) => b',
      ';(@2 ? x &&= (a) => (@1, b) : x ||= (@3 ? { "x": (() => (@1, undefined)) }["x"] : { "x": (a) => (@4, b) }["x"]));',
    ],
    ['x += (a) => b', ';(@2 ? x -= (a) => (@1, b) : x += (@3 ? (() => (@1, undefined)) : ((a) => (@4, b))));'],
    ['(x) = (a) => b', '(x) = (@2 ? (() => (@1, undefined)) : ((a) => (@3, b)));'],
    ['[x = (a) => b] = c', '[x = (@2 ? { "x": (() => (@1, undefined)) }["x"] : { "x": (a) => (@3, b) }["x"])] = c'],
    [
      'x = { __proto__: (a) => b }',
      'x = (@1 ? {} : { __proto__: (@3 ? (() => (@2, undefined)) : ((a) => (@4, b))) });',
    ],
    [
      'x = { ["__proto__"]: (a) => b }',
      'x = (@1 ? {} : { ["__proto__"]: (@3 ? { ["__proto__"]: (() => (@2, undefined)) }["__proto__"] : { ["__proto__"]: (a) => (@4, b) }["__proto__"]) });',
    ],
    [
      'x = { "\u2028": (a) => b }',
      'x = (@1 ? {} : { "\u2028": (@3 ? { "\\u2028": (() => (@2, undefined)) }["\\u2028"] : { "\\u2028": (a) => (@4, b) }["\\u2028"]) });',
    ],
    [
      'x = { 1: (a) => b }',
      'x = (@1 ? {} : { 1: (@3 ? { "1": (() => (@2, undefined)) }["1"] : { "1": (a) => (@4, b) }["1"]) });',
    ],
    [
      'class A { __proto__ = (a) => b; #c = (a) => b }',
      'class A { __proto__ = (@2 ? { ["__proto__"]: (() => (@1, undefined)) }["__proto__"] : { ["__proto__"]: (a) => (@4, b) }["__proto__"]); #c = (@3 ? { "#c": (() => (@1, undefined)) }["#c"] : { "#c": (a) => (@5, b) }["#c"]); }',
    ],
    [
      'export default (a) => b',
      'export default  @2 ? { "default": (() => (@1, undefined)) }["default"] : { "default": (a) => (@3, b) }["default"];',
    ],
    ['let x = (a) => b', 'let x = (@2 ? { "x": (() => (@1, undefined)) }["x"] : { "x": (a) => (@3, b) }["x"]);'],
    ['f((a) => b)', 'f((@2 ? (() => (@1, undefined)) : ((a) => (@3, b))))'],
  ])('keeps the name that a function gets in %j', async (code, expected) => {
    expect(brief(await instrumented(code))).toBe(`@0;${expected}`);
  });

  it.each([
    ['if (a) x = b + c\nelse d', 'if ((@1 ? (#0 ? true : false) : a)) x = (@2 ? b - c : b + c);\nelse d'],
    ['export const x = a + b\n;[c]', 'export const x = (@1 ? a - b : a + b)\n;;(@2 ? [] : [c]);'],
    ['export default a + b\nc', 'export default  @1 ? a - b : a + b;\nc'],
    ['do x = a + b\nwhile (c)', '^;do {%;x = (@1 ? a - b : a + b);}\nwhile ((@2 ? false : c))'],
    ['for (let x = a + b;;);', '^;for (let x = (@2 ? a - b : a + b);!(@1);){@3;{%;;}}'],
    ['a + b + c', ';(@1 ? a + b - c : (@2 ? a - b : a + b) + c);'],
    ['if (a) b + c', 'if ((@1 ? (#0 ? true : false) : a)) (@2 ? b - c : b + c);'],
    ['switch (a) { case b: return }', 'switch (a) { case b: if (@1) {} else {return} }'],
    [
      'x = a.some(() => { if (b) c\n else d })',
      'x = (@2 ? a.every(() => {@1; if (b) c; else d; }) : a.some(() => {if (@3) return; if ((@4 ? (#0 ? true : false) : b)) c\n else d }));',
    ],
    [
      'x = a.some(function () { b })',
      'x = (@2 ? a.every(function () {@1; b; }) : a.some(function () {if (@3) return; b }));',
    ],
    ['x = a.some(class {})', 'x = (@1 ? a.every(class {}) : a.some(class {}));'],
    [
      'x = a.some(async () => { await b })',
      'x = (@2 ? a.every(async () => {@1; await b; }) : a.some(async () => {if (@3) return; await b }));',
    ],
    [
      'function* f() { x = a.some({ b: yield }) }',
      'function* f() {if (@1) return; x = (@2 ? a.every({ b: yield }) : a.some((@3 ? {} : { b: yield }))); }',
    ],
    [
      'class A { #b = a.some(() => this.#b) }',
      'class A { #b = (@2 ? a.every(() => (@1, this.#b)) : a.some(() => (@3 ? undefined : this.#b))); }',
    ],
    [
      'x = a.some(/* b */ () => c /* d */)',
      'x = (@2 ? a.every(  () => (@1, c)  ) : a.some(/* b */ () => (@3 ? undefined : c) /* d */));',
    ],
    ['x = a.some(`b\n`, "c")', 'x = (@1 ? a.every(`b\\n`, "c") : a.some((@2 ? `` : `b\n`), (@3 ? "" : "c")));'],
    [
      'x = a.some(() => { for (const b of c) d; export_ })',
      'x = (@2 ? a.every(() => {@1; for (const b of c) {@1;d;} export_; }) : a.some(() => {if (@3) return; for (const b of c) {@4;{%;d;}} export_ }));',
    ],
  ])('keeps the statements of %j apart', async (code, expected) => {
    expect(brief(await instrumented(code))).toBe(`@0;${expected}`);
  });

  it.each([
    ['x = a.b.jest.mock(!c), jest.mocked(!c), vi.mock(a).b(!c)', ['!c → c']],
    [
      'x = import.meta.hot.accept(!a), require.context(!a), a.require.context(!b), require.contexts(!c)',
      ['!a → a', '!a → a'],
    ],
    ['x = a.require("b"), requires("c")', []],
    ['import m from "a/macro.cjs"; x = m(!a)', ['!a → a']],
    ['import m from "a/macro/b"; x = m(!a)', []],
    ['import { graphql, other } from "gatsby"; x = graphql(!a), other(!b)', ['!a → a']],
    ['import { graphql } from "gatsby-x"; x = graphql(!a)', []],
    ['import { graphql } from "relay-runtime"; x = graphql(!a)', ['!a → a']],
    ['import m from "a.macro"; x = <a b={!c} />, t`${!d}`, this.m(!e), new m(!f)', ['!f → f']],
    [
      'x = new SharedWorker(new URL(a, import.meta.url), !b), new MyWorker(new URL(a, import.meta.url), !c), new Worker()',
      ['!b → b'],
    ],
    ['x = URL("a", import.meta.url), new Other("b", import.meta.url), new URL("c")', []],
    ['x = $state(!a), $derived.by(!b)', []],
    [
      'import { output, model } from "@angular/core"; class A { b = output(!c); d = model(!e, !f) }',
      ['!c → c', '!f → f'],
    ],
    ['x = `${() => a}`', ['() => a → () => undefined']],
    ['x = (() => a) + b, (() => c) - d', ['() => a → () => undefined']],
    ['x = (() => a)["toString"], b[() => c].toString', ['() => a → () => undefined']],
    ['x = Number(() => a), new String(() => b), a[c](() => d)', []],
    [
      'x = a.evaluateHandle(() => b), a.$$eval(() => c), a.executeAsyncScript(() => d), a.reevaluate(() => e), a.evaluated(() => f)',
      ['() => b → () => undefined', '() => c → () => undefined', '() => d → () => undefined'],
    ],
    ['function f() { a } function g() { b } x = f + c; x = g(); x = `${c}`', ['{ a } → {}']],
    ['function f() { a } function g(f) { x = `${f}` } x = `${f}`', ['{ a } → {}']],
    ['function f() { a } { let b, f; x = `${f}` }', []],
    ['x = { toString() { a } }; y = `${toString}`', []],
    ['class A { static { if (a) { var b; } } } b;', []],
    ['class A { static { if (a) { var b; } b; } }', ['{ var b; } → {}']],
    ['if (a) { let b; } b;', []],
    ['switch (a) { case 1: b; default: b; }', []],
    ['if (a) { var b; } x = { b: 1 }', []],
    ['function f(b) { if (a) { function b() {} } b; }', ['{ function b() {} } → {}']],
    ['if (a) { if (c) { var b; } b; }', ['{ var b; } → {}']],
    ['function f() { if (a) { var b; } } b;', []],
    ['x = a.some(<b c="d\ne" />)', ['a.some(<b c="d\ne" />) → a.every(<b c="d\ne" />)']],
    ['x = a.some(<b>\u2028</b>)', ['a.some(<b>\u2028</b>) → a.every(<b>\u2028</b>)']],
  ])('is refused in %j for just %j', async (code, expected) => {
    expect(await changes(code, {}, (mutant) => !mutant.switch)).toEqual(expected);
  });
});

it.each([
  [
    'function f() { a = b + c; g = () => d + e; }',
    'function f() {if (@1) return; a = (@2 ? b - c : b + c); g = () => (@3 ? (#0 ? undefined : d - e) : d + e); }',
    [[1, 2], [3]],
  ],
  ['function f() { a ??= b; }', 'function f() {if (@1) return; ;(@2 ? a &&= b : a ??= (@3, b)); }', [[1, 2, 3]]],
  [
    'function f() { a ||= b + c; }',
    'function f() {if (@1) return; ;(@2 ? a &&= b + c : a ||= (@3 ? b - c : b + c)); }',
    [[1, 2, 3]],
  ],
  ['a ??= b', ';(@1 ? a &&= b : a ??= b);', []],
  ['function f() { while (a) b; }', 'function f() {if (@1) return; ^;while ((@2 ? false : a)) {%;b;} }', [[1, 2]]],
  [
    'function f() { a ??= import("b"); }',
    'function f() {if (@1) return; ;(@2 ? a &&= import("b") : a ??= (@3, import("b"))); }',
    [[1, 2, 3]],
  ],
])('groups the sites of %j by function, with one for each value that is stored lazily', async (code, text, groups) => {
  const file = await instrumented(code);
  expect(brief(file)).toBe(`@0;${text}`);
  expect(file.functionSites.map((sites) => [...new Set(sites)])).toEqual(groups);
});
