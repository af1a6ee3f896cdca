import { describe, expect, it } from 'vitest';
import * as instrumenter from '../src/index.js';
import { changes, instrumented, locationOf, writtenIn } from './support.js';

/** The whole programs that one mutator makes of the code. */
async function programs(mutator, code, options) {
  const file = await instrumented(code, options);
  expect(file.skipped).toBeUndefined();
  return file.mutants.filter(({ mutatorName }) => mutatorName === mutator).map((mutant) => writtenIn(file, mutant));
}

const both = (one, other) => [
  [one, other],
  [other, one],
];
const methods = (...pairs) => pairs.map(([from, to]) => [`x = a.${from}(b)`, to ? `x = a.${to}(b)` : 'x = a']);

const STANDARD = {
  ArithmeticOperator: [
    ...both('a + b', 'a - b'),
    ...both('a * b', 'a / b'),
    ['a % b', 'a * b'],
    ['(a) /* + */ + b', '(a) /* + */ - b'],
    ['a+-b', 'a- -b'],
    ['a-+b', 'a+ +b'],
    ['a*/b/', 'a/ /b/'],
    ['a ** b'],
    ['a + "b"'],
    ['`a` + b'],
    ['a + "b" + c'],
  ],
  ArrayDeclaration: [
    ['x = [1]', 'x = []'],
    ['x = []', 'x = ["Stryker was here"]'],
    ['x = Array(1)', 'x = Array()'],
    ['x = new Array()', 'x = new Array([])'],
    ['x = List(1), a.Array(1)'],
    ['[a] = b'],
  ],
  ArrowFunction: [['x = async (a) => a', 'x = () => undefined'], ['x = () => { a }'], ['x = () => undefined']],
  AssignmentOperator: [
    ...both('a += b', 'a -= b'),
    ...both('a *= b', 'a /= b'),
    ...both('a <<= b', 'a >>= b'),
    ...both('a &= b', 'a |= b'),
    ...both('a &&= "b"', 'a ||= "b"'),
    ['a %= b', 'a *= b'],
    ['a ??= b', 'a &&= b'],
    ['a += "b"; a = b; a ^= b; a **= b'],
  ],
  BlockStatement: [
    ['function f() { a }', 'function f() {}'],
    ['if (a) { b } else {}', 'if (a) {} else {}'],
    ['class A extends B { constructor() { super() } }', 'class A extends B { constructor() {} }'],
    ['class A extends B { a; constructor() { super() } }', 'class A extends B { a; constructor() {} }'],
    ['class A { a = 1; constructor() { b() } }', 'class A { a = 1; constructor() {} }'],
    ['class A extends B { a = 1; b; constructor() { c(); super() } }'],
  ],
  BooleanLiteral: [
    ...both('x = true', 'x = false'),
    ['x = !a', 'x = a'],
    ['x = c && !(a || b)', 'x = c && (a || b)'],
    ['if (!(a || b));', 'if (a || b);'],
    ['f(!(a < b))', 'f(a < b)'],
    ['f(!(a, b))', 'f((a, b))'],
    ['return !(a || b)', 'return a || b'],
    ['for (let x = !(a in b);;);', 'for (let x = (a in b);;);'],
    ['return!a', 'return a'],
    ['!function () {}()', '(function () {}())'],
    ['x = () => !{}.a', 'x = () => ({}.a)'],
    ['export default !class {}', 'export default (class {})'],
    ['export default !{}', 'export default {}'],
    ['a\n![b].c', 'a\n;[b].c'],
    ['a;\n![b].c', 'a;\n[b].c'],
    ['"use strict"\n![b].c', '"use strict"\n;[b].c'],
    ['if (a) ![b].c', 'if (a) [b].c'],
    ['x = -a'],
  ],
  CallExpression: [
    ['a(b);', ';'],
    ['throw new A(b);', ';'],
    ['a(1);', ';'],
    ['a("b"); a(!b)\nthrow new A("b"); throw a; new A(); a?.(); x = a()'],
    ['class A extends B { constructor() { super() } }'],
  ],
  ConditionalExpression: [
    ['if (a) b', 'if (true) b', 'if (false) b'],
    ['if (a < b) c', 'if (true) c', 'if (false) c'],
    ['while (a) b', 'while (false) b'],
    ['do b; while (a)', 'do b; while (false)'],
    ['for (; a; ) b', 'for (; false; ) b'],
    ['for (;;) b', 'for (; false;) b'],
    ['for /* ; */ (a = (";");;) b', 'for /* ; */ (a = (";"); false;) b'],
    ['x = a < b ? c : d', 'x = true ? c : d', 'x = false ? c : d'],
    ['x = a && b < c', 'x = true', 'x = false', 'x = a && true'],
    ['x = a || b < c', 'x = true', 'x = false', 'x = a || false'],
    ['x = a ?? b < c', 'x = a ?? true', 'x = a ?? false'],
    [
      'switch (a) { case (b): c; case d: default : e }',
      'switch (a) { case (b): case d: default : e }',
      'switch (a) { case (b): c; case d: default : }',
    ],
    ['x = a ? b : c + d'],
  ],
  EqualityOperator: [
    ['a < b', 'a <= b', 'a >= b'],
    ['a <= b', 'a < b', 'a > b'],
    ['a > b', 'a >= b', 'a <= b'],
    ['a >= b', 'a > b', 'a < b'],
    ...both('a == b', 'a != b'),
    ...both('a === b', 'a !== b'),
    ['a<=!--b', 'a< !--b', 'a>!--b'],
    ['a in b'],
  ],
  LogicalOperator: [
    ...both('a && b', 'a || b'),
    ['a ?? b', 'a && b'],
    ['a || b || c', '(a || b) && c', 'a && b || c'],
    ['a && b && c', 'a && b || c', '(a || b) && c'],
    ['a ?? b ?? c', '(a ?? b) && c', '(a && b) ?? c'],
    ['(a ?? b) ?? c', '(a ?? b) && c', '(a && b) ?? c'],
    ['a && b || c', 'a && b && c', 'a || b || c'],
  ],
  MethodExpression: [
    ...methods(
      ...['charAt', 'filter', 'reverse', 'slice', 'sort', 'substr', 'substring', 'trim'].map((name) => [name]),
    ),
    ...methods(
      ...both('endsWith', 'startsWith'),
      ...both('every', 'some'),
      ...both('min', 'max'),
      ...both('toLowerCase', 'toUpperCase'),
      ...both('toLocaleLowerCase', 'toLocaleUpperCase'),
      ...both('trimEnd', 'trimStart'),
      ...both('setDate', 'setTime'),
      ['setUTCDate', 'setTime'],
      ...both('setFullYear', 'setMonth'),
      ...both('setHours', 'setMinutes'),
      ...both('setSeconds', 'setMilliseconds'),
      ...both('setUTCFullYear', 'setUTCMonth'),
      ...both('setUTCHours', 'setUTCMinutes'),
      ...both('setUTCSeconds', 'setUTCMilliseconds'),
    ),
    ['x = (a || b).trim().c', 'x = (a || b).c'],
    ['x = a?.trim()', 'x = a'],
    ['x = a.trim()in b', 'x = a in b'],
    ['x = a[trim](), trim(), a.toString(), a.padEnd()'],
    ['x = { f() { super.trim() } }'],
  ],
  ObjectLiteral: [['x = { a }', 'x = {}'], ['x = () => ({ a })', 'x = () => ({})'], ['x = {}; ({ a } = b)']],
  OptionalChaining: [
    ['a?.b.c', 'a.b.c'],
    ['a?.[b]', 'a[b]'],
    ['a?.(b)', 'a(b)'],
    ['1?.b', '1 .b'],
  ],
  Regex: [
    ['x = /^a+/g', 'x = /a+/g', 'x = /^a/g'],
    ['x = new RegExp("\\\\d")', 'x = new RegExp("\\\\D")'],
    ['x = new RegExp("<\\/script>+")', 'x = new RegExp("<\\/script>")'],
    ['x = /a\\vb/u'],
    ['x = new RegExp("a\\\\vb", "u")'],
    ['x = /abc/, RegExp("a+"), new Other("a+"), new RegExp(a, "a+"), new RegExp("(+")'],
  ],
  StringLiteral: [
    ["x = 'a'", 'x = ""'],
    ["x = ''", 'x = "Stryker was here!"'],
    ['x = `${a}`', 'x = ``'],
    ['x = a``', 'x = a`Stryker was here!`'],
    ['x = { "a": "b" }', 'x = { "a": "" }'],
    ['x = a["b"]', 'x = a[""]'],
    ['x = <a b="c" d={"e"} />', 'x = <a b="c" d={""} />'],
    ['"use strict"; a; "b"; require("a"); import("a", { with: { type: "json" } }); Symbol("a")'],
    ['import a from "a" with { type: "json" }; export * from "b"; export { a as "c" }'],
    ['class A { "a"; "b"() {} }'],
  ],
  UnaryOperator: [
    ...both('x = +a', 'x = -a'),
    ['x = ~a', 'x = a'],
    ['x = a+-b', 'x = a+ +b'],
    ['x = -+a', 'x = + +a', 'x = - -a'],
    ['x = !a'],
  ],
  UpdateOperator: [...both('a++', 'a--'), ...both('++a.b', '--a.b')],
};

