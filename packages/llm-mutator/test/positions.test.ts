import { expect, it } from 'vitest';
import { findPositions, originalOf } from '../src/code/positions.js';
import { parseFile } from '../src/code/syntax.js';

const positionsIn = (content: string, name = 'a.js') => findPositions(parseFile({ name, content }));
const named = (content: string, name?: string) =>
  positionsIn(content, name).map((p) => `${p.feature}/${p.component}${p.parent ? '*' : ''} ${originalOf(p)}`);

it.each([
  ['if (a > b) {}', ['if/test a > b']],
  ['switch (a.kind) {}', ['switch/discriminant a.kind']],
  ['while (a) {} do {} while (b)', ['while/test a', 'do-while/test b']],
  [
    'for (let i = 0; i < n; i++) {}',
    ['for/init* let i = 0', 'for/test* i < n', 'for/update* i++', 'for/header* let i = 0; i < n; i++'],
  ],
  ['for (const k in o) {}', ['for-in/left* const k', 'for-in/right* o', 'for-in/header* const k in o']],
  ['for (const x of xs) {}', ['for-of/left* const x', 'for-of/right xs', 'for-of/header* const x of xs']],
  ['f()', ['call/callee f', 'call/allArgs* ']],
  ['a.f(x)', ['call/callee a.f', 'call/arg0 x']],
  ['f((x), ...y)', ['call/callee f', 'call/arg0 (x)', 'call/arg1 ...y', 'call/allArgs* (x), ...y']],
  ['if (f(x)) {}', ['if/test f(x)', 'call/callee f', 'call/arg0 x']],
  ['f(x, () => {\n\n})', ['call/callee f', 'call/arg0 x']],
  ['f(x,\n y)', ['call/callee f', 'call/arg0 x', 'call/arg1 y', 'call/allArgs* x,\n y']],
  ['require("a"); import("b"); vi.mock("c"); new A(1); class B extends A { constructor() { super(1); } }', []],
])('finds the positions of %j', (code, expected) => {
  expect(named(code)).toEqual(expected);
});

it('finds the gaps of a loop that has no parts, past comments', () => {
  const code = 'for /* ( */ (/* ; */;// ;\n;) {}';
  expect(positionsIn(code).map((p) => [p.start, p.end])).toEqual([
    [13, 13],
    [21, 21],
    [27, 27],
    [13, 27],
  ]);
});

it.each([
  ['a.ts', 'const y = <number>f<T>(x);'],
  ['a.tsx', 'const y: Node = <b>{f(x)}</b>;'],
  ['a.jsx', 'const y = <b c={f(x)} />;'],
  ['a.js', 'function g(x: number): ?string { return f(x); }'],
  ['a.cjs', 'with (o) f(x); return;'],
  ['a.mts', 'export class A { @dec m(@inject p) { f(x); } }'],
])('reads the dialect of %s', (name, code) => {
  expect(named(code, name)).toEqual(['call/callee f', 'call/arg0 x']);
});
