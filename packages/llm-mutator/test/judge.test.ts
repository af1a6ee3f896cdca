import type { Mutant } from '@faultline/api';
import { describe, expect, it } from 'vitest';
import { Judge } from '../src/code/judge.js';
import { findPositions } from '../src/code/positions.js';
import { applyEdit, parseFile } from '../src/code/syntax.js';

/** The program that each candidate makes at the position between « and », or why it is dropped. */
function judgeAll(marked: string, candidates: string[], name = 'a.js', builtIn: Mutant[] = []): string[] {
  const content = marked.replace(/[«»]/g, '');
  const file = parseFile({ name, content });
  const position = findPositions(file).find(
    (p) => p.start === marked.indexOf('«') && p.end === marked.indexOf('»') - 1,
  )!;
  const judge = new Judge(file, builtIn);
  return candidates.map((candidate) => {
    const edit = judge.judge(position, candidate);
    return typeof edit === 'string' ? edit : applyEdit(content, edit);
  });
}

const PRELUDE = 'function other(hidden) { return [hidden]; }\nlet a, b, f, g, xs;\n';
const judged = (marked: string, candidate: string, name?: string) =>
  judgeAll(PRELUDE + marked, [candidate], name)[0]!.replace(PRELUDE, '');

describe('placing', () => {
  it.each([
    ['if («a») {}', ' a || b ', 'if (a || b) {}'],
    ['«f»(a)', 'f || g', '(f || g)(a)'],
    ['«f»()', 'a ? f : g', '(a ? f : g)()'],
    ['«f»(a);', 'function () {}', '(function () {})(a);'],
    ['b = 1\n«f»(a).c', 'f || g', 'b = 1\n;(f || g)(a).c'],
    ['«f»(a).c', 'xs?.at', 'xs?.at(a).c'],
    ['«f»(a)', 'g(a);', 'g(a)'],
    ['if («f»(a)) {}', '!g', 'if (!g(a)) {}'],
    ['f(«a»)', 'a, b', 'f(a, b)'],
    ['f(«a»)', '', 'f()'],
    ['f(«a»)', '...xs', 'f(...xs)'],
    ['f(«»)', 'a', 'f(a)'],
    ['f(«a, b»)', 'b, a', 'f(b, a)'],
    ['f(«a», b)', 'b; // swapped', 'f(b, b)'],
    ['f(«a», b\n)', 'b // swapped', 'f(b, b\n)'],
    ['f(«a»)', '"http://x" /* why */', 'f("http://x")'],
    ['if («a») {\n}', 'if (b) {', 'if (b) {\n}'],
    ['for (const x of «xs») {}', 'a, b', 'for (const x of (a, b)) {}'],
    ['for («const x of xs») f(x);', 'const x in xs', 'for (const x in xs) f(x);'],
    ['for (;;«») {}', 'a++', 'for (;;a++) {}'],
    ['for (let i = 0; i < a; «i++») {}', '++i', 'for (let i = 0; i < a; ++i) {}'],
    ['async () => f(«a»)', 'await a', 'async () => f(await a)'],
    ['f(«a»)', 'xs.default.process.delete("let (")', 'f(xs.default.process.delete("let ("))'],
  ])('writes into %j the candidate %j', (marked, candidate, expected) => {
    expect(judged(marked, candidate)).toBe(expected);
  });

  it.each([
    ['if («a») {}', 'a >'],
    ['if («a») {}', ''],
    ['if («a») f();', 'a) g(); if (b'],
    ['f(«a»)', 'a)(b'],
    ['f(«a»)', 'a); g(b'],
    ['f(«a»)', '<PLACEHOLDER>'],
    ['f(«a»)', 'a as number'],
    ['function h() { f(«a»); }', 'await a'],
    ['for («const x of xs») f();', 'const x of xs) if (a'],
    ['class A { m() { f(«a»); } }', 'this.#missing'],
  ])('finds invalid, in %j, the candidate %j', (marked, candidate) => {
    expect(judged(marked, candidate)).toBe('invalid');
  });

  it('takes TypeScript and JSX in files that have them', () => {
    expect(judged('f(«a»)', 'b as Array<Other>', 'a.ts')).toBe('f(b as Array<Other>)');
    expect(judged('f(«a»)', '<div id={b} />', 'a.jsx')).toBe('f(<div id={b} />)');
  });
});

