// Looks for scenarios in which a mutant gives something else. Those that reach new code are varied further.
import { findingOf } from './difference.js';
import { timeNow } from './effects.js';
import { replacedAt, simpler } from './nearby.js';
import type { Play, Player } from './player.js';
import { Random } from './random.js';
import { attempt } from './recorder.js';
import {
  type Finding,
  inputsOf,
  isReference,
  type Job,
  type Reference,
  type Sample,
  type Scenario,
  sizeOf,
  type Target,
  type Value,
  valuesIn,
  withoutStep,
} from './scenario.js';
import { methodsOf, type Receiver, type Variable, vary, withTexts } from './vary.js';

/** After this many scenarios that show nothing, a mutant is tried with ever fewer of them. */
const EAGER_TRIES = 80;
/** A mutant may take so many steps, and so many times the original's. */
const RUNAWAY = { base: 1000, growth: 5 };
/** A scenario of so many more steps than the tests' heaviest is not worth varying. */
const HEAVY = { base: 1000, growth: 2 };
/** A search ends after so many tries in a row, or this share of all, that reach and show nothing new. */
const PATIENCE = { least: 1000, share: 0.1 };
const MOST_SHRINKS = 200;
const MOST_SAMPLES = 2500;
const SEEDS_PER_PATTERN = 8;
const LARGEST_SCENARIO = 6000;

export interface Outlet {
  finding(finding: Finding): void;
  sample(sample: Sample): void;
}

export class Search {
  private readonly random: Random;
  private readonly open: Set<Target>;
  private readonly tried = new Map<Target, number>();
  /** Sites, each with the order of magnitude of its count. */
  private readonly covered = new Set<number>();
  private readonly kept: Variable[] = [];
  private readonly reachers = new Map<Target, Variable[]>();
  private readonly calls = new Map<string, Value[][]>();
  private readonly seen: Value[];
  private readonly deadline: number;
  private samples = 0;
  private mostSteps = 0;

  constructor(
    private readonly job: Extract<Job, { kind: 'search' }>,
    private readonly player: Player,
    private readonly outlet: Outlet,
  ) {
    this.random = new Random(job.seed);
    this.open = new Set(job.targets);
    this.deadline = timeNow() + job.timeMs;
    const steps = job.seeds.flat().filter(({ args }) => !valuesIn(args).some(isReference));
    for (const { callee, args } of steps) {
      const name = callee.path.at(-1) ?? '';
      if (!this.calls.has(name)) this.calls.set(name, []);
      this.calls.get(name)!.push(args);
    }
    const texts = new Set(valuesIn(steps.flatMap(({ args }) => args)).map((value) => JSON.stringify(value)));
    this.seen = [...texts]
      .filter((text) => text.length < 200)
      .slice(0, 1000)
      .map((text) => JSON.parse(text) as Value);
  }

  async run(): Promise<void> {
    const { job } = this;
    const isOver = (): boolean => this.open.size === 0 || timeNow() > this.deadline;
    for (const seed of job.seeds) if (!isOver()) await this.begin(seed);
    const seeds = [...this.kept];
    for (const target of job.targets) {
      const fitting =
        target.pattern && !isOver()
          ? seeds.map(({ scenario }) => withTexts(scenario, target.pattern!)).filter((list) => list.length > 0)
          : [];
      const stride = Math.ceil(fitting.length / SEEDS_PER_PATTERN);
      for (const scenario of fitting.filter((_, at) => at % stride === 0).flat())
        await this.consider(scenario, { madeFor: target });
    }
    // Inputs of the types that the tests use make the better tests, so they come first.
    for (const mayBeLoose of [false, true]) {
      const patience = Math.max(PATIENCE.least, PATIENCE.share * job.tries);
      for (
        let [count, idle] = [0, 0];
        count < job.tries / 2 && idle < patience && this.kept.length > 0 && !isOver();
        count++
      ) {
        const progress = this.covered.size - this.open.size;
        const scenario = this.nextScenario(mayBeLoose);
        if (scenario.length > 0 && sizeOf(scenario) < LARGEST_SCENARIO) await this.consider(scenario, {});
        idle = this.covered.size - this.open.size > progress ? 0 : idle + 1;
      }
    }
  }

