// The loops' reports and the runtime's watch together. The limits are on steps and on what the loops show, not on time:
// the early look comes at once, and the late one never.
import vm from 'node:vm';
import { expect, it } from 'vitest';
import { Runaways } from '../../runtime/dist/runaways.js';
import { Switchboard } from '../../runtime/dist/switchboard.js';
import { instrumented, withOwnBoard } from './support.js';

async function endingOf(code, { steps = 1000, slowMs = Infinity } = {}) {
  const board = new Switchboard();
  const runaways = new Runaways(board, { steps, stuck: { cpuMs: 0, slowMs, slowSteps: steps / 10 }, cpuMs: Infinity });
  board.set({ isOutOfCpu: () => runaways.isOver(), stepBudget: 1e5 });
  const text = withOwnBoard((await instrumented(`(function () { ${code} })()`)).instrumented);
  try {
    vm.runInNewContext(text, { ownBoard: board });
  } catch (error) {
    if (!board.overrun) throw error;
  }
  return { cpu: 'stuck', steps: 'goes on' }[board.overrun];
}

it.each([
  'for (let i = 0; i < 5; i--);',
  'let i = 0; while (i < 5) {}',
  'let i = 0; do { for (let j = 0; j < 3; j++); } while (i < 5);',
  'again: for (;;) continue again;',
  'for (let i = 9; ; i++) { if (i === 5) return; }',
])('takes %s for stuck', async (code) => {
  expect(await endingOf(code)).toBe('stuck');
});

it.each([
  'for (let i = 0; i < 1e9; i++);',
  'const text = "a"; for (let i = 0; text[i] !== "b" && i < 1e9; i++);',
  'for (let i = 0; ; i++) { if (i >= 1e9) break; }',
  'let left = 1e9; while (true) { if (left === 0) { return; } left--; }',
  'const list = { next: {} }; Array(1e6).fill(list).forEach((node) => { while (node) node = node.next; });',
  'for (const one of Array(1e7)) {}',
  'const walk = (n) => { for (let i = 0; i < 2 && n > 0; i++) walk(n - 1); }; walk(40);',
  'const stack = [0]; while (stack.length > 0) { const n = stack.pop(); if (n < 40) stack.push(n + 1, n + 1); }',
])('lets %s go on', async (code) => {
  expect(await endingOf(code)).toBe('goes on');
});

it('stops a test that has steps left only if it is slow, takes more than usual, and draws away from an end', async () => {
  const grows = 'let text = "a"; for (let i = 0; i < text.length; i++) if (i % 2 === 0) text += "abc";';
  const slow = { steps: 2e5, slowMs: -1 };
  expect(await endingOf(grows, slow)).toBe('stuck');
  expect(await endingOf(grows, { ...slow, slowMs: Infinity })).toBe('goes on');
  expect(await endingOf(grows, { ...slow, steps: 2e6 })).toBe('goes on');
  expect(await endingOf('for (let i = 0; i < 1e9; i++);', slow)).toBe('goes on');
  expect(await endingOf('const isLeft = () => true; while (isLeft());', slow)).toBe('goes on');
});
