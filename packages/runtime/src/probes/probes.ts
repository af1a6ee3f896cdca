// Learns, in a run with no mutant, in which tests each mutant would give another value than the original does.
import type { ProbeProgram, ProbeResult, ProbeTerm } from '@faultline/api';
import { type Evaluate, evaluatesRight, evaluatorOf, isObject, isValue, member, UNKNOWN } from './evaluate.js';
import { type Sample, sampleOf, Samples, writerFor } from './samples.js';

/** Probing is some twenty times slower than the code itself. Beyond this, a mutant is taken to differ. */
const MOST_EVALUATIONS = { ofOne: 50_000, ofAll: 1_000_000 };
const LONGEST_COMPARED = 1000;

const { parse } = JSON;
const { is } = Object;
const { imul } = Math;
const { isArray } = Array;
const bits = new Float64Array(1);
const halves = new Int32Array(bits.buffer);

interface ProbedMutant {
  evaluate: Evaluate;
  testIds: string[];
  /** The last stretch in which it has differed. */
  stretch: number;
  difference?: { testId: string; original: Sample; mutant: Sample };
}

interface Probe {
  id: number;
  program: ProbeProgram;
  original: Evaluate;
  operands: { evaluate: Evaluate; samples: Samples }[];
  mutants: ProbedMutant[];
  count: number;
  evaluations: number;
  digest: number;
  /** The last stretch in which all of its mutants have differed. */
  doneIn: number;
}

export class Probes {
  // Arrays and plain loops only: this runs beside tests that may have replaced any method.
  readonly #probes: (Probe | undefined)[] = [];
  #testId = '';
  /** Counts the tests, and the stretches between them. */
  #stretch = 0;
  #evaluations = 0;

  /** Says which test runs from here on. An empty id is for none. */
  enter(testId: string): void {
    this.#testId = testId;
    this.#stretch++;
  }

  /** Instrumented code asks this each time that it passes a probe. */
  wants(id: number): boolean {
    const probe = this.#probes[id];
    if (!probe) return true;
    probe.count++;
    return probe.doneIn !== this.#stretch;
  }

  see(seen: unknown, given: readonly unknown[]): void {
    const probe = (this.#probes[given[0] as number] ??= probeOf(given[0] as number, parse(given[1] as string)));
    const isSpent = ++probe.evaluations > MOST_EVALUATIONS.ofOne || ++this.#evaluations > MOST_EVALUATIONS.ofAll;
    const original = isSpent ? UNKNOWN : probe.original(seen, given);
    if (!isSpent) noteOperands(probe, seen, given);
    let isDone = true;
    for (let at = 0; at < probe.mutants.length; at++) {
      const one = probe.mutants[at]!;
      if (one.stretch === this.#stretch) continue;
      const mutant = isValue(original) ? one.evaluate(seen, given) : UNKNOWN;
      const isSame = compare(probe.program, original, mutant);
      if (isSame) {
        isDone = false;
        continue;
      }
      one.stretch = this.#stretch;
      one.testIds[one.testIds.length] = this.#testId;
      if (isSame === false && !one.difference?.testId)
        one.difference = { testId: this.#testId, original: sampleOf(original), mutant: sampleOf(mutant) };
    }
    if (isDone) probe.doneIn = this.#stretch;
  }

  results(environments: readonly NodeJS.ProcessEnv[]): ProbeResult[] {
    const write = writerFor(environments);
    return (Object.values(this.#probes) as Probe[]).map(
      ({ id, program: { site }, count, digest, operands, mutants }) => ({
        ...{ id, site, count, digest },
        operands: operands.map(({ samples }) => ({
          values: [...new Set(samples.values.map(write))],
          more: samples.hasMore,
        })),
        mutants: mutants.map(({ testIds, difference }) => {
          if (!difference) return { testIds };
          const [original, mutant] = [write(difference.original), write(difference.mutant)];
          return {
            testIds,
            difference: { testId: difference.testId, ...(original !== mutant && { original, mutant }) },
          };
        }),
      }),
    );
  }
}

function probeOf(id: number, program: ProbeProgram): Probe {
  const { original, mutants, hasOperands } = program;
  const operands = hasOperands ? (original.slice(1) as ProbeTerm[]) : [original];
  return {
    ...{ id, program, count: 1, evaluations: 0, digest: 0, doneIn: -1 },
    original: evaluatorOf(original),
    operands: operands.map((term) => ({ evaluate: evaluatorOf(term), samples: new Samples() })),
    mutants: mutants.map((term) => ({ evaluate: evaluatorOf(term), testIds: [], stretch: -1 })),
  };
}

function noteOperands(probe: Probe, seen: unknown, given: readonly unknown[]): void {
  for (let at = 0; at < probe.operands.length; at++) {
    const { evaluate, samples } = probe.operands[at]!;
    const value = evaluate(seen, given);
    if (isValue(value)) samples.add(value);
    probe.digest = (imul(probe.digest, 31) + hashOf(value)) | 0;
    if (!evaluatesRight(probe.program.original[0], value)) return;
  }
}

function hashOf(value: unknown): number {
  if (typeof value === 'number' || typeof value === 'bigint') {
    bits[0] = Number(value);
    return halves[0]! ^ halves[1]!;
  }
  if (typeof value !== 'string') return value ? 1 : 2;
  let hash = value.length;
  for (let at = 0; at < value.length; at += 1 + (value.length >> 5)) hash = (imul(hash, 31) + value.charCodeAt(at)) | 0;
  return hash;
}

/** Whether the two are the same, if that is known. */
function compare(
  { isCondition, original: [kind], mutants }: ProbeProgram,
  original: unknown,
  mutant: unknown,
): boolean | undefined {
  if (!isValue(original) || mutant === UNKNOWN) return undefined;
  if (!isValue(mutant)) return false;
  if (isCondition) return !original === !mutant;
  if (kind !== 'seen' || mutants[0]![0] === 'present' || !isObject(original) || !isObject(mutant))
    return is(original, mutant);
  // What a method has returned beside its receiver. One that returns the receiver may have changed it.
  return original === mutant ? undefined : haveSameItems(original, mutant);
}

function haveSameItems(one: object, other: object): boolean | undefined {
  const [length, otherLength] = [member(one, 'length'), member(other, 'length')];
  if (typeof length !== 'number' || typeof otherLength !== 'number' || !isArray(one) || !isArray(other))
    return undefined;
  if (length !== otherLength) return false;
  if (length > LONGEST_COMPARED) return undefined;
  for (let at = 0; at < length; at++) {
    const item = member(one, at);
    if (!isValue(item) || !is(item, member(other, at))) return undefined;
  }
  return true;
}
