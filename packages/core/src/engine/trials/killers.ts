// What a run has learnt about the tests that kill: which to try first, and which can be believed.
import type { BaselineTest, Unit } from '../baseline/unit.js';
import type { Job } from './case.js';
import type { Tally } from './tally.js';

const REMEMBERED = 12;
/** Each test's first kill is repeated. So is every other, while that takes no more than this, plus a share of all trial time. */
const FREE_REPEAT_MS = 500;
const REPEAT_SHARE = 0.01;

export class Killers {
  /** By source file, latest first. Mutants are tried in order of place, so the latest are the neighbours' killers. */
  readonly #recent = new Map<string, BaselineTest[]>();
  readonly #trusted = new Set<BaselineTest | Unit>();
  #repeatMs = 0;
  /** Whether a test does the same in a selection of its own as in the whole run, by that selection's key. */
  readonly standsAlone = new Map<string, boolean>();

  /** `earlier` gives the ids of a mutant's killers in an earlier run. */
  constructor(
    private readonly tally: Tally,
    private readonly earlier: (mutantId: string) => readonly string[] | undefined = () => undefined,
  ) {}

  likeliest({ subject, route: { unit, tests } }: Job): BaselineTest | undefined {
    const { mutant } = subject.planned;
    const known = [
      ...(this.earlier(mutant.id) ?? []).flatMap((id) => unit.testsById.get(id) ?? []),
      ...(this.#recent.get(mutant.fileName) ?? []),
    ];
    const isFit = (test: BaselineTest): boolean => !unit.tolerated.has(test.id);
    return known.find((test) => isFit(test) && tests.includes(test)) ?? tests.find(isFit);
  }

  noteKill({ subject, route }: Job, id: string): void {
    const test = route.unit.testsById.get(id);
    if (!test) return;
    const { fileName } = subject.planned.mutant;
    const others = (this.#recent.get(fileName) ?? []).filter((other) => other !== test);
    this.#recent.set(fileName, [test, ...others.slice(0, REMEMBERED - 1)]);
  }

  /** How often a kill by this test must come again before it counts. A repeat would take about `costMs`. */
  repeatsFor(unit: Unit, id: string, costMs: number): number {
    if (unit.suspects.has(id)) return 3;
    if (this.#repeatMs + costMs < FREE_REPEAT_MS + REPEAT_SHARE * this.tally.totalMs) return 1;
    return this.#trusted.has(unit.testsById.get(id) ?? unit) ? 0 : 1;
  }

  noteRepeat(unit: Unit, id: string, wallMs: number): void {
    const key = unit.testsById.get(id) ?? unit;
    if (this.#trusted.has(key)) this.#repeatMs += wallMs;
    this.#trusted.add(key);
  }
}
