// The references are the real Istanbul and the real ESLint.
import vm from 'node:vm';
import { Linter } from 'eslint';
import { createInstrumenter } from 'istanbul-lib-instrument';
import { expect, it } from 'vitest';
import { brief, countsOf, instrumented, textAt } from './support.js';

const PROGRAM = `
function sort(n, { by = 1, unused = 2 } = { unused: 0 }) {
  if (n < 0) return 'negative'
  else if (n === 0) { return 'zero'; }
  if (n > 5) if (n > 6) n--; else n++;
  let a = n && by || unused, b, c = (n ?? 0) > 2 ? () => 1 : function () {};
  outer: for (let i = 0; i < n; i++) {
    for (const key in { a }) if (i % 2) continue outer;
    for (b of [1]) while (b--) do ; while (false)
    if (i > 3) break;
  }
  switch (n) { case 1: case 2:c?.(); break; default: a ||= 1; case 99: }
  try { throw c?.a?.b.c } catch { debugger } finally { a &&= 2; a += 1 }
  return c;
}
class Box {
  size = sort(1) ? 1 : 2; #secret = () => 2; empty;
  static { if (Box) sort(2); }
  constructor() { this.#hidden(); }
  #hidden() { return this.#secret(); }
  get [sort ? 'never' : 'ever']() { return 0; }
}
const tools = { twice: (x) => x * 2, idle() {} };
/* istanbul ignore next */
function skipped(a) { return a ? 1 : 2; }
/* istanbul ignore if */
if (tools.none) skipped(); else tools.twice(1);
/* istanbul ignore else */
if (tools) tools.twice(tools.none ? /* istanbul ignore next */ 1 : 2); else skipped();
[-1, 0, 1, 3, 6, 8].forEach((n) => sort(n));
new Box();
`;

it('counts statements, functions and branches where Istanbul does, and as often', async () => {
  const sandbox = {};
  vm.runInNewContext(createInstrumenter({ esModules: false }).instrumentSync(PROGRAM, 'a.js'), sandbox);
  const theirs = sandbox.__coverage__['a.js'];
  const { coverage, instrumented: text } = await instrumented(PROGRAM, { coverage: true });
  const countOf = countsOf(text);

  const place = ({ start, end }, shift = 0) =>
    `${start.line}:${start.column + shift}-${end.line}:${end.column + shift}`;
  const list = (map, describe) =>
    Object.entries(map)
      .map(([key, item]) => describe(item, key))
      .sort();
  expect(list(coverage.statements, ({ location, site }) => `${place(location)} ${countOf(site)}`)).toEqual(
    list(theirs.statementMap, (location, key) => `${place(location, 1)} ${theirs.s[key]}`),
  );
  expect(list(coverage.functions, ({ location, site }) => `${location.start.line} ${countOf(site)}`)).toEqual(
    list(theirs.fnMap, ({ decl }, key) => `${decl.start.line} ${theirs.f[key]}`),
  );
  expect(
    list(
      coverage.branches,
      ({ type, location, arms }) => `${type} ${place(location)} ${arms.map(({ site }) => countOf(site))}`,
    ),
  ).toEqual(list(theirs.branchMap, ({ type, loc }, key) => `${type} ${place(loc, 1)} ${theirs.b[key]}`));
});

it('measures complexity as ESLint does', async () => {
  const messages = new Linter().verify(PROGRAM, { rules: { complexity: ['error', 0] } });
  const theirs = messages
    .map(({ line, message }) => ({ line, message, complexity: Number(/complexity of (\d+)/.exec(message)[1]) }))
    .filter(({ message, complexity }) => complexity > 1 || !message.startsWith('Class field'));
  const { functions } = await instrumented(PROGRAM, { coverage: true });
  expect(functions.map(({ location, complexity }) => [location.start.line, complexity])).toEqual(
    theirs.map(({ line, complexity }) => [line, complexity]),
  );
  expect(functions[0].complexity).toBeGreaterThan(20);
});

it('names each function as a person would', async () => {
  const code = `function a() {} const b = (() => {}) as B; x.y.c = function () {}; x = { d() {}, e: () => {}, [f]() {} };
    class G { constructor(h = () => {}) {} #i = () => {}; static { j && k } } l(() => {}); export default () => {};`;
  const { functions } = await instrumented(code, { name: 'a.ts', coverage: true });
  expect(functions.map(({ name }) => name).join(' ')).toBe(
    'a b c d e (anonymous) constructor h #i (static block) (anonymous) default',
  );
});

it('tells the mutant that empties each function', async () => {
  const file = await instrumented('function a() { if (b) { c } } x = () => d; function e() {}', { coverage: true });
  const emptied = file.functions.map(({ bodyMutantId }) => file.mutants.find(({ id }) => id === bodyMutantId));
  expect(emptied.map((mutant) => mutant && textAt(file, mutant))).toEqual(['{ if (b) { c } }', '() => d', undefined]);
});

it.each([
  ['const a = require(b);', '@;@;const a = require(b);'],
  ['export let a = b, c = $state(d), e = f;', '@;@;@;export let a = b, c = $state(d), e = (@, f);'],
  ['class A { b = $derived(c); [d] = function () {} }', '@;class A { b = $derived(c); [d] = function () {@;@;} }'],
  ['jest.mock(a, () => b ? c : d);', '@;@;jest.mock(a, () => b ? c : d);'],
  ['/* istanbul ignore file */ a;', '/* istanbul ignore file */ @;a;'],
])('leaves in %j what compilers must find', async (code, expected) => {
  expect(brief(await instrumented(code, { builtIn: false, coverage: true })).replace(/@\d+/g, '@')).toBe(expected);
});

it('adds nothing unless it is asked for', async () => {
  const file = await instrumented('a ? b : c;');
  expect([file.coverage, file.functions, file.siteCount]).toEqual([undefined, undefined, 1]);
});
