// From the outcomes with and without a mutant, to an assertion that tells them apart.
import {
  type Expectation,
  type Finding,
  kindOf,
  type Outcome,
  type Scenario,
  type Value,
  valuesIn,
} from './scenario.js';

/** A larger result is asserted on in part. */
const LONGEST_VALUE = 260;
const LONGEST_MESSAGE = 300;
const LONGEST_PATH = 6;
const MISSING: Value = { kind: 'undefined' };

/** The scenario is cut after the first step that shows a difference. */
export function findingOf(
  mutantId: string,
  scenario: Scenario,
  original: Outcome[],
  mutated: Outcome[],
): Finding | undefined {
  for (const [index, outcome] of original.entries()) {
    const expectation = mutated[index] && expectationOf(outcome, mutated[index]);
    if (!expectation) continue;
    const awaited = scenario.filter((_, at) => original[at]?.isAwaited).map(({ id }) => id);
    return { mutantId, scenario: scenario.slice(0, index + 1), awaited, expectation };
  }
  return undefined;
}

function expectationOf(original: Outcome, mutated: Outcome): Expectation | undefined {
  const { kind, value } = original;
  if (kind === 'unusable' || mutated.kind === 'unusable') return undefined;
  if (kind === 'thrown') {
    if (typeof value !== 'string' || value.length > LONGEST_MESSAGE) return undefined;
    const other = mutated.kind === 'thrown' ? String(mutated.value) : undefined;
    return other === value
      ? undefined
      : { kind: 'throws', message: value, isExact: !value || !!other?.includes(value) };
  }
  if (mutated.kind === 'returned') return differenceOf(value, mutated.value, []);
  return isWritable(value) && kindOf(value) !== 'undefined'
    ? { kind: 'equals', path: [], value }
    : { kind: 'completes' };
}

function differenceOf(original: Value, mutated: Value, path: string[]): Expectation | undefined {
  if (isSame(original, mutated)) return undefined;
  if (isWritable(original)) return { kind: 'equals', path, value: original };
  if (path.length >= LONGEST_PATH) return undefined;
  const [before, after] = [membersOf(original), membersOf(mutated)];
  for (const key of before.size > 0 ? new Set([...before.keys(), ...after.keys()]) : []) {
    const found = differenceOf(
      before.has(key) ? before.get(key)! : MISSING,
      after.has(key) ? after.get(key)! : MISSING,
      [...path, key],
    );
    if (found) return found;
  }
  return undefined;
}

function membersOf(value: Value): Map<string, Value> {
  if (Array.isArray(value))
    return new Map([['length', value.length], ...value.map((item, at): [string, Value] => [String(at), item])]);
  return new Map(typeof value === 'object' && value !== null && 'entries' in value ? value.entries : []);
}

/** As the most lenient matcher sees it: the order of keys and those that are undefined do not count. */
function isSame(one: Value, other: Value): boolean {
  if (one === other || kindOf(one) === 'opaque' || kindOf(other) === 'opaque') return true;
  if (typeof one !== 'object' || kindOf(one) !== kindOf(other)) return false;
  if (Array.isArray(one))
    return one.length === (other as Value[]).length && one.every((item, at) => isSame(item, (other as Value[])[at]!));
  if (!('entries' in one!)) return JSON.stringify(one) === JSON.stringify(other);
  const [before, after] = [membersOf(one), membersOf(other)];
  const at = (members: Map<string, Value>, key: string): Value => (members.has(key) ? members.get(key)! : MISSING);
  return [...before.keys(), ...after.keys()].every((key) => isSame(at(before, key), at(after, key)));
}

function isWritable(value: Value): boolean {
  const isLiteral = (part: Value): boolean => kindOf(part) !== 'opaque' && kindOf(part) !== 'instance';
  if (!isLiteral(value) || !valuesIn([value]).every(isLiteral)) return false;
  return JSON.stringify(value).replaceAll('{"kind":"object","entries":', '').length <= LONGEST_VALUE;
}
