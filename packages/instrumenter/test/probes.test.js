// What a probe makes of a mutant, in a run with none.
import vm from 'node:vm';
import { describe, expect, it } from 'vitest';
import { changeOf, instrumented, Probes, Switchboard, withOwnBoard } from './support.js';

async function probe(code, change, { env = {}, ...options } = {}) {
  const file = await instrumented(code, { probes: true, ...options });
  const board = new Switchboard();
  board.probes = new Probes();
  const value = vm.runInNewContext(withOwnBoard(file.instrumented), { ownBoard: board });
  const { probe } = file.mutants.find((mutant) => changeOf(file)(mutant) === change);
  const result = probe && board.probes.results([env]).find(({ id }) => id === probe.id);
  if (!result) return { value, found: 'unseen' };
  const { testIds, difference } = result.mutants[probe.index];
  const same = probe.isExact ? 'ruled out' : 'same';
  const found = difference ? `${difference.original} → ${difference.mutant}` : testIds.length > 0 ? 'unknown' : same;
  const operands = probe.operands.flatMap((text, at) => (text ? `${text}: ${result.operands[at].values}` : []));
  return { value, found, operands };
}

it.each([
  ['const f = (n) => n < 50; [20, 80].map(f)', 'n < 50 → n <= 50', 'ruled out'],
  ['const f = (n) => n < 50; [20, 50].map(f)', 'n < 50 → n <= 50', 'false → true'],
  ['const f = (a, b) => a * b; f(5, 1)', 'a * b → a / b', 'ruled out'],
  ['const f = (a, b) => a * b; f(0, 2); f(5, 2)', 'a * b → a / b', '10 → 2.5'],
  ['const f = (a, b) => a + b; f(-0, 0)', 'a + b → a - b', '0 → -0'],
  ['const f = (a, b) => a + b; f("1", "")', 'a + b → a - b', '"1" → 1'],
  ['let n = 1; const f = (by) => { n += by; }; f(0)', 'n += by → n -= by', 'ruled out'],
  ['const f = (o) => { if (o.list.length) return 1; }; f({ list: [1, 2] })', 'o.list.length → true', 'ruled out'],
  ['const f = (set) => set.size > 0; f(new Set([1]))', 'set.size > 0 → true', 'ruled out'],
  ['const f = (a, b) => a && b; f(1, 2)', 'a && b → a || b', '2 → 1'],
  ['const f = (a, b) => { if (a && b) return 1; }; f(1, 2)', 'a && b → a || b', 'ruled out'],
  ['const f = (a) => a && a.b; f(null)', 'a && a.b → a || a.b', 'null → an error'],
  ['const f = (a) => a?.b.c; f({ b: 1 })', 'a?.b → a.b', 'ruled out'],
  ['const f = (a) => a?.b.c; f()', 'a?.b → a.b', 'undefined → an error'],
  ['const f = (a) => a.g?.(); f({ g() {} })', 'a.g?.() → a.g()', 'ruled out'],
  ['class A { #n = 1; f() { return this.#n > 0; } } new A().f()', 'this.#n > 0 → this.#n >= 0', 'ruled out'],
  ['const f = (g) => g() > 0; f(() => 1)', 'g() > 0 → g() >= 0', 'ruled out'],
  // The mutant leaves a call out, which may do something.
  ['const f = (g) => g() > 0; f(() => 1)', 'g() > 0 → true', 'same'],
  ['const f = (g) => { if (g()) return 1; }; f(() => 1)', 'g() → true', 'same'],
  ['const f = (text) => text.trim(); f("a")', 'text.trim() → text', 'same'],
  ['const f = (text) => text.trim(); f(" a")', 'text.trim() → text', '"a" → " a"'],
  ['const f = (s) => s.startsWith("a"); f("ab")', 's.startsWith("a") → s.endsWith("a")', 'true → false'],
  ['const f = (l) => l.filter(Boolean); f([0, 1])', 'l.filter(Boolean) → l', 'an array of 1 → an array of 2'],
  ['const f = (l) => l.sort(); f([2, 1])', 'l.sort() → l', 'unknown'],
  // The call changes what lies to its left.
  ['let i = 1; const next = () => (i = 0, 1); const f = () => i < next(); f()', 'i < next() → i <= next()', 'same'],
  // Only the mutant reads a variable that is not ready.
  ['function f(a) { return a && late; } f(0); const late = 0;', 'a && late → a || late', 'unknown'],
  ['const f = (n) => { with ({}) return n < 5; }; f(1)', 'n < 5 → n <= 5', 'unseen'],
])('in `%s` finds of %s: %s', async (code, change, found) => {
  expect((await probe(code, change)).found).toBe(found);
});

it.each([
  ['a getter', '{ get n() { calls++; return 1; } }'],
  ['an inherited getter', 'Object.create({ get n() { calls++; return 1; } })'],
  ['a proxy', 'new Proxy({ n: 1 }, new Proxy({}, { get: (_, trap) => (calls++, Reflect[trap]) }))'],
  ['valueOf', '{ n: { valueOf() { calls++; return 1; } } }'],
])('never runs %s, and so rules nothing out', async (_, object) => {
  const code = `let calls = 0; const f = (o) => o.n > 0; f(${object}); calls`;

  expect(await probe(code, 'o.n > 0 → true')).toMatchObject({ found: 'unknown', value: vm.runInNewContext(code) });
});

it('takes a mutant to differ in a loop that is too hot to watch to its end', async () => {
  expect((await probe('for (let i = 1; i < 60000; i++) i > 0;', 'i > 0 → i >= 0')).found).toBe('unknown');
});

it('rules nothing out where a compiler makes more of reading a variable', async () => {
  const { found } = await probe('const f = (n) => n < 5; f(1)', 'n < 5 → true', { name: 'a.svelte.js' });

  expect(found).toBe('same');
});

it('leaves code that is sent as text able to run with no switchboard', async () => {
  const file = await instrumented('const g = () => 2; let n = 0; while (n < g()) n++; n > 1', { probes: true });

  expect(vm.runInNewContext(withOwnBoard(file.instrumented))).toBe(true);
});

describe('the values that it keeps', () => {
  const seenWith = async (values, env) =>
    (await probe(`const f = (v) => v === 0; [${values}].map(f)`, 'v === 0 → false', { env })).operands;

  it('are the first few that differ, and short', async () => {
    expect(await seenWith(`1, 1, 2n, "a\\n", [1], {}, 7`)).toEqual(['v: 1,2n,"a\\n",an array of 1,an object']);
    expect(await seenWith(`"x".repeat(100)`)).toEqual([`v: "${'x'.repeat(39)}…"`]);
  });

  it('hold nothing of a secret in the environment', async () => {
    const env = { API_TOKEN: 'tok-123456789', PIN: '4711', PLACE: '/home/someone', MODE: 'test' };
    const values = `"x".repeat(35) + "Bearer tok-123456789", "123456", 4711, "/home/someone/a", "test"`;

    expect(await seenWith(values, env)).toEqual(['v: (hidden),"test"']);
  });
});