  /** Near one that reaches some mutant, with the constants near that mutant. */
  private nextScenario(mayBeLoose: boolean): Scenario {
    const { random } = this;
    const target = random.pick([...this.open]);
    const base = random.pick((random.oneIn(3) ? undefined : this.reachers.get(target)) ?? this.kept);
    const constants = random.oneIn(3)
      ? constantsIn(base.scenario)
      : [...target.constants, ...(target.pattern?.texts ?? [])];
    const material = { random, constants, keys: target.keys, seen: this.seen, mayBeLoose };
    let { scenario } = base;
    do scenario = vary({ ...base, scenario }, material, this.calls);
    while (scenario.length > 0 && random.oneIn(2));
    return scenario;
  }

  /** A test may go on after a call that throws, and may make calls that have nothing to do with the project. */
  private async begin(seed: Scenario): Promise<void> {
    // The first run may load a module, which counts as reaching out.
    await this.player.play(seed);
    for (let rest = seed; rest.length > 0;) {
      const { outcomes, reaching, results } = await this.player.play(rest);
      const last = rest[outcomes.length - 1]!;
      const used = new Set(rest.flatMap(inputsOf));
      const played = rest
        .slice(0, outcomes.length)
        .filter(
          ({ id, callee }) =>
            reaching.has(id) || used.has(id) || callee.kind === 'step' || results.get(id) !== undefined,
        );
      if (reaching.size > 0) await this.consider(played, { isSeed: true });
      rest = outcomes.length < rest.length ? withoutStep(rest, last.id) : [];
    }
  }

  private async consider(
    scenario: Scenario,
    { isSeed, madeFor }: { isSeed?: boolean; madeFor?: Target },
  ): Promise<void> {
    const play = await this.player.play(
      scenario,
      undefined,
      isSeed ? undefined : HEAVY.base + HEAVY.growth * this.mostSteps,
    );
    if (isSeed) this.mostSteps = Math.max(this.mostSteps, play.steps);
    const { outcomes, reach } = play;
    const last = outcomes.at(-1)!;
    if (reach.size === 0 || last.kind === 'unusable') return;
    const isSenseless = last.kind === 'thrown' && last.value === null;
    const known = this.covered.size;
    if (!isSenseless)
      for (const [site, count] of reach) this.covered.add(site * 4 + Math.min(3, Math.floor(Math.log2(count))));
    const isNew = isSeed || this.covered.size > known;
    const reached = [...this.open].filter(({ site }) => reach.has(site));
    if (isNew) this.keep({ scenario, receivers: this.receiversOf(scenario, play) }, reached);
    const isSample = madeFor || isNew || (!isSenseless && this.random.oneIn(4) && this.samples++ < MOST_SAMPLES);
    if (isSample && this.job.wantsSamples && (await isSteady(this.player, scenario, play)))
      this.outlet.sample({ scenario, outcomes, madeFor: madeFor?.id });

    for (const target of reached) {
      const tried = this.tried.get(target) ?? 0;
      const isDue = isSeed || target === madeFor || this.random.below(tried) < (isNew ? 4 : 1) * EAGER_TRIES;
      if (!isDue || !this.open.has(target)) continue;
      this.tried.set(target, tried + 1);
      const finding = await this.compare(scenario, target, play);
      if (finding) await this.conclude(await this.shrink(finding, target));
    }
  }

  private keep(variable: Variable, reached: Target[]): void {
    this.kept.push(variable);
    for (const target of reached) {
      if (!this.reachers.has(target)) this.reachers.set(target, []);
      this.reachers.get(target)!.push(variable);
    }
  }

