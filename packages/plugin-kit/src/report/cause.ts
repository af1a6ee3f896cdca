// Why a mutant survived, in English. It says no more than the cause holds.
import type { SeenValues, SurvivalCause } from '@faultline/api';
import { plainLine } from './text.js';
import type { ReportedMutant, ReportedTest } from './walk.js';

/** How a format writes users' text, which comes as one plain line. */
export interface Markup {
  code(text: string): string;
  value(text: string): string;
  testName(text: string): string;
}

const PLAIN: Markup = { code: (text) => `\`${text}\``, value: (text) => text, testName: (text) => `"${text}"` };
const LONGEST_VALUE = 80;
const LONGEST_NAME = 120;

type Survivor = Pick<ReportedMutant, 'status' | 'cause' | 'source' | 'location' | 'replacement'>;

/** One line. It is empty for a detected mutant, and for a survivor in a report that gives no causes. */
export function causeSentence(
  mutant: Survivor,
  tests: ReadonlyMap<string, Pick<ReportedTest, 'name'>>,
  markup: Markup = PLAIN,
): string {
  const { status, cause } = mutant;
  if (status === 'NoCoverage') return 'No test runs this code.';
  if (status !== 'Survived' || !isCause(cause) || cause.kind === 'unreached') return '';
  if (cause.kind === 'input') {
    const seen = cause.seen
      .filter(({ values }) => values.length > 0)
      .map((one) => seenText(one, boundOf(one.expression, cause.seen, mutant), markup));
    return `Needs a new input: the mutant never gave another value.${seen.length ? ` ${seen.join('; ')}.` : ''}`;
  }
  const name = tests.get(cause.testId ?? '')?.name;
  const test = name && markup.testName(plainLine(name, LONGEST_NAME));
  if (cause.original === undefined || cause.mutant === undefined)
    return `Tests run the changed code, and no assertion notices.${test ? ` Start with ${test}.` : ''}`;
  const [before, after] = [cause.original, cause.mutant].map((text) => markup.value(plainLine(text, LONGEST_VALUE)));
  return `Needs an assertion${test ? ` in ${test}` : ''}: the original gave ${before}, the mutant ${after}.`;
}

/** The kind of `causeSentence`, in a few words. */
export function causeLabel({ status, cause }: Survivor): string {
  if (status === 'NoCoverage') return 'no test runs it';
  if (status !== 'Survived' || !isCause(cause) || cause.kind === 'unreached') return '';
  if (cause.kind === 'input') return 'needs an input';
  return cause.mutant === undefined ? 'no assertion notices' : 'needs an assertion';
}

/** For what was read from a file, or came from another machine. */
export function isCause(value: unknown): value is SurvivalCause {
  const { kind, seen, testId = '', original = '', mutant = '' } = (value ?? {}) as Record<string, unknown>;
  const isTexts = (list: unknown): boolean => Array.isArray(list) && list.every((item) => typeof item === 'string');
  if (kind === 'input')
    return Array.isArray(seen) && seen.every((one?: SeenValues) => isTexts([one?.expression]) && isTexts(one?.values));
  return kind === 'unreached' || (kind === 'assertion' && isTexts([testId, original, mutant]));
}

function seenText(
  { expression, values, more }: SeenValues,
  bound: string | undefined,
  { code, value }: Markup,
): string {
  const isNumbers = values.every((text) => Number.isFinite(Number(text)));
  const ordered = isNumbers ? values.toSorted((one, other) => Number(one) - Number(other)) : values;
  const items = [...ordered.map((text) => value(plainLine(text, LONGEST_VALUE))), ...(more ? ['others'] : [])];
  const list = items.length > 1 ? `${items.slice(0, -1).join(', ')} and ${items.at(-1)}` : `always ${items[0]}`;
  return `${code(plainLine(expression, LONGEST_VALUE))} was ${list}${bound ? `, never ${value(bound)}` : ''}`;
}

/** `a < 5` and `a <= 5` differ just where `a` is 5, so it never was. The bound may be a constant's one value. */
function boundOf(
  expression: string,
  seen: SeenValues[],
  { source, location, replacement = '' }: Survivor,
): string | undefined {
  const [before, after] = [source.slice(location), replacement].map((text) =>
    text.startsWith(expression) ? /^\s*([<>])(=?)\s*([^]+)$/.exec(text.slice(expression.length)) : null,
  );
  if (!before || !after || before[1] !== after[1] || before[2] === after[2] || before[3] !== after[3]) return undefined;
  const other = seen.find((one) => one.expression === before[3]);
  if (other) return other.values.length === 1 && !other.more ? plainLine(other.values[0]!, LONGEST_VALUE) : undefined;
  return /^-?\d[\w.]*$/.test(before[3]!) ? before[3] : undefined;
}
