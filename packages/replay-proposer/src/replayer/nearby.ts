// Values near a given one, and simpler ones.
import type { Random } from './random.js';
import { isReference, kindOf, partsOf, type Value } from './scenario.js';

/** What new values are made from. */
export interface Material {
  random: Random;
  /** Of the code near a mutant, and of the scenario at hand. */
  constants: (string | number)[];
  keys: string[];
  /** Of all the tests' calls. */
  seen: Value[];
  /** Whether arguments may change in type and number. */
  mayBeLoose: boolean;
}

const ODD_VALUES: Value[] = [
  null,
  { kind: 'undefined' },
  0,
  1,
  -1,
  '',
  'a',
  true,
  false,
  [],
  { kind: 'object', entries: [] },
];
const EDGE_NUMBERS: Value[] = [
  0,
  1,
  -1,
  0.5,
  2 ** 31,
  2 ** 53,
  -(2 ** 53),
  { kind: 'number', text: 'NaN' },
  { kind: 'number', text: 'Infinity' },
];
const CHARACTERS = [...'ax0 -._/\\"\'*%:\n'];

export function withParts(value: Value, parts: Value[]): Value {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return parts;
  if ('entries' in value) return { ...value, entries: value.entries.map(([key], at) => [key, parts[at]!]) };
  return { ...value, items: parts } as Value;
}

export function replacedAt<Item>(items: readonly Item[], index: number, ...others: Item[]): Item[] {
  return [...items.slice(0, index), ...others, ...items.slice(index + 1)];
}

/** Something for a place that had no value, or one of any type. */
export function anyValue(material: Material): Value {
  const { random, constants, keys, seen } = material;
  const choice = random.below(6);
  if (choice < 2 && keys.length > 0)
    return {
      kind: 'object',
      entries: [[random.pick(keys), random.oneIn(2) ? true : anyValue({ ...material, keys: [] })]],
    };
  return random.pick(
    choice === 2 && constants.length > 0 ? constants : choice === 3 && seen.length > 0 ? seen : ODD_VALUES,
  );
}

/** It is of the same type. */
export function near(value: Value, material: Material): Value {
  const { random, seen } = material;
  const alike = random.oneIn(6) ? seen.filter((other) => kindOf(other) === kindOf(value)) : [];
  if (alike.length > 0) return random.pick(alike);
  if (typeof value === 'boolean') return !value;
  if (typeof value === 'number') return nearNumber(value, material);
  if (typeof value === 'string') return nearText(value, material);
  if (value === null || isReference(value)) return value;
  const parts = partsOf(value);
  const at = random.below(parts.length);
  if (parts.length > 0 && !random.oneIn(3)) return withParts(value, replacedAt(parts, at, near(parts[at]!, material)));
  if (Array.isArray(value)) return nearList(value, material);
  if ('items' in value) return { ...value, items: nearList(value.items, material) };
  if (value.kind === 'bigint')
    return {
      ...value,
      text: String(random.oneIn(4) ? -BigInt(value.text) : BigInt(value.text) + BigInt(random.pick([-1, 1]))),
    };
  if (value.kind === 'date')
    return { ...value, text: new Date(Date.parse(value.text) + random.pick([-1, 1, -864e5, 864e5])).toISOString() };
  if (!('entries' in value)) return value;
  if (material.keys.length === 0 || random.oneIn(3)) return { ...value, entries: replacedAt(value.entries, at) };
  const key = random.pick(material.keys);
  const added = random.oneIn(3) ? true : anyValue({ ...material, keys: [] });
  return { ...value, entries: [...value.entries.filter(([other]) => other !== key), [key, added]] };
}

function nearNumber(value: number, { random, constants }: Material): Value {
  const numbers = constants.filter((constant) => typeof constant === 'number');
  const choice = random.below(8);
  if (choice < 3 && numbers.length > 0) return random.pick(numbers) + random.pick([0, 0, -1, 1]);
  if (choice === 3) return random.pick(EDGE_NUMBERS);
  return value + random.pick([-1, 1, -1, 1, -2, 2, value, -2 * value, 10]);
}

function nearList(items: Value[], material: Material): Value[] {
  const { random } = material;
  if (items.length === 0) return [anyValue(material)];
  const at = random.below(items.length);
  const item = items[at]!;
  return random.pick([
    () => replacedAt(items, at),
    () => replacedAt(items, at, item, item),
    () => replacedAt(items, at, item, near(item, material)),
    () => [...items].reverse(),
    () => [item],
    () => [],
  ])();
}

function nearText(text: string, { random, constants, seen }: Material): string {
  const tokensOf = (whole: string): string[] => whole.match(random.oneIn(2) ? /\s+|\S+/g : /\w+|[^\w]/gu) ?? [''];
  const texts = (random.oneIn(3) ? seen : constants).filter((other) => typeof other === 'string');
  const other = texts.length > 0 && !random.oneIn(5) ? random.pick(texts) : random.pick(CHARACTERS);
  const word = random.oneIn(2) ? other : random.pick(tokensOf(other));
  const tokens = tokensOf(text);
  const at = random.below(tokens.length);
  const token = tokens[at]!;
  const cut = random.below(text.length + 1);
  return random.pick([
    () => replacedAt(tokens, at).join(''),
    () => replacedAt(tokens, at, word).join(''),
    () => replacedAt(tokens, at, word).join(''),
    () => replacedAt(tokens, at, token, word).join(''),
    () => replacedAt(tokens, at, token, text.includes(' ') ? ' ' : '', token).join(''),
    () => replacedAt(tokens, at, token === token.toUpperCase() ? token.toLowerCase() : token.toUpperCase()).join(''),
    () => `${text} ${random.oneIn(2) ? word : token}`,
    () => text + word,
    () => word + text,
    () => text.slice(0, cut) + word + text.slice(cut),
    () => text.slice(0, cut),
    () => (random.oneIn(3) ? '' : word),
  ])();
}

/** Each is the value with one part less. */
export function simpler(value: Value): Value[] {
  const parts = partsOf(value);
  const shorter = parts.flatMap((_, at): Value[] => {
    if (Array.isArray(value)) return parts.length > 2 || typeof parts[at] === 'object' ? [replacedAt(parts, at)] : [];
    const whole = value as Extract<Value, { kind: 'object' | 'instance' | 'set' | 'map' }>;
    return [
      'entries' in whole
        ? { ...whole, entries: replacedAt(whole.entries, at) }
        : withParts(whole, replacedAt(parts, at)),
    ];
  });
  const inner = parts.flatMap((part, at) =>
    (kindOf(value) === 'map' ? [] : simpler(part)).map((one) => withParts(value, replacedAt(parts, at, one))),
  );
  return [...shorter, ...inner];
}
