// Keeps a few of the values that probes meet, and writes them as short texts that give no secret away.
import { types } from 'node:util';
import { isSecretName } from '../secret-names.js';
import { isObject, member, THROWS } from './evaluate.js';

const MOST_VALUES = 5;
const LONGEST_TEXT = 40;
const HIDDEN = '(hidden)';
/** A secret is hidden in part too, and however short it is. Any other variable is hidden whole. */
const SHORTEST = { secret: 3, part: 6, other: 8 };

/** An object is not kept, since it may change, and its members are nobody's business. */
export type Sample = string | number | bigint | boolean | null | undefined | { kind: string };

export function sampleOf(value: unknown): Sample {
  if (value === THROWS) return { kind: 'an error' };
  if (typeof value === 'symbol' || typeof value === 'function') return { kind: `a ${typeof value}` };
  if (!isObject(value)) return value as Sample;
  const isArray = !types.isProxy(value) && Array.isArray(value);
  return { kind: isArray ? `an array of ${member(value, 'length') as number}` : 'an object' };
}

export class Samples {
  readonly values: Sample[] = [];
  hasMore = false;

  add(value: unknown): void {
    if (this.hasMore) return;
    const [sample, { values }] = [sampleOf(value), this];
    for (let at = 0; at < values.length; at++) {
      const known = values[at];
      if (
        isObject(known) && isObject(sample)
          ? known.kind === sample.kind
          : known === sample || (known !== known && sample !== sample)
      )
        return;
    }
    if (values.length < MOST_VALUES) values[values.length] = sample;
    else this.hasMore = true;
  }
}

/** Gives the function that writes samples. `environments` are the variables as the tests have seen them. */
export function writerFor(environments: readonly NodeJS.ProcessEnv[]): (sample: Sample) => string {
  const variables = environments.flatMap((one) =>
    Object.entries(one).map(([name, value]) => ({ name, value: String(value) })),
  );
  const secrets = variables.flatMap(({ name, value }) =>
    isSecretName(name) && value.length >= SHORTEST.secret ? value : [],
  );
  const wholes = [...secrets, ...variables.flatMap(({ value }) => (value.length >= SHORTEST.other ? value : []))];
  const folded = (texts: string[]): string[] => [...new Set(texts.map((text) => text.toLowerCase()))];
  const [hiddenWhole, hiddenInPart] = [folded(wholes), folded(secrets)];
  const isHidden = (text: string): boolean =>
    hiddenWhole.some((value) => text.includes(value)) ||
    (text.length >= SHORTEST.part && hiddenInPart.some((value) => value.includes(text)));

  return (sample) => {
    if (isObject(sample)) return sample.kind;
    if (typeof sample === 'boolean' || sample === undefined || sample === null) return String(sample);
    if (isHidden(String(sample).toLowerCase())) return HIDDEN;
    if (typeof sample !== 'string')
      return Object.is(sample, -0) ? '-0' : shortened(String(sample)) + (typeof sample === 'bigint' ? 'n' : '');
    return JSON.stringify(shortened(sample));
  };
}

function shortened(text: string): string {
  return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT - 1)}…` : text;
}
