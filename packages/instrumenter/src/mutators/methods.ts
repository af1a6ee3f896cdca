// The mutator of well-known method calls.
import type * as t from '@babel/types';
import { textOf } from '../syntax/text.js';
import { isMember, isParenthesized, type Path } from '../syntax/tree.js';
import { type BuiltInMutator, type Change, type Level, type MutatorContext, prefixed } from './mutator.js';

/** The method to call instead, or what becomes of the whole call. */
type Outcome = string | typeof DROP | typeof EMPTY | typeof NEGATE;
type Row = [method: string, outcome: Outcome];

const DROP = Symbol('the receiver alone');
const EMPTY = Symbol('the empty string');
const NEGATE = Symbol('the opposite answer');

const each = (outcome: Outcome, ...methods: string[]): Row[] => methods.map((method) => [method, outcome]);
const swap = (one: string, other: string): Row[] => [...each(other, one), ...each(one, other)];

const TABLE: [Level, Row[]][] = [
  [
    'standard',
    [
      ...each(DROP, 'charAt', 'filter', 'reverse', 'slice', 'sort', 'substr', 'substring', 'trim'),
      ...swap('endsWith', 'startsWith'),
      ...swap('every', 'some'),
      ...swap('min', 'max'),
      ...swap('toLowerCase', 'toUpperCase'),
      ...swap('toLocaleLowerCase', 'toLocaleUpperCase'),
      ...swap('trimEnd', 'trimStart'),
      ...swap('setDate', 'setTime'),
      ...each('setTime', 'setUTCDate'),
      ...['set', 'setUTC'].flatMap((set) => [
        ...swap(`${set}FullYear`, `${set}Month`),
        ...swap(`${set}Hours`, `${set}Minutes`),
        ...swap(`${set}Seconds`, `${set}Milliseconds`),
      ]),
    ],
  ],
  [
    'advanced',
    [
      ...each(DROP, 'at', 'toReversed', 'toSorted'),
      ...each(EMPTY, 'trim', 'substring'),
      ...each(NEGATE, 'includes'),
      ...swap('padStart', 'padEnd'),
      ...swap('indexOf', 'lastIndexOf'),
      ...swap('replace', 'replaceAll'),
      ...swap('find', 'findLast'),
      ...swap('findIndex', 'findLastIndex'),
      ...swap('floor', 'ceil'),
    ],
  ],
];

const OUTCOMES = new Map<string, { outcome: Outcome; level: Level }[]>();
for (const [level, rows] of TABLE) {
  for (const [method, outcome] of rows) OUTCOMES.set(method, [...(OUTCOMES.get(method) ?? []), { outcome, level }]);
}

function mutateCall(path: Path<t.CallExpression | t.OptionalCallExpression>, { text }: MutatorContext): Change[] {
  const { callee } = path.node;
  if (!isMember(callee) || callee.computed || callee.property.type !== 'Identifier') return [];
  const { object, property } = callee;
  const write = (outcome: Outcome): string => {
    if (outcome === EMPTY) return '""';
    if (outcome === NEGATE) return prefixed(path, `!${textOf(text, path)}`);
    if (outcome !== DROP)
      return text.slice(path.start, property.start!) + outcome + text.slice(property.end!, path.end);
    return isParenthesized(object) || object.type === 'NumericLiteral'
      ? `(${textOf(text, object)})`
      : textOf(text, object);
  };
  return (OUTCOMES.get(property.name) ?? [])
    .filter(({ outcome }) => outcome !== DROP || object.type !== 'Super')
    .map(({ outcome, level }) => ({ code: write(outcome), level }));
}

export const MethodExpression: BuiltInMutator = { CallExpression: mutateCall, OptionalCallExpression: mutateCall };