describe('sameness', () => {
  it('sees through spacing, quotes, comments and parentheses', () => {
    const candidates = ['(a=="x") /* same */', "a != 'x'", '((a)!="x")'];
    expect(judgeAll("let a; if («a == 'x'») {}", candidates)).toEqual([
      'identical',
      "let a; if (a != 'x') {}",
      'duplicate',
    ]);
  });

  it('drops what a built-in mutant of this file does over another range', () => {
    const location = { start: { line: 1, column: 12 }, end: { line: 1, column: 17 } };
    const mutant = { id: '1', fileName: 'a.js', mutatorName: 'Equality', location, replacement: 'a <= 1' };
    const builtIn = [mutant, { ...mutant, fileName: 'b.js', replacement: 'a > 1' }];
    expect(judgeAll('let a; if («a < 1 && a») {}', ['a<=1 && a', 'a > 1 && a'], 'a.js', builtIn)).toEqual([
      'duplicate',
      'let a; if (a > 1 && a) {}',
    ]);
  });

  it('drops what an overlapping position has done already', () => {
    const file = parseFile({ name: 'a.js', content: 'f(1, 2);' });
    const [, first, , all] = findPositions(file);
    const judge = new Judge(file, []);
    expect([judge.judge(first!, '3'), judge.judge(all!, '3, 2')]).toEqual([
      { start: 2, end: 3, text: '3' },
      'duplicate',
    ]);
  });
});

describe('names', () => {
  it.each([
    ['f(«a»)', 'missing'],
    ['f(«a»)', 'hidden'],
    ['f(«a»)', 'length'],
    ['f(«a»)', 'missing = 1'],
    ['f(«a»)', '{ missing }'],
    ['f(«a»)', '<Missing />'],
    ['() => f(«a»)', 'arguments'],
    ['{ let inner; } f(«a»)', 'inner'],
    ['for («const x» of xs) f(x);', 'const y'],
    ['import type { T } from "t"; f(«a»)', 'T'],
    ['interface I {} f(«a»)', 'I'],
  ])('finds out of scope, in %j, the candidate %j', (marked, candidate) => {
    expect(judged(marked, candidate, 'a.tsx')).toBe('outOfScope');
  });

  it.each([
    ['f(«a»)', 'other'],
    ['f(«a»)', 'Math.max(undefined, NaN, console)'],
    ['f(«a»)', 'xs.map((item) => ({ key: item.anything }))'],
    ['function h() { f(«a»); var later; }', '[later, arguments]'],
    ['function h() { return document; } f(«a»)', 'document.body'],
    ['export enum E { A } f(«a»)', 'E.A'],
    ['class C { constructor(private p = 1) { f(«a»); } }', 'p'],
    ['function h(process) { f(«a»); }', 'process.exit'],
    ['f(«a»)', 'a.constructor === b.constructor.name'],
    ['f(«process.env.A»)', 'process.env.B'],
    ['const home = process.env.HOME; f(«a»)', 'home'],
    ['import fs from "fs"; «fs.statSync»(a)', 'fs.lstatSync'],
    ['fetch(«a»)', 'b'],
  ])('keeps, in %j, the candidate %j', (marked, candidate) => {
    expect(judged(marked, candidate, 'a.tsx')).toBe(marked.replace(/«.*»/, candidate));
  });

  it.each([
    ['f(«a»)', 'require("os")'],
    ['f(«a»)', 'import("os")'],
    ['f(«a»)', 'import.meta.url'],
    ['f(«require("a")»)', 'require("b")'],
    ['«f»(a)', 'process.exit'],
    ['f(«process.env.A»)', 'process.exit(1)'],
    ['«f»(a)', 'fetch'],
    ['«f»(a)', 'eval'],
    ['«f»(a)', '\\u0065val'],
    ['f(«a»)', 'new Function(a)'],
    ['f(«a»)', 'new WebSocket(a)'],
    ['«f»(a)', 'globalThis["ev" + "al"]'],
    ['«f»(a)', 'f.constructor'],
    ['«f»(a)', 'f["construc" + "tor"]'],
    ['«f»(a)', '(({ constructor: c }) => c)(f)'],
    ['import { exec } from "node:child_process"; «f»(a)', 'exec'],
    ['const { get } = require("https"); «f»(a)', 'get'],
    ['import cp from "child_process"; const run = promisify(cp.exec); «f»(a)', 'run'],
    ['import fs from "fs/promises"; «f»(a)', 'fs.rm'],
    ['import { exec } from "child_process"; exec(«a»)', '"other command"'],
  ])('finds unsafe, in %j, the candidate %j', (marked, candidate) => {
    expect(judged(marked, candidate, 'a.mjs')).toBe('unsafe');
  });
});
