import { describe, expect, it } from 'vitest';
import { changes, countsOf, instrumented, locationOf, propose } from './support.js';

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
