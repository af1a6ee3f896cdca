// One evaluation of a module, as the ES modules that import it see it.
import type { Converted, Getter, Imported } from './convert.js';
import { namespaceOf } from './namespace.js';

type Values = Record<string, unknown>;

/** The parts of an ES module whose functions have been hoisted. */
interface Body extends Converted {
  getters: Getter[];
  bind(getters: Getter[]): void;
  /** Wraps the evaluation of the module with all that it imports. */
  around<Result>(evaluate: () => Result): Result;
  run(): unknown;
}

const RealPromise = Promise;
const exportPlaces = new WeakMap<string[], Map<string, number | Imported>>();

export class Instance {
  /** One for each of the body's requests. */
  requested: Instance[] = [];
  isEvaluated = false;
  /** For a module of another kind, whose exports are known only once it has been evaluated. */
  #values: Values | undefined;
  #load: (() => Values) | undefined;
  #hasBegun = false;
  #pending: Promise<unknown> | undefined;
  /** While it is among the `open` ones: the first place there that its imports lead back to. */
  #leadsBackTo = Infinity;
  /** The module by which its cycle was entered, and which ends last. */
  #cycleRoot: Instance | undefined;
  #failure: { error: unknown } | undefined;
  #namespace: Values | undefined;
  #required: unknown;

  constructor(
    readonly file?: string,
    private readonly body?: Body,
  ) {}

  static of(values: Values): Instance {
    return Instance.from(() => values);
  }

  static from(load: () => Values): Instance {
    const instance = new Instance();
    instance.#load = load;
    return instance;
  }

  get namespace(): Values {
    return (this.#namespace ??= namespaceOf(this.#allExports(new Set())));
  }

  /** What `require` gives. */
  get required(): unknown {
    const { namespace } = this;
    if ('module.exports' in namespace) return namespace['module.exports'];
    if (!('default' in namespace) || '__esModule' in namespace) return namespace;
    return (this.#required ??= namespaceOf(this.#allExports(new Set()).set('__esModule', () => true)));
  }

  hasTopLevelAwait(seen = new Set<Instance>()): boolean {
    if (seen.has(this) || !this.body) return false;
    seen.add(this);
    return this.body.hasTopLevelAwait || this.requested.some((other) => other.hasTopLevelAwait(seen));
  }

  /** Call once all the instances that it may reach have their `requested`. */
  bind(): void {
    const { body } = this;
    body?.bind(
      body.imports.map((imported) => {
        const getter = this.#follow(imported, []);
        if (getter) return getter;
        const { specifier } = body.requests[imported[0]]!;
        throw new SyntaxError(`The requested module '${specifier}' does not provide an export named '${imported[1]}'`);
      }),
    );
  }

  /**
   * Gives a promise only if the module, or one that it imports, has to wait. `open` holds the modules whose cycle is
   * still being walked.
   */
  evaluate(open: Instance[] = []): Promise<unknown> | undefined {
    if (this.#failure) throw this.#failure.error;
    if (this.#hasBegun) return (this.#cycleRoot ?? this).#pending;
    this.#hasBegun = true;
    const place = (this.#leadsBackTo = open.push(this) - 1);
    try {
      if (this.body) this.#pending = this.body.around(() => this.#run(this.body!, open));
      else this.#values = this.#load!();
    } catch (error) {
      this.#failure = { error };
      throw error;
    }
    if (this.#leadsBackTo === place)
      for (const one of open.splice(place)) [one.#cycleRoot, one.#leadsBackTo] = [this, Infinity];
    if (!this.#pending) this.isEvaluated = true;
    else this.#pending = this.#pending.then(() => ([this.isEvaluated, this.#pending] = [true, undefined]));
    return this.#pending;
  }

  #run({ run, hasTopLevelAwait }: Body, open: Instance[]): Promise<unknown> | undefined {
    const waits = this.requested.flatMap((other) => other.evaluate(open) ?? []);
    for (const other of this.requested) this.#leadsBackTo = Math.min(this.#leadsBackTo, other.#leadsBackTo);
    if (waits.length > 0) return RealPromise.all(waits).then(run);
    const step = run();
    return hasTopLevelAwait ? (step as Promise<unknown>) : undefined;
  }

  #follow([request, name]: Imported, trail: Instance[]): Getter | undefined {
    const other = this.requested[request]!;
    if (name === null) return () => other.namespace;
    return other.#find(name, trail) ?? other.#guess(name, new Set());
  }

  /** Among the exports that ES modules declare. `trail` holds the modules whose `export *` has led here. */
  #find(name: string, trail: Instance[]): Getter | undefined {
    const { body } = this;
    if (!body || trail.includes(this)) return undefined;
    const place = placesOf(body).get(name);
    if (place !== undefined) return typeof place === 'number' ? body.getters[place] : this.#follow(place, []);
    for (const star of name === 'default' ? [] : body.stars) {
      const getter = this.requested[star]!.#find(name, [...trail, this]);
      if (getter) return getter;
    }
    return undefined;
  }

  /** Among those of the other kinds of module that this is, or exports all of. */
  #guess(name: string, seen: Set<Instance>): Getter | undefined {
    if (!this.body) return () => this.#values?.[name];
    if (name === 'default' || seen.has(this)) return undefined;
    seen.add(this);
    const getters = this.body.stars.flatMap((star) => this.requested[star]!.#guess(name, seen) ?? []);
    return getters.length < 2 ? getters[0] : (): unknown => getters.find((get) => get() !== undefined)?.();
  }

  #allExports(seen: Set<Instance>): Map<string, Getter> {
    const { body } = this;
    const values = this.#values ?? {};
    if (!body) return new Map(Object.keys(values).map((name) => [name, (): unknown => values[name]]));
    const getters = new Map<string, Getter>();
    if (seen.has(this)) return getters;
    seen.add(this);
    for (const star of body.stars)
      for (const [name, get] of this.requested[star]!.#allExports(seen)) if (name !== 'default') getters.set(name, get);
    for (const name of placesOf(body).keys()) getters.set(name, this.#find(name, []) ?? ((): undefined => undefined));
    return getters;
  }
}

/** By exported name: the index of its getter, or where it comes from. All instances of a module share this. */
function placesOf({ ownExports, reExports }: Body): Map<string, number | Imported> {
  let places = exportPlaces.get(ownExports);
  if (!places) {
    places = new Map<string, number | Imported>([
      ...ownExports.map((name, index) => [name, index] as const),
      ...reExports,
    ]);
    exportPlaces.set(ownExports, places);
  }
  return places;
}
