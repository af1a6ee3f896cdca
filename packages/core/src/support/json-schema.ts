// The part of JSON Schema that flags, defaults and messages are derived from, and the means to walk it.
export interface Schema {
  type?: string | string[];
  description?: string;
  default?: unknown;
  enum?: readonly unknown[];
  properties?: Record<string, Schema>;
  additionalProperties?: boolean | Schema;
  items?: Schema;
  anyOf?: Schema[];
  oneOf?: Schema[];
  required?: string[];
  [keyword: string]: unknown;
}

export type Values = Record<string, unknown>;

export function isPlainObject(value: unknown): value is Values {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** One schema with the options of all. Local `$ref`s are written out, so that each option stands by itself. */
export function joinSchemas(schemas: readonly Schema[]): Schema {
  const properties: Record<string, Schema> = {};
  for (const schema of schemas) {
    for (const [name, option] of Object.entries(schema.properties ?? {})) {
      properties[name] ??= inline(option, schema, []) as Schema;
    }
  }
  return { type: 'object', properties, additionalProperties: false };
}

function inline(node: unknown, document: Schema, followed: string[]): unknown {
  if (Array.isArray(node)) return node.map((item) => inline(item, document, followed));
  if (!isPlainObject(node)) return node;
  const { $ref, ...rest } = node;
  if (typeof $ref !== 'string') {
    return Object.fromEntries(Object.entries(node).map(([key, value]) => [key, inline(value, document, followed)]));
  }
  // A reference that leads elsewhere, or round in a circle, allows anything.
  const isLocal = $ref.startsWith('#/') && !followed.includes($ref);
  const steps = $ref.split('/').slice(1);
  const target = isLocal && steps.reduce<Values | undefined>((at, key) => at?.[key] as Values | undefined, document);
  return inline({ ...target, ...rest }, document, [...followed, $ref]);
}

export function alternativesOf(schema: Schema): Schema[] {
  return (schema.anyOf ?? schema.oneOf)?.flatMap(alternativesOf) ?? [schema];
}

export function typeOf(value: unknown): string {
  return value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value;
}

/** Empty where anything goes. */
export function typesOf(schema: Schema): string[] {
  return [...new Set(alternativesOf(schema).flatMap((one) => one.type ?? one.enum?.map(typeOf) ?? []))];
}

/** Every option that is no mere section, by its dotted name. */
export function leavesOf(schema: Schema, prefix = ''): [name: string, schema: Schema][] {
  return Object.entries(schema.properties ?? {}).flatMap(([name, option]) =>
    option.properties ? leavesOf(option, `${prefix}${name}.`) : [[prefix + name, option] as [string, Schema]],
  );
}

export function withDefaults(values: Values, schema: Schema): Values {
  const filled = { ...values };
  for (const [name, option] of Object.entries(schema.properties ?? {})) {
    const value = filled[name] === undefined ? structuredClone(option.default) : filled[name];
    if (value !== undefined)
      filled[name] = option.properties && isPlainObject(value) ? withDefaults(value, option) : value;
  }
  return filled;
}

/** Sections are merged; lists and other values are replaced. What is `undefined` counts as not given. */
export function override(base: Values, changes: Values): Values {
  const merged = { ...base };
  for (const [name, value] of Object.entries(changes)) {
    if (value === undefined || name === '__proto__') continue;
    const old = merged[name];
    merged[name] = isPlainObject(value) && isPlainObject(old) ? override(old, value) : value;
  }
  return merged;
}
