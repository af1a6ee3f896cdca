import { expect, it } from 'vitest';
import { patternFor } from '../src/assertions.js';
import { literal } from '../src/literals.js';
import { findingOf } from '../src/replayer/difference.js';
import { near } from '../src/replayer/nearby.js';
import { Random } from '../src/replayer/random.js';
import { decode, viewOf } from '../src/replayer/values.js';

const START = [
  ['a', 'it\'s "so" \\\' \n\u2028\u202e\0 😀 \ud800', '</script>${a}`', ''],
  [0, -0, -1.5, NaN, Infinity, 2n, null, undefined, true],
  { a: { 'b-c': [1], 0: new Date(0) }, ['__proto__']: 1, set: new Set(['a']), map: new Map([['k', { v: /a\/b/g }]]) },
];

it.each(['"', "'"])(
  'writes any value, and those near it, as source that gives it again, with the quote %s',
  (quote) => {
    const style = { quote, indent: '  ', usesArrows: true };
    const material = { random: new Random(1), constants: ['"', "'", '\\', 7], keys: ['k', 'a b'], seen: [] };
    for (const start of START) {
      expect(decode(viewOf(start, false))).toEqual(start);
      for (let count = 0; count < 300; count++) {
        const value = count === 0 ? viewOf(start, false) : near(viewOf(start, false), material);
        expect((0, eval)(`(${literal(value, style)})`)).toEqual(decode(value));
      }
    }
  },
);

it('matches a message exactly, whatever it holds', () => {
  for (const message of [...START[0], 'a.b/(c)[d]*']) {
    const pattern = (0, eval)(patternFor(message, true));
    expect([pattern.test(message), pattern.test(`${message}!`)]).toEqual([true, false]);
  }
});

class Box {
  constructor(size, _hidden) {
    Object.assign(this, { size, _hidden });
  }
}
const gives = (value) => ({ kind: 'returned', value: viewOf(value, false) });
const throws = (value) => ({ kind: 'thrown', value });

it.each([
  [gives([1]), gives([2]), { kind: 'equals', path: [], value: [1] }],
  [gives([new Box(1)]), gives([new Box(2)]), { kind: 'equals', path: ['0', 'size'], value: 1 }],
  [gives(new Box(1, 1)), gives(new Box(1, 2)), undefined],
  [gives({ a: 1, b: 2 }), gives({ b: 2, a: 1, c: undefined }), undefined],
  [gives(undefined), throws('no'), { kind: 'completes' }],
  [throws('no'), throws('no, never'), { kind: 'throws', message: 'no', isExact: true }],
  [throws('no'), gives(1), { kind: 'throws', message: 'no', isExact: false }],
  [throws(null), gives(1), undefined],
  [gives(1), { kind: 'unusable' }, undefined],
])('tells %j from %j by %j', (original, mutated, expectation) => {
  expect(findingOf('id', [{ id: 0 }], [original], [mutated])?.expectation).toEqual(expectation);
});
