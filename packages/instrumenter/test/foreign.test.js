import { describe, expect, it } from 'vitest';
import { brief, changes, countsOf, instrumented, locationOf, propose } from './support.js';

describe('a proposed mutant', () => {
  it('keeps its place, text and description, and gets an id and a switch', async () => {
    const code = 'x = f(a, b);';
    const proposal = {
      fileName: 'a.js',
      location: locationOf(code, 'a, b'),
      mutatorName: 'Model',
      replacement: 'b, a',
      description: 'Swapped',
    };
    const file = await instrumented(code, { builtIn: false, proposed: [proposal] });
    expect(file.mutants).toEqual([{ ...proposal, id: expect.any(String), switch: { site: 1, choice: 0 } }]);
  });

  it.each([
    ['x = a * b;', 'b', 'c', 'x = a * (@1 ? (c) : b);'],
    ['x = a * b;', 'b', 'c + d', 'x = (@1 ? (a * c + d) : a * b);'],
    ['x = a * b;', 'x = a * b;', 'x = c * b;', 'x = (@1 ? (c) : a) * b;'],
    ['x = a.b(c);', 'b', 'd', 'x = (@1 ? (a.d(c)) : a.b(c));'],
    ['x = a.b.c;', 'a.b', 'a?.b', 'x = (@1 ? (a?.b.c) : a.b.c);'],
    ['x = [a];', 'a', '...b', 'x = (@1 ? ([...b]) : [a]);'],
    ['x = { a };', 'a', 'b', 'x = (@1 ? ({ b }) : { a });'],
    ['x = a; y;', ' a', ' b // c\n', 'x = (@1 ? (b) : a); y;'],
    ['function* f() { yield a; }', ' a', '*b', 'function* f() {@2; ;(@1 ? (yield*b) : yield a); }'],
    [
      'a: for (;;) continue a;',
      'for (;;)',
      'while (b)',
      ' if (@1) {a: while (b) {@2;continue a;}} else {a: for (;;) {@3;continue a;}}',
    ],
    ['if (a) return b;', 'return b', 'throw b', 'if (a)  if (@1) {throw b;} else {return b;}'],
    ['if (a) { b; c; }', 'b; c', 'c; b', 'if (a) {if (@1) {{ c; b; }} else { b; c; }}'],
    [
      'for (var i = 0; i; ) a; i;',
      '0; i',
      '1; !i',
      ' if (@1) {for (var i = 1; !i; ) {@2;a;}} else {for (var i = 0; i; ) {@3;a;}} i;',
    ],
    [
      'function f() { let a; b; }',
      'let a; b',
      'b; let a',
      'function f() {if (@1) {{{ b; let a; }} return;} let a; b; }',
    ],
    [
      'function f() { a }\nx = b;\nfunction g() { c }',
      'b',
      'ccc',
      'function f() {@2; a }\nx = (@1 ? (ccc) : b);\nfunction g() {@3; c }',
    ],
  ])('in %j, from %j to %j, is switched where the edit ends', async (code, fragment, replacement, expected) => {
    const text = brief(await propose(code, fragment, replacement));
    expect(text.replace(/@\d/g, '@')).toBe(`@;${expected.replace(/@\d/g, '@')}`);
  });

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
  ])('in %j, from %j to %j, is written in', async (code, fragment, replacement) => {
    const { mutants } = await propose(code, fragment, replacement);
    expect(mutants.map((mutant) => [mutant.replacement, mutant.switch])).toEqual([[replacement, undefined]]);
  });

  it('is reached with its function where it is written in', async () => {
    const file = await propose('function f() { const a = 1; }\nf(); f(); f();', 'a =', 'b =');
    expect(countsOf(file.instrumented)(file.mutants[0].nearSite)).toBe(3);
  });

  it.each([
    ['a +', /Unexpected token\.$/],
    ['await a', /await/],
    ['/(/', /Invalid regular expression/],
    ['this.#none', /Private name/],
  ])('that does not parse in its place, as %j, is left out with a warning', async (replacement, cause) => {
    const code = 'function f() { return b; }';
    expect(await propose(code, 'b', replacement)).toMatchObject({
      mutants: [],
      warnings: [{ location: locationOf(code, 'b'), message: expect.stringMatching(cause) }],
    });
  });

  it('is reached with its file where it runs on out of its function', async () => {
    const { mutants } = await propose('const f = () => z\ng()', 'z', '-');
    expect(mutants).toMatchObject([{ nearSite: undefined }]);
  });

  it('is left out where it makes the rest of its function illegal', async () => {
    expect((await propose('x = async function () { await a; };', 'async ', '')).mutants).toEqual([]);
    expect((await propose('a; // b\nx = function () {\n};', '\n', '')).mutants).toEqual([]);
  });

  it.each([
    [
      [3, 1],
      [3, 2],
    ],
    [
      [1, 1],
      [1, 9],
    ],
    [
      [2, 1],
      [2, 9],
    ],
    [
      [1, 2],
      [1, 1],
    ],
  ])('from %j to %j, which the file does not have, is left out with a warning', async (...edges) => {
    const [start, end] = edges.map(([line, column]) => ({ line, column }));
    const proposed = [{ location: { start, end }, mutatorName: 'Model', replacement: 'c' }];
    expect(await instrumented('a;\nb;', { proposed })).toMatchObject({
      mutants: [],
      warnings: [{ message: 'Left out a mutant of Model: the file has no such place.' }],
    });
  });

  it('shares a switch with built-in mutants, whose ids it leaves alone', async () => {
    const { mutants } = await propose('x = a + b;', 'a + b', 'a * b', { builtIn: true });
    expect(mutants.map((mutant) => mutant.switch)).toEqual([
      { site: 1, choice: 0 },
      { site: 1, choice: 1 },
    ]);
    expect(mutants[0].id).toBe((await instrumented('x = a + b;')).mutants[0].id);
  });

  it('can be ignored by name', async () => {
    const file = await propose('// Stryker disable Model: no\nx = z;', 'z', 'b', { builtIn: true });
    expect(file).toMatchObject({ mutants: [{ ignoreReason: 'no' }], warnings: [] });
  });

  it('is written in where it lies outside the scripts of a page', async () => {
    const file = await propose('<p>one</p><script>a</script>', 'one', 'two', { name: 'a.html' });
    expect(file.mutants).toMatchObject([{ replacement: 'two' }]);
    expect(file.mutants[0].switch).toBeUndefined();
  });
});

