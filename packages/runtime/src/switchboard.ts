// What instrumented code calls at every site: the mutant switch, the reach counters and the step budget.
// It imports nothing, so that it can be served to a browser.
import type { MutantSwitch, Overrun, Reach } from '@faultline/api';

/** The name under which instrumented code looks for the switchboard. */
export const SWITCHBOARD_NAME = '__faultline__';

/** Steps between two looks at the limits. */
const SLICE = 4096;

export interface SwitchboardSettings {
  mutant?: MutantSwitch;
  recordReach?: boolean;
  /** Count the sites that are given to `enter`, as `recordReach` does too. */
  recordEntries?: boolean;
  stepBudget?: number;
  isOutOfCpu?(): boolean;
  /** For a process that may be killed before it can report. */
  onFirstReach?(site: number): void;
  onHit?(): void;
  onOverrun?(overrun: Overrun): void;
}

/** See `probes/probes.ts`. */
interface Probes {
  wants(id: number): boolean;
  see(seen: unknown, given: readonly unknown[]): void;
}

export class Switchboard {
  /** Which alternative of the active site is on. */
  choice = 0;
  hit = false;
  overrun: Overrun | undefined = undefined;

  /** Returns true if it has counted the site's reach itself. */
  claim: ((site: number) => boolean) | undefined = undefined;

  /** Set while a run evaluates the probes. */
  probes: Probes | undefined = undefined;
  /** Set while the loops are watched. It gets the id of one that begins. */
  onLoop: ((id: number) => void) | undefined = undefined;
  /** Set while their turns are watched. It gets a loop's id, the term for how far it is from its end, and its variables. */
  onTurn: ((given: readonly unknown[]) => void) | undefined = undefined;
  /** Gives back `value`, which a probe may want to see. Instrumented code calls it with no receiver. */
  readonly see = <Value>(value: Value, given?: readonly unknown[] | false): Value => {
    if (given) this.probes!.see(value, given);
    return value;
  };

  private activeSite = -1;
  // `at` pays for one counter only. Recording and throwing both run on a slice of zero.
  private fuel = SLICE;
  private slice = SLICE;
  private banked = 0;
  private budgetFrom = 0;
  private settings: SwitchboardSettings = {};
  private counts = new Float64Array(0);
  private reached: number[] = [];
  private readonly stop = new Error('Faultline stopped this trial: it ran for too long.');

  at(site: number): boolean {
    if (--this.fuel < 0) this.checkpoint(site);
    if (site !== this.activeSite) return false;
    if (!this.hit) this.noteHit();
    return true;
  }

  /** Only code that is instrumented with an outline calls it, as a function's body begins. It is no step. */
  enter(site: number): void {
    const { recordReach, recordEntries } = this.settings;
    if ((recordReach || recordEntries) && !this.claim?.(site)) this.countReach(site);
  }

  get steps(): number {
    return this.banked + this.slice - this.fuel;
  }

  /** With no settings, everything is off. */
  set(settings: SwitchboardSettings = {}): void {
    this.takeReach();
    this.settings = settings;
    this.claim = this.probes = this.onLoop = this.onTurn = undefined;
    this.activeSite = settings.mutant?.site ?? -1;
    this.choice = settings.mutant?.choice ?? 0;
    this.hit = false;
    this.overrun = undefined;
    this.banked = this.budgetFrom = 0;
    this.fuel = this.slice = settings.recordReach ? 0 : SLICE;
  }

  /** The step budget holds for each test, and for each stretch between tests. */
  renewBudget(extraSteps: number): void {
    this.budgetFrom = this.steps + extraSteps;
  }

  /** Lets the code go on after it has run out of steps. */
  resume(): void {
    this.banked = this.steps;
    this.overrun = undefined;
    this.fuel = this.slice = this.settings.recordReach ? 0 : SLICE;
  }

  /** Counts steps that another process has taken, on a budget of its own. */
  addSteps(steps: number): void {
    this.banked += steps;
    this.budgetFrom += steps;
  }

  /** What was reached since the last call. */
  takeReach(): Reach {
    const reach: Reach = [];
    for (const site of this.reached) {
      reach.push(site, this.counts[site]!);
      this.counts[site] = 0;
    }
    this.reached = [];
    return reach;
  }

  countReach(site: number): void {
    if (site >= this.counts.length) {
      const grown = new Float64Array(2 * site + 1024);
      grown.set(this.counts);
      this.counts = grown;
    }
    if (this.counts[site]!++ > 0) return;
    this.reached.push(site);
    this.settings.onFirstReach?.(site);
  }

  private noteHit(): void {
    this.hit = true;
    this.settings.onHit?.();
  }

  private checkpoint(site: number): void {
    this.banked = this.steps;
    this.fuel = this.slice;
    // Every later site throws too, so that no `catch` can keep a runaway loop going.
    if (this.overrun) throw this.stop;
    if (this.settings.recordReach && !this.claim?.(site)) this.countReach(site);
    if (this.banked - this.budgetFrom > (this.settings.stepBudget ?? Infinity)) this.halt('steps');
    if (this.slice > 0 && this.settings.isOutOfCpu?.()) this.halt('cpu');
  }

  private halt(overrun: Overrun): never {
    this.overrun = overrun;
    this.fuel = this.slice = 0;
    this.settings.onOverrun?.(overrun);
    throw this.stop;
  }
}
