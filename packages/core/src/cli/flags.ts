// Reads command-line words as options. A schema says which flags there are and what each takes.
import { optionsError } from '@faultline/plugin-kit';
import { isPlainObject, leavesOf, override, typesOf, type Schema, type Values } from '../support/json-schema.js';
import { didYouMean, spellingKey } from '../support/suggest.js';

export const SHORT_FLAGS: Record<string, string> = {
  m: 'mutate',
  t: 'testFiles',
  b: 'buildCommand',
  c: 'concurrency',
  f: 'files',
  y: 'yes',
};

export interface Parsed {
  values: Values;
  operands: string[];
  /** Flags that the schema lacks, without their dashes. */
  unknown: string[];
}

interface Flag {
  path: string[];
  schema: Schema;
}

export function parseFlags(args: readonly string[], schema: Schema): Parsed {
  const parsed: Parsed = { values: {}, operands: [], unknown: [] };
  const words = [...args];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (word === '--') parsed.operands.push(...words.splice(0));
    else if (/^-./.test(word)) readFlag(word, words, schema, parsed);
    else parsed.operands.push(word);
  }
  return parsed;
}

function readFlag(word: string, rest: string[], schema: Schema, parsed: Parsed): void {
  const long = /^--([^=]*)(?:=(.*))?$/s.exec(word);
  const short = long ? undefined : SHORT_FLAGS[word[1]!];
  const name = long?.[1] ?? short ?? word.slice(1);
  let text = long ? long[2] : word.slice(2).replace(/^=/, '') || undefined;

  const negated = findFlag(/^no-(.+)/.exec(name)?.[1] ?? '', schema);
  let flag = long || short ? findFlag(name, schema) : undefined;
  if (!flag && negated && typesOf(negated.schema).includes('boolean')) [flag, text] = [negated, 'false'];
  if (!flag) {
    parsed.unknown.push(name);
    return;
  }
  text ??= takeValue(word, flag, rest);
  let value = coerce(text, flag);
  const earlier = flag.path.reduce<unknown>((at, key) => (isPlainObject(at) ? at[key] : undefined), parsed.values);
  if (Array.isArray(earlier) && Array.isArray(value)) value = [...earlier, ...value];
  parsed.values = override(parsed.values, flag.path.reduceRight((inner, key) => ({ [key]: inner }), value) as Values);
}

function findFlag(name: string, root: Schema): Flag | undefined {
  const flag: Flag = { path: [], schema: root };
  for (const step of name.split('.')) {
    const { properties, additionalProperties, type } = flag.schema;
    const known = Object.keys(properties ?? {}).find((key) => spellingKey(key) === spellingKey(step));
    // An object of free form, such as `jest.config`, takes any member.
    const isFree = !properties && [type].flat().includes('object') && additionalProperties !== false;
    if (known === undefined && !isFree) return undefined;
    flag.path.push(known ?? step);
    flag.schema = known ? properties![known]! : isPlainObject(additionalProperties) ? additionalProperties : {};
  }
  return flag;
}

const takesNodeArgs = ({ path }: Flag): boolean => /nodeArgs$/i.test(path.at(-1)!);

function takeValue(word: string, flag: Flag, rest: string[]): string {
  const types = typesOf(flag.schema);
  const next = rest[0];
  const isValue = next !== undefined && (takesNodeArgs(flag) || !/^--?[a-z]/i.test(next));
  if (types.includes('boolean')) {
    // A plain switch leaves the next word alone, which may be the config file.
    const { enum: choices = types.length === 1 ? [true, false] : undefined } = flag.schema;
    return isValue && (choices?.map(String).includes(next) ?? true) ? rest.shift()! : 'true';
  }
  if (isValue) return rest.shift()!;
  if (!types.length) return 'true';
  throw optionsError(`${word} needs a value. If that starts with a dash, write ${word}=VALUE.`);
}

/** Text that fits no type stays text, for validation to refuse. */
function coerce(text: string, flag: Flag): unknown {
  const types = typesOf(flag.schema);
  const allows = (...wanted: string[]): boolean => !types.length || wanted.some((type) => types.includes(type));
  if (allows('boolean') && /^(true|false)$/.test(text)) return text === 'true';
  if (allows('null') && text === 'null') return null;
  if (allows('number', 'integer') && /^-?(\d+\.?\d*|\.\d+)(e\d+)?$/.test(text)) return Number(text);
  if ((allows('object') && text.startsWith('{')) || (allows('array') && /^(\[|\{\s*")/.test(text))) {
    try {
      const value: unknown = JSON.parse(text);
      return types.includes('array') && !Array.isArray(value) ? [value] : value;
    } catch {
      // A glob may start with a bracket too.
    }
  }
  if (!types.includes('array')) return text;
  const items = takesNodeArgs(flag) ? text.split(/\s+|,(?=-)/).filter(Boolean) : splitList(text);
  return items.map((item) => coerce(item, { path: [''], schema: flag.schema.items ?? { type: 'string' } }));
}

/** Splits at commas, but not at those within a glob's braces. */
function splitList(text: string): string[] {
  const items = [''];
  let depth = 0;
  for (const character of text) {
    if (character === '{') depth++;
    if (character === '}' && depth) depth--;
    if (character === ',' && !depth) items.push('');
    else items[items.length - 1] += character;
  }
  return items.map((item) => item.trim()).filter(Boolean);
}

export function unknownFlag(name: string, schema: Schema, command: string): Error {
  const hint = didYouMean(
    name,
    leavesOf(schema).map(([leaf]) => leaf),
    (found) => `--${found}`,
  );
  return optionsError(
    `There is no flag ${name.length > 1 ? '--' : '-'}${name}.${hint}\nRun "faultline ${command} --help" for the flags.`,
  );
}