  /** Only objects whose making, or whose methods, have been seen to run the code to mutate. */
  private receiversOf(scenario: Scenario, play: Play): Receiver[] {
    const references = new Map<string, Reference>();
    const isLive = new Set(play.reaching);
    for (const step of [...scenario].reverse()) {
      if (!isLive.has(step.id)) continue;
      const { id, callee } = step;
      if (callee.kind === 'step') isLive.add(callee.from);
      const owners: Reference[] = [
        { kind: 'step', from: id, path: [] },
        ...(callee.path.length > 0 ? [{ ...callee, path: callee.path.slice(0, -1) }] : []),
      ];
      for (const owner of owners) references.set(JSON.stringify(owner), owner);
    }
    return [...references.values()]
      .map((reference) => ({
        reference,
        methods: attempt(() => methodsOf(this.player.resolve(reference, play))) ?? [],
      }))
      .filter(({ methods }) => methods.length > 0);
  }

  private async compare(scenario: Scenario, target: Target, original?: Play): Promise<Finding | undefined> {
    const { outcomes, steps } = original ?? (await this.player.play(scenario));
    const mutated = await this.player.play(scenario, target, RUNAWAY.base + RUNAWAY.growth * steps);
    return findingOf(target.id, scenario, outcomes, mutated.outcomes);
  }

  private async shrink(first: Finding, target: Target): Promise<Finding> {
    let [best, tries] = [first, 0];
    for (let isSmaller = true; isSmaller;) {
      isSmaller = false;
      for (const scenario of smallerThan(best.scenario)) {
        if (tries++ > MOST_SHRINKS) return best;
        const finding = await this.compare(scenario, target);
        if (!finding || (finding.expectation.kind !== 'equals' && finding.expectation.kind !== best.expectation.kind))
          continue;
        [best, isSmaller] = [finding, true];
        break;
      }
    }
    return best;
  }

  /** The same scenario often shows up other mutants too. */
  private async conclude({ scenario }: Finding): Promise<void> {
    const play = await this.player.play(scenario);
    if (!(await isSteady(this.player, scenario, play))) return;
    for (const target of [...this.open].filter(({ site }) => play.reach.has(site))) {
      const finding = await this.compare(scenario, target, play);
      if (!finding) continue;
      this.outlet.finding(finding);
      this.open.delete(target);
    }
  }
}

function constantsIn(scenario: Scenario): (string | number)[] {
  return valuesIn(scenario.flatMap(({ args }) => args)).flatMap((value) =>
    typeof value === 'string' ? [value, value.length] : typeof value === 'number' ? [value] : [],
  );
}

function* smallerThan(scenario: Scenario): Generator<Scenario> {
  for (const { id } of scenario.slice(0, -1).reverse()) {
    const rest = withoutStep(scenario, id);
    if (rest.length > 0) yield rest;
  }
  for (const [at, step] of scenario.entries()) {
    if (step.isLoose && step.args.length > 0) yield replacedAt(scenario, at, { ...step, args: step.args.slice(0, -1) });
    for (const [index, value] of step.args.entries())
      for (const other of simpler(value))
        yield replacedAt(scenario, at, { ...step, args: replacedAt(step.args, index, other) });
  }
}

/** Whether it gives the same again, and on another day. */
export async function isSteady(
  player: Player,
  scenario: Scenario,
  { outcomes }: Pick<Play, 'outcomes'>,
): Promise<boolean> {
  const Today = Date;
  const later = (): number => Today.now() + 4e10;
  globalThis.Date = new Proxy(Today, {
    construct: (target, args, made) => Reflect.construct(target, args.length > 0 ? args : [later()], made),
    get: (target, key) => (key === 'now' ? later : Reflect.get(target, key)),
  });
  try {
    return JSON.stringify((await player.play(scenario)).outcomes) === JSON.stringify(outcomes);
  } finally {
    globalThis.Date = Today;
  }
}