describe('a Mutator plugin', () => {
  const replacing = (name, ...codes) => ({ Mine: { mutate: (path) => (path.isIdentifier({ name }) ? codes : []) } });
  const mine = (code, mutators) =>
    changes(code, { mutators }, (mutant) => mutant.mutatorName === 'Mine' && mutant.switch);

  it('is given the path and the file, and adds to every level', async () => {
    const Swap = {
      *mutate({ node }, { name, content }) {
        if (node.type === 'ReturnStatement')
          yield `throw ${content.slice(node.argument.start, node.argument.end)}; // ${name}\n`;
      },
    };
    const options = { mutators: { Swap }, mutator: { level: 'basic' } };
    expect(await changes('return a;', options)).toEqual(['return a; → throw a; // a.js\n']);
    expect(await changes('return a;', { ...options, builtIn: false })).toEqual([]);
  });

  it('gets parentheses where its code needs them to stand for the node', async () => {
    expect(await mine('x = a * b; f(b);', replacing('b', 'c + d'))).toEqual(['b → (c + d)', 'b → c + d']);
    expect(await mine('x = a ?? b;', replacing('b', 'c || d'))).toEqual(['b → (c || d)']);
    expect(await mine('b.c;', replacing('b', '{}'))).toEqual(['b → ({})']);
  });

  it('makes no mutant of a repeat, of the original, or of what does not parse', async () => {
    expect(await mine('x = b;', replacing('b', 'c', 'b', 'c', ')'))).toEqual(['b → c']);
  });

  it('may answer with one string, or with nothing', async () => {
    const mutate = (path) => (path.isIdentifier({ name: 'b' }) ? 'cd' : undefined);
    expect(await mine('x = b;', { Mine: { mutate } })).toEqual(['b → cd']);
  });

  it('is named, with the place, when it yields anything but text', async () => {
    await expect(mine('x = b;', replacing('b', { type: 'NullLiteral' }))).rejects.toMatchObject({
      exitCode: 2,
      message: 'The Mutator plugin "Mine" failed at a.js:1:5: it must yield source text, as strings.',
    });
  });
});
