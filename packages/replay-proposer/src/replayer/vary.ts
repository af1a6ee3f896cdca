// Scenarios near a given one: other arguments, another method, a call more or less.
import { anyValue, type Material, near, replacedAt, withParts } from './nearby.js';
import {
  inputsOf,
  isReference,
  kindOf,
  partsOf,
  type Reference,
  type Scenario,
  type Step,
  type Target,
  type Value,
  valuesIn,
  withoutStep,
} from './scenario.js';
import { attempt } from './recorder.js';
import { isData, isObjectLike } from './values.js';

/** An object of the project's on which a scenario calls methods, or could. */
export interface Receiver {
  reference: Reference;
  /** Each with the number of its parameters. */
  methods: [name: string, arity: number][];
}

export interface Variable {
  scenario: Scenario;
  receivers: Receiver[];
}

const MOST_SCENARIO_STEPS = 30;

/** Those that are public, and not the language's own. */
export function methodsOf(object: unknown): Receiver['methods'] {
  const methods = new Map<string, number>();
  if (!isObjectLike(object) || (isData(object) && Symbol.iterator in object)) return [];
  for (let owner: object | null = object; owner && owner !== Object.prototype; owner = Object.getPrototypeOf(owner)) {
    for (const name of Object.getOwnPropertyNames(owner)) {
      const method = /^([_$~]|[A-Z$]\w*[a-z]|(constructor|caller|arguments)$)/.test(name)
        ? undefined
        : attempt(() => Reflect.get(object, name));
      if (
        typeof method !== 'function' ||
        (/^class\b|\[native code\]/.test(Function.prototype.toString.call(method)) && !method.name.startsWith('bound '))
      )
        continue;
      methods.set(name, method.length);
    }
  }
  return [...methods];
}

/** `calls` are all that the tests make, from which a new call can borrow arguments. */
export function vary({ scenario, receivers }: Variable, material: Material, calls: Map<string, Value[][]>): Scenario {
  const { random } = material;
  const at = random.oneIn(3) ? scenario.length - 1 : random.below(scenario.length);
  const step = scenario[at]!;
  const { args } = step;
  const index = random.below(args.length);
  const withArgs = (others: Value[], isLoose = step.isLoose): Scenario =>
    replacedAt(scenario, at, { ...step, args: others, isLoose });
  const id = 1 + Math.max(...scenario.map((one) => one.id));
  const choice = random.below(20);

  if (choice < (material.mayBeLoose ? 8 : 14) && args.length > 0)
    return withArgs(replacedAt(args, index, near(args[index]!, material)));
  if (choice < 11 && args.length > 0)
    return withArgs(replacedAt(args, index, withOtherType(args[index]!, material)), true);
  if (choice < 13 && material.mayBeLoose) return withArgs([...args, anyValue(material)], true);
  if (choice < 14 && args.length > 0) return withArgs(random.oneIn(2) ? args.slice(0, -1) : [...args].reverse(), true);
  if (choice < 15 && scenario.length > 1 && random.oneIn(2)) return withoutStep(scenario, step.id);
  if (scenario.length >= MOST_SCENARIO_STEPS) return scenario;
  if (choice < 15) return replacedAt(scenario, at, step, { ...step, id });

  const before = new Set(scenario.slice(0, at + 1).map((one) => one.id));
  const isOwn = ({ reference: { kind, from, path } }: Receiver): boolean =>
    kind === step.callee.kind && from === step.callee.from && path.length === step.callee.path.length - 1;
  const isSwap = choice < 17 && !step.isNew && receivers.some(isOwn);
  const usable = receivers.filter((one) =>
    isSwap ? isOwn(one) : one.reference.kind === 'step' && before.has(one.reference.from),
  );
  if (usable.length === 0)
    return args.length > 0 ? withArgs(replacedAt(args, index, near(args[index]!, material))) : scenario;
  const { reference, methods } = random.pick(usable);
  const [name, arity] = random.pick(methods);
  const callee = { ...reference, path: [...reference.path, name] };
  const known = calls.get(name);
  const own = scenario.map((one) => one.args).filter((list) => !valuesIn(list).some(isReference));
  const fitting = own.filter((list) => list.length === arity);
  const lists =
    known && random.oneIn(2)
      ? known
      : isSwap && args.length >= arity && random.oneIn(2)
        ? [args.slice(0, arity || 1)]
        : fitting.length > 0
          ? fitting
          : known;
  if (!lists && arity > 0 && !material.mayBeLoose) return scenario;
  const borrowed = lists ? random.pick(lists) : Array.from({ length: arity }, () => anyValue(material));
  const added: Step = { id, callee, args: borrowed, isLoose: (lists !== known || !known) && borrowed.length > 0 };
  if (isSwap) return replacedAt(scenario, at, { ...added, id: step.id });
  // As in a chain, the later calls may go to what the new one gives.
  const isLink = random.oneIn(2);
  const onward = (later: Step): Step =>
    isLink && later.callee.kind === 'step' && inputsOf(later)[0] === reference.from
      ? { ...later, callee: { ...later.callee, from: id } }
      : later;
  return [...scenario.slice(0, at + 1), added, ...scenario.slice(at + 1).map(onward)];
}

function withOtherType(value: Value, material: Material): Value {
  const parts = partsOf(value);
  if (parts.length === 0 || kindOf(value) === 'map' || material.random.oneIn(3)) return anyValue(material);
  const at = material.random.below(parts.length);
  return withParts(value, replacedAt(parts, at, withOtherType(parts[at]!, material)));
}

/** The scenario with each text of the target's in the place of a word that its pattern matches. */
export function withTexts(scenario: Scenario, { source, flags, texts }: NonNullable<Target['pattern']>): Scenario[] {
  const pattern = new RegExp(source, flags.replace(/[gy]/g, ''));
  for (const whole of valuesIn(scenario.flatMap(({ args }) => args)).reverse()) {
    if (typeof whole !== 'string' || whole.length > 200) continue;
    const word = [...(whole.match(/[^\s,;()]+/g) ?? []), whole].find((one) => pattern.test(one));
    if (word === undefined) continue;
    return texts.map((text) => {
      const swap = (value: Value): Value =>
        value === whole
          ? whole.replace(word, () => text)
          : partsOf(value).length > 0
            ? withParts(value, partsOf(value).map(swap))
            : value;
      return scenario.map((step) => ({ ...step, args: step.args.map(swap) }));
    });
  }
  return [];
}
