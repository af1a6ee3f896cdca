// Checks options against their schema, and says in plain words what is wrong.
import { createRequire } from 'node:module';
import type * as JsonSchema from '@cfworker/json-schema';
import {
  alternativesOf,
  isPlainObject,
  leavesOf,
  typeOf,
  typesOf,
  type Schema,
  type Values,
} from '../support/json-schema.js';
import { didYouMean } from '../support/suggest.js';

export interface Problem {
  /** The top-level option that it lies in. */
  option: string;
  /** The way to it from there. */
  within?: Place;
  /** The name is unknown, as opposed to the value being wrong. */
  unknown: boolean;
  message: string;
}

// This validator interprets a schema. One that compiles it first costs more than all the rest of start-up.
const { Validator } = createRequire(import.meta.url)('@cfworker/json-schema') as typeof JsonSchema;

/** `otherNames` are options that exist but are not in use, and so go unchecked. */
export function findProblems(values: Values, schema: Schema, otherNames: readonly string[] = []): Problem[] {
  const properties = { ...Object.fromEntries(otherNames.map((name) => [name, {}])), ...schema.properties };
  return check(values, { ...schema, properties }, []);
}

type Place = (string | number)[];

function check(value: unknown, schema: Schema, place: Place): Problem[] {
  const fitting = alternativesOf(schema).filter((one) => typesOf(one).includes(typeOf(value)));
  const { properties, items, required = [], ...own } = fitting.length === 1 ? fitting[0]! : schema;
  if (properties && isPlainObject(value)) {
    const missing = required.filter((name) => value[name] === undefined);
    return [
      ...missing.map((name) => problem([...place, name], 'is missing.')),
      ...checkMembers(value, { ...own, properties }, place),
    ];
  }
  if (isPlainObject(items) && Array.isArray(value) && isValid(value, own)) {
    return value.flatMap((item, index) => check(item, items, [...place, index]));
  }
  if (isValid(value, schema)) return [];
  const choices = alternativesOf(schema).flatMap((one) => one.enum?.map(String) ?? []);
  const hint = typeof value === 'string' ? didYouMean(value, choices) : '';
  return [problem(place, `must be ${describe(schema)}, but is ${show(value, place)}.${hint}`)];
}

function checkMembers(values: Values, schema: Schema, place: Place): Problem[] {
  const { properties = {}, additionalProperties = true } = schema;
  return Object.entries(values).flatMap(([name, value]) => {
    if (value === undefined || isComment(name)) return [];
    const member = Object.hasOwn(properties, name) ? properties[name]! : additionalProperties;
    if (member === true) return [];
    if (member !== false) return check(value, member, [...place, name]);
    const hint = didYouMean(name, [...Object.keys(properties), ...leavesOf(schema).map(([leaf]) => leaf)]);
    const advice = name.includes('.') ? ' Write it as one object within another.' : hint;
    return [{ ...problem([...place, name], `is not a known option.${advice}`), unknown: true }];
  });
}

/** JSON has no comments, so people write them as properties. */
export function isComment(name: string): boolean {
  return /^(\$schema$|\$comment$|\/\/)|_comment$/.test(name);
}

function isValid(value: unknown, schema: Schema): boolean {
  return new Validator(asJson(schema) as JsonSchema.Schema, '7').validate(asJson(value)).valid;
}

/** Functions, class instances and cycles, which a JavaScript config may hold, count as empty objects. */
function asJson(value: unknown, parents: unknown[] = []): unknown {
  if (parents.includes(value)) return {};
  if (Array.isArray(value)) return value.map((item) => asJson(item, [...parents, value]));
  if (isPlainObject(value)) {
    const given = Object.entries(value).filter(([, member]) => member !== undefined);
    return Object.fromEntries(given.map(([name, member]) => [name, asJson(member, [...parents, value])]));
  }
  if (value == null || Number.isNaN(value)) return null;
  return ['string', 'number', 'boolean'].includes(typeof value) ? value : {};
}

function problem(place: Place, complaint: string): Problem {
  const name = place.map((step, index) => (typeof step === 'number' ? `[${step}]` : index ? `.${step}` : step));
  return {
    option: String(place[0]),
    within: place.slice(1),
    unknown: false,
    message: `"${name.join('')}" ${complaint}`,
  };
}

function show(value: unknown, place: Place): string {
  const type = typeOf(value);
  // These may hold a password or a key.
  if (type === 'string' && /url|key|token|secret|password|header|endpoint/i.test(place.join())) return 'another string';
  if (type === 'string') return JSON.stringify((value as string).slice(0, 80));
  return type === 'function' ? 'a function' : type === 'array' || type === 'object' ? NOUNS[type]! : String(value);
}

const NOUNS: Record<string, string> = {
  string: 'a string',
  number: 'a number',
  integer: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  object: 'an object',
  null: 'null',
};

/** What a schema allows, as words that follow "must be". */
function describe(schema: Schema): string {
  const phrases = alternativesOf(schema).flatMap(
    (one) =>
      one.enum?.map((value) => JSON.stringify(value)) ?? typesOf(one).map((type) => NOUNS[type] + limitsOf(one, type)),
  );
  return phrases.length > 1
    ? `${phrases.slice(0, -1).join(', ')} or ${phrases.at(-1)}`
    : (phrases[0] ?? 'what its schema allows');
}

function limitsOf(schema: Schema, type: string): string {
  const { minimum, maximum, exclusiveMinimum, pattern, examples, minLength, minItems, items } = schema;
  if (type === 'array') return minItems ? ` of at least ${minItems}` : items?.type === 'string' ? ' of strings' : '';
  if (type === 'string') {
    if (Array.isArray(examples)) return ` such as ${JSON.stringify(examples[0])}`;
    return pattern ? ` that matches ${pattern}` : minLength ? ' that is not empty' : '';
  }
  if (type !== 'number' && type !== 'integer') return '';
  if (exclusiveMinimum !== undefined) return ` above ${exclusiveMinimum}`;
  if (minimum === undefined) return maximum === undefined ? '' : ` of at most ${maximum}`;
  return maximum === undefined ? ` of at least ${minimum}` : ` from ${minimum} to ${maximum}`;
}