const ADVANCED = {
  AwaitExpression: [['export default await (a || b)', 'export default (a || b)']],
  NumericLiteral: [
    ['x = 0.05', 'x = 1.05'],
    ['x = 0.14', 'x = 1.14'],
    ['x = 0xff', 'x = 256'],
    ['x = 9007199254740990', 'x = 9007199254740991'],
    ['x = 1e30', 'x = 0'],
    ['x = 9n', 'x = 10n'],
    ['x = 1..a', 'x = (2).a'],
    ['x = (1).a', 'x = (2).a'],
    ['x = { 1: a, 2n: b }'],
  ],
  MethodExpression: [
    ...methods(['at'], ['toReversed'], ['toSorted']),
    ...methods(
      ...both('padStart', 'padEnd'),
      ...both('indexOf', 'lastIndexOf'),
      ...both('replace', 'replaceAll'),
      ...both('find', 'findLast'),
      ...both('findIndex', 'findLastIndex'),
      ...both('floor', 'ceil'),
    ),
    ['x = a.includes(b)', 'x = !a.includes(b)'],
    ['x = a.includes(b).c', 'x = (!a.includes(b)).c'],
    ['x = (a.includes(b)).c', 'x = (!a.includes(b)).c'],
    ['x = a.includes(b) ** c', 'x = (!a.includes(b)) ** c'],
    ['x = a.includes(b) + c', 'x = !a.includes(b) + c'],
    [
      'x = s.toUpperCase().trim().padStart(2).substring(2).at(2)',
      'x = s.toUpperCase().trim().padStart(2).substring(2)',
      'x = s.toUpperCase().trim().padStart(2).at(2)',
      'x = "".at(2)',
      'x = s.toUpperCase().trim().padEnd(2).substring(2).at(2)',
      'x = s.toUpperCase().padStart(2).substring(2).at(2)',
      'x = "".padStart(2).substring(2).at(2)',
      'x = s.toLowerCase().trim().padStart(2).substring(2).at(2)',
    ],
  ],
};

