// Makes the calls of a scenario, with or without a mutant, on a budget of steps.
import { type Effects, nextTurn } from './effects.js';
import { inputsOf, type Outcome, type Reference, type Scenario, type Step, type Target } from './scenario.js';
import { decode, isData, isFromEnvironment, isObjectLike, viewOf } from './values.js';

/** What instrumented code calls at each site. */
export interface Board {
  at(site: number): boolean;
  choice: number;
}

export interface Play {
  /** It ends with the first that did not return. */
  outcomes: Outcome[];
  results: Map<number, unknown>;
  /** How often each site was reached. */
  reach: Map<number, number>;
  /** The ids of the steps that reached any. */
  reaching: Set<number>;
  steps: number;
}

const STEP_BUDGET = 100_000;
const PENDING = Symbol();
/** The engine's own complaints, which say that an input makes no sense, and are worded anew in each version. */
const ENGINE_ERROR =
  /^(Cannot (read|set|convert|destructure|create|assign|use|mix|access) |Maximum call stack|Invalid (array|string) length|Invalid regular expression|Class constructor |Reduce of empty|Do not know how|Right-hand side of)|is not (a function|a constructor|iterable|defined|an object|valid JSON)|called on (null|incompatible)|\bJSON (at position|input|Parse error)/;

export class Player {
  private reach = new Map<number, number>();
  private fuel = Infinity;
  private site = -1;
  /** One scenario is played with many mutants in a row. */
  private last: { scenario: Scenario; used: Set<number> } | undefined;

  /** Takes over the board. With `keepsMutant`, the mutant of the trial stays on. */
  constructor(
    private readonly board: Board,
    private readonly roots: unknown[],
    private readonly effects: Effects,
    keepsMutant: boolean,
  ) {
    const own = board.at.bind(board);
    const stop = new Error('It runs for too long.');
    board.at = (site) => {
      if (--this.fuel < 0) throw stop;
      if (keepsMutant) return own(site);
      if (this.site < 0) this.reach.set(site, (this.reach.get(site) ?? 0) + 1);
      return site === this.site;
    };
  }

  release(): void {
    Reflect.deleteProperty(this.board, 'at');
  }

  async play(scenario: Scenario, mutant?: Target, budget = STEP_BUDGET): Promise<Play> {
    const play: Play = { outcomes: [], results: new Map(), reach: new Map(), reaching: new Set(), steps: 0 };
    if (scenario !== this.last?.scenario) this.last = { scenario, used: new Set(scenario.flatMap(inputsOf)) };
    const { used } = this.last;
    [this.reach, this.fuel, this.site] = [play.reach, budget, mutant?.site ?? -1];
    if (mutant) this.board.choice = mutant.choice;
    this.effects.hasReachedOut = false;
    for (const step of scenario) {
      const { fuel } = this;
      let outcome: Outcome;
      let isAwaited: true | undefined;
      try {
        let result = this.call(step, play);
        if (
          isObjectLike(result) &&
          typeof (result as PromiseLike<unknown>).then === 'function' &&
          (result instanceof Promise || !used.has(step.id))
        ) {
          isAwaited = true;
          result = await settled(result as PromiseLike<unknown>);
        }
        play.results.set(step.id, result);
        // What a constructor or a factory gives is there to be called, and its fields are its own business.
        const isMade = step.isNew || (step.callee.kind === 'root' && isObjectLike(result) && !isData(result));
        const isShallow = isMade || used.has(step.id);
        outcome = result === PENDING ? UNUSABLE : { kind: 'returned', value: viewOf(result, isShallow), isAwaited };
      } catch (error) {
        const { message } = (error ?? {}) as Partial<Error>;
        const isOwn = typeof message === 'string' && !ENGINE_ERROR.test(message) && !isFromEnvironment(message);
        outcome = { kind: 'thrown', value: isOwn ? message : null, isAwaited };
      }
      if (this.fuel < fuel) play.reaching.add(step.id);
      play.outcomes.push(this.fuel < 0 || this.effects.hasReachedOut ? UNUSABLE : outcome);
      if (play.outcomes.at(-1)!.kind !== 'returned') break;
    }
    play.steps = budget - this.fuel;
    this.effects.endTimers();
    [this.reach, this.fuel, this.site] = [new Map(), Infinity, -1];
    return play;
  }

  resolve({ kind, from, path }: Reference, { results }: Play): unknown {
    const start = kind === 'root' ? this.roots[from] : results.get(from);
    return path.reduce((value, key) => (value as Record<string, unknown>)[key], start);
  }

  private call({ callee, args, isNew }: Step, play: Play): unknown {
    const given = args.map((value) => decode(value, (reference) => this.resolve(reference, play)));
    const target = this.resolve(callee, play) as () => unknown;
    if (isNew) return Reflect.construct(target, given);
    const receiver =
      callee.path.length > 0 ? this.resolve({ ...callee, path: callee.path.slice(0, -1) }, play) : undefined;
    return Reflect.apply(target, receiver, given);
  }
}

const UNUSABLE: Outcome = { kind: 'unusable', value: null };

/** What waits for a timer, or for anything outside, counts as pending. */
async function settled(promise: PromiseLike<unknown>): Promise<unknown> {
  let isSettled = false;
  const watched = Promise.resolve(promise);
  const note = (): boolean => (isSettled = true);
  watched.then(note, note);
  for (let turn = 0; turn < 50 && !isSettled; turn++) await undefined;
  if (!isSettled) await nextTurn();
  return isSettled ? watched : PENDING;
}
