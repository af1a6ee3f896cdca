// Notes the calls that a test file makes on what it has imported, and on what those calls have given.
import { type Reference, type Step, valuesIn, kindOf } from './scenario.js';
import { argumentOf, isData, isObjectLike } from './values.js';

const MOST_STEPS = 20_000;
/** A test that fills one object in a loop must leave room for the others. */
const MOST_CALLS_ON_ONE = 200;
/** How far to look for an object among the properties of the roots, and of the latest results. */
const SEARCH = { results: 12, depth: 4, objects: 3000 };

type Callable = (...args: unknown[]) => unknown;

export class Recorder {
  /** Gives each root as it is now. It may throw for one that has no value yet. */
  readonly roots: (() => unknown)[] = [];
  private readonly made = new WeakMap<object, Reference>();
  private readonly found = new WeakMap<object, Reference>();
  private readonly callsOn = new Map<number, number>();
  private latest: object[] = [];
  private count = 0;
  private depth = 0;

  /** With no `write`, it only passes calls on. */
  constructor(private readonly write?: (step: Step) => void) {}

  /** For a root that the file makes on its way: a module that it loads, or a function that needs nothing round it. */
  root<Root>(index: number, value: Root): Root {
    this.roots[index] = () => value;
    if (isObjectLike(value)) this.found.set(value, { kind: 'root', from: index, path: [] });
    return value;
  }

  /** Stands in for `callee` in one call. */
  fn(callee: unknown): unknown {
    const reference = this.isOn && typeof callee === 'function' && this.locate(callee);
    if (!reference) return callee;
    return new Proxy(callee as Callable, {
      apply: (target, self, args) => this.note(reference, args, false, () => Reflect.apply(target, self, args)),
      construct: (target, args) => this.note(reference, args, true, () => Reflect.construct(target, args)) as object,
    });
  }

  /** Stands in for `receiver[key]` in one call. */
  method(receiver: Record<string, Callable>, key: string): Callable {
    const callee = receiver[key]!;
    const owner = this.isOn && isObjectLike(receiver) && (this.made.get(receiver) ?? this.locate(receiver));
    return (...args) => {
      const call = (): unknown => Reflect.apply(callee, receiver, args);
      return owner ? this.note({ ...owner, path: [...owner.path, String(key)] }, args, false, call) : call();
    };
  }

  private get isOn(): boolean {
    return this.write !== undefined && this.depth === 0 && this.count < MOST_STEPS;
  }

  private note(callee: Reference, given: unknown[], isNew: boolean, call: () => unknown): unknown {
    const step = this.stepOf(callee, given, isNew);
    if (step) this.write!(step);
    this.depth++;
    try {
      const result = call();
      if (!step || !isObjectLike(result)) return result;
      if (!(result instanceof Promise)) return this.remember(step, result);
      return result.then((value: unknown) => (isObjectLike(value) ? this.remember(step, value) : value));
    } finally {
      this.depth--;
    }
  }

  private stepOf(callee: Reference, given: unknown[], isNew: boolean): Step | undefined {
    const find = (value: object): Reference | undefined => (isData(value) ? this.made.get(value) : this.locate(value));
    if (callee.kind === 'step') {
      const calls = this.callsOn.get(callee.from) ?? 0;
      if (calls >= MOST_CALLS_ON_ONE) return undefined;
      this.callsOn.set(callee.from, calls + 1);
    }
    try {
      const args = given.map((value) => argumentOf(value, find));
      if (valuesIn(args).some((value) => kindOf(value) === 'opaque')) return undefined;
      return { id: this.count++, callee, args, isNew: isNew || undefined };
    } catch {
      // A getter of an argument has thrown.
      return undefined;
    }
  }

  private remember({ id }: Step, result: object): object {
    if (!this.made.has(result)) this.made.set(result, { kind: 'step', from: id, path: [] });
    this.latest = [result, ...this.latest.filter((other) => other !== result)].slice(0, SEARCH.results);
    return result;
  }

  private locate(wanted: object): Reference | undefined {
    const known = this.made.get(wanted) ?? this.found.get(wanted);
    if (known) return known;
    const roots = this.roots.flatMap((read, from): [object, Reference][] => {
      const value = attempt(read);
      return isObjectLike(value) ? [[value, { kind: 'root', from, path: [] }]] : [];
    });
    const results = this.latest.map((result): [object, Reference] => [result, this.made.get(result)!]);
    const reference = search(wanted, [...roots, ...results]);
    if (reference) this.found.set(wanted, reference);
    return reference;
  }
}

function search(wanted: object, queue: [object, Reference][]): Reference | undefined {
  const seen = new Set<object>();
  for (const [object, reference] of queue) {
    if (object === wanted) return reference;
    if (seen.has(object) || reference.path.length >= SEARCH.depth || queue.length > SEARCH.objects) continue;
    seen.add(object);
    // A compiled module gives its exports through getters. Any other getter is left alone.
    const isModule = reference.kind === 'root' && reference.path.length === 0;
    for (const key of Object.keys(object)) {
      const value = attempt(() =>
        isModule ? Reflect.get(object, key) : Object.getOwnPropertyDescriptor(object, key)!.value,
      );
      if (isObjectLike(value) && !key.startsWith('_'))
        queue.push([value, { ...reference, path: [...reference.path, key] }]);
    }
  }
  return undefined;
}

export function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