for (const [level, table] of Object.entries({ standard: STANDARD, advanced: ADVANCED })) {
  describe.each(Object.entries(table))(`%s at the ${level} level`, (mutator, rows) => {
    it.each(rows.map(([code, ...mutated]) => [code, mutated]))('makes of %j: %j', async (code, mutated) => {
      expect(await programs(mutator, code, { mutator: { level } })).toEqual(mutated);
    });
  });
}

it('exports its three entries, and names every mutator', () => {
  expect(Object.keys(instrumenter).sort()).toEqual(['instrument', 'mutatorNames', 'withoutTypeChecks']);
  expect(instrumenter.mutatorNames).toEqual(Object.keys({ ...STANDARD, ...ADVANCED }).sort());
});

it('gives each level the mutants of the one below, under the same ids', async () => {
  const code = 'function f() { if (a < 1 && b) { return () => c + d; } }';
  const [basic, standard, advanced] = await Promise.all(
    ['basic', undefined, 'advanced'].map(async (level) => (await instrumented(code, { mutator: { level } })).mutants),
  );
  const ids = (mutants) => mutants.map(({ id }) => id);
  expect(basic.map(({ replacement }) => replacement)).toEqual([
    '{}',
    'a < 1 || b',
    'a >= 1',
    '() => undefined',
    'c - d',
  ]);
  expect([standard.length, advanced.length]).toEqual([10, 11]);
  expect(ids(standard)).toEqual(expect.arrayContaining(ids(basic)));
  expect(ids(advanced)).toEqual(expect.arrayContaining(ids(standard)));
});

