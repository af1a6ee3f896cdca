// Calls as plain JSON, and what the proposer and its replayer say to each other.

/** Something that a test has at hand: a root, by its index, or the result of a step, by its id; then a property of that. */
export interface Reference {
  kind: 'root' | 'step';
  from: number;
  path: string[];
}

export type Value =
  | string
  | number
  | boolean
  | null
  | Value[]
  | { kind: 'undefined' | 'function' | 'opaque' }
  | { kind: 'number' | 'bigint' | 'date'; text: string }
  | { kind: 'regexp'; text: string; flags: string }
  | { kind: 'set' | 'map'; items: Value[] }
  /** An `instance` is any object that no literal gives. It occurs only in results, as `opaque` does. */
  | { kind: 'object' | 'instance'; entries: [string, Value][] }
  | Reference;

export interface Step {
  id: number;
  /** The object before the last name of its path is the receiver. */
  callee: Reference;
  args: Value[];
  isNew?: boolean;
  /** The arguments may not be of the types that the callee declares. */
  isLoose?: boolean;
}

/** Calls to make in order, up to the first that throws. */
export type Scenario = Step[];

export interface Outcome {
  /** `thrown` has the error's message as its value. `unusable` is what no test should pin. */
  kind: 'returned' | 'thrown' | 'unusable';
  value: Value;
  isAwaited?: boolean;
}

/** What holds for the last step with no mutant, and not with it. */
export type Expectation =
  | { kind: 'equals'; path: string[]; value: Value }
  | { kind: 'throws'; message: string; isExact: boolean }
  | { kind: 'completes' };

export interface Finding {
  mutantId: string;
  scenario: Scenario;
  /** The ids of the steps that give promises. */
  awaited: number[];
  expectation: Expectation;
}

export interface Target {
  id: string;
  site: number;
  choice: number;
  /** It must be there while the modules load, so that switching it on later may show nothing. */
  needsOwnRun: boolean;
  /** The constants near it, and the names of the properties that the code there reads. */
  constants: (string | number)[];
  keys: string[];
  /** For a regular expression: the original, and texts on which it and the mutant disagree. */
  pattern?: { source: string; flags: string; texts: string[] };
}

/** A scenario with what it gave, kept for mutants that need the modules loaded again. */
export interface Sample {
  scenario: Scenario;
  outcomes: Outcome[];
  /** The mutant that it was made for. */
  madeFor?: string;
}

export type Job =
  | { kind: 'record' }
  | {
      kind: 'search';
      seeds: Scenario[];
      targets: Target[];
      tries: number;
      timeMs: number;
      seed: number;
      wantsSamples: boolean;
    }
  | { kind: 'compare'; mutantId: string; timeMs: number };

/** A test file's files in the shared folder. All but the job have a line of JSON for each item. */
export type Channel = 'job' | 'steps' | 'samples' | 'findings';

export const isReference = (value: Value): value is Reference => kindOf(value) === 'root' || kindOf(value) === 'step';

export function kindOf(value: Value): string {
  if (value === null) return 'null';
  if (Array.isArray(value)) return 'array';
  return typeof value === 'object' ? value.kind : typeof value;
}

export function partsOf(value: Value): Value[] {
  if (typeof value !== 'object' || value === null) return [];
  if (Array.isArray(value)) return value;
  return 'items' in value ? value.items : 'entries' in value ? value.entries.map(([, part]) => part) : [];
}

/** These values and all within them. */
export function valuesIn(values: readonly Value[]): Value[] {
  return values.flatMap((value) => [value, ...valuesIn(partsOf(value))]);
}

/** The ids of the steps whose results a step uses, once for each use. */
export function inputsOf({ callee, args }: Step): number[] {
  return valuesIn([callee, ...args]).flatMap((value) =>
    isReference(value) && value.kind === 'step' ? value.from : [],
  );
}

/** Also without the steps that need its result. */
export function withoutStep(scenario: Scenario, id: number): Scenario {
  const gone = new Set([id]);
  for (const step of scenario) if (inputsOf(step).some((input) => gone.has(input))) gone.add(step.id);
  return scenario.filter((step) => !gone.has(step.id));
}

export const sizeOf = (scenario: Scenario): number => JSON.stringify(scenario).length;
