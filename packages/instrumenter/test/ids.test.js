import { expect, it } from 'vitest';
import { instrumented, locationOf } from './support.js';

async function idsOf(code, options) {
  const { mutants } = await instrumented(code, options);
  return mutants.filter(({ replacement }) => replacement === 'a - b').map(({ id }) => id);
}

it('gives short ids that differ among twins and among files', async () => {
  const code = 'f(a + b); f(a + b); f(a + b);';
  const ids = [...(await idsOf(code)), ...(await idsOf(code, { name: 'b.js' }))];
  expect(new Set(ids).size).toBe(6);
  for (const id of ids) expect(id).toMatch(/^[0-9a-z]{10}$/);
});

it.each([
  ['lines come before it', '// note\n\nfunction f() {\n  g(1);\n  return a + b;\n}'],
  ['it is laid out anew', 'function f(){\r\n\treturn a  +  b ;\r\n}'],
  ['another function gets the same code', 'function e() { return a + b; }\nfunction f() { return a + b; }'],
  ['another statement gets the same code', 'function f() { g(a + b); return a + b; }'],
])('keeps an id when %s', async (_, code) => {
  const original = await instrumented('function f() { return a + b; }');
  expect((await instrumented(code)).mutants.at(-1).id).toBe(original.mutants.at(-1).id);
});

it('keeps the id of a condition when its body changes', async () => {
  expect(await idsOf('if (a + b) c = 1;')).toEqual(await idsOf('if (a + b) d = 2;'));
  expect(await idsOf('while (a + b) c = 1;')).toEqual(await idsOf('while (a + b) d = 2;'));
});

it('tells twins apart by the names and the code round them, not by their order', async () => {
  for (const [one, other] of [
    ['x.one = () => { return a + b; };', 'x.other = () => { return a + b; };'],
    ['x = { one() { return a + b; } };', 'x = { other() { return a + b; } };'],
    ['f(a + b, one);', 'f(a + b, other);'],
  ]) {
    expect(await idsOf(one + other)).toEqual((await idsOf(other + one)).reverse());
  }
});

it('keeps an id when a range leaves its twin out', async () => {
  const code = 'f(a + b);\nf(a + b); ';
  expect(await idsOf(code, { ranges: [locationOf(code, '\nf(a + b); ')] })).toEqual((await idsOf(code)).slice(1));
});

it.each([
  ['x = a + b;', ['28ql1bzh9s']],
  ['function f() { x = a + b; x = a + b; }', ['2ivbm7jtkp', '28h4rhj9r6']],
  ['class A { b = { c: d + e }; f() { if (g + h) i; } }', ['20lga8ur09', '0o6eh2ll59']],
])('gives %j the ids that stored reports and incremental files know it by', async (code, ids) => {
  const { mutants } = await instrumented(code);
  expect(mutants.filter(({ mutatorName }) => mutatorName === 'ArithmeticOperator').map(({ id }) => id)).toEqual(ids);
});