it('removes a call with a number in it at the advanced level too', async () => {
  expect(await changes('a(1);', { mutator: { level: 'advanced' } })).toEqual(['a(1); → ;', '1 → 2']);
});

it.each(['a("b" as C);', 'a<C>("b");', 'a((b: C) => b);', 'a((b): C => b);'])(
  'removes %s though it has other mutants, as StrykerJS does',
  async (code) => {
    expect(await programs('CallExpression', code, { name: 'a.ts' })).toEqual([';']);
  },
);

it('reads an ambiguous `await` as its kind of file does', async () => {
  expect(await changes('await [a];', { name: 'a.mjs' })).toEqual(['[a] → []']);
  expect(await changes('await [a];', { name: 'a.cjs' })).toEqual([]);
});

it("leaves Vitest's in-source tests alone", async () => {
  expect(await changes('if (import.meta.vitest) { it("a", b); } else x = !c;')).toEqual(['!c → c']);
});

it('makes only the mutants that lie within a range', async () => {
  const code = 'x = a + b;\ny = c * d - e;\nz = !f;';
  const ranges = [locationOf(code, 'c * d -'), locationOf(code, '!f')];
  expect(await changes(code, { ranges })).toEqual(['c * d → c / d', '!f → f']);
});

describe('types', () => {
  it.each([
    ['a.d.ts', 'export const a = "b";'],
    ['a.d.css.mts', 'export const a = "b";'],
    ['a.ts', 'declare module "x" { const a = "b" }\ndeclare const c = true;\ndeclare class D { e: "f" }'],
    ['a.ts', 'type A = "a" | false | -1 | `b${C}`;\ninterface B { a: true; ["b"](): [1] }\nexport type { A };'],
    ['a.ts', 'function f(x: "a"): x is false | "";\nfunction f<T = "a">(x: true): "b" {}'],
    [
      'a.ts',
      'abstract class A extends B<"a"> implements C<true> { declare a: "b"; abstract b(): "c"; [k: string]: 1 }',
    ],
    ['a.ts', 'enum A { a = "a", b = 1 + 2 }\nimport b = require("b");\nlet c = d satisfies true, e = <"a">f;'],
    ['a.ts', '@a({ b: "c" }) class A { @d("e") f(@g("h") i) {} }'],
    ['a.ts', 'class A extends B { constructor(public a, b) { super() } }'],
    ['a.js', '// @flow\ntype A = "a" | true;\nopaque type B = "b";\ndeclare var c: "c";\nlet d: "d" = f<"e">(g);'],
    ['a.js', 'enum A { B = "b" }\nlet c = (d: "d");'],
  ])('of %s are left alone: %j', async (name, code) => {
    expect(await changes(code, { name })).toEqual([]);
  });

  it.each([
    ['a.ts', 'x = "a" as const'],
    ['a.mts', 'x = "a" satisfies "a"'],
    ['a.cts', 'x = <string>"a"'],
    ['a.ts', 'namespace N { export const x = "a"! }'],
    ['a.ts', 'x = <b c={"a"} />'],
    ['a.tsx', 'x = <B<C> d={"a" as D} />'],
    ['a.js', 'const x: string = ("a": any)'],
    ['a.js', '@b export class A { @c accessor d = "a" }'],
    ['a.js', 'export @b class A { #d = "a" }'],
    ['a.js', 'x = b ?? throw "a"; x = b::c(?) |> d'],
    ['a.cjs', 'with (b) return "a"'],
  ])('of %s do not hide the value in %j', async (name, code) => {
    const isString = ({ mutatorName, switch: placed }) => mutatorName === 'StringLiteral' && placed;
    expect(await changes(code, { name }, isString)).toEqual(['"a" → ""']);
  });
});

it('makes no mutant of white space between JSX children, but of any other text there', async () => {
  const code = 'x = <a b={" "}>{" "}{`\\n`}{"c"}{f(" ")}<>{"\\t "}</></a>';
  expect(await programs('StringLiteral', code, { name: 'a.jsx' })).toEqual([
    code.replace('b={" "}', 'b={""}'),
    code.replace('"c"', '""'),
    code.replace('f(" ")', 'f("")'),
  ]);
});
