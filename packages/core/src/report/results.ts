// The verdicts of a run as they come, in the terms of its report.
import type { MutantResult, MutantStatus, RunDetails, TestInfo } from '@faultline/api';
import type { InstrumentedMutant } from '@faultline/instrumenter';
import type { Baseline } from '../engine/baseline/baseline.js';
import type { Route, Unit } from '../engine/unit.js';
import type { Judgement } from '../engine/judgement.js';
import type { Planned } from '../engine/plan.js';
import { withTestId } from './test-ids.js';

type Reached = Pick<MutantResult, 'static' | 'coveredBy'>;

export class Results {
  /** With the report's ids, which are short because `coveredBy` repeats them so often. */
  readonly tests: (TestInfo & { durationMs: number })[] = [];
  readonly #shortIds = new Map<string, string>();
  readonly #judgements = new Map<string, Judgement>();
  readonly #routes = new Map<string, readonly Route[]>();
  /** The mutants of one site share this. */
  readonly #reached = new WeakMap<Route, Reached>();
  #mutants: Map<string, InstrumentedMutant>;

  constructor(
    mutants: readonly InstrumentedMutant[],
    private readonly onVerdict: (result: MutantResult, judgement: Judgement) => void,
  ) {
    this.#mutants = new Map(mutants.map((mutant) => [mutant.id, mutant]));
  }

  addTests({ units }: Baseline): void {
    for (const { id, name, file, line, durationMs } of units.flatMap(({ tests }) => tests)) {
      this.#shortIds.set(id, String(this.tests.length));
      this.tests.push({ id: String(this.tests.length), name, file, line, durationMs });
    }
  }

  /** From now on, the report holds these mutants only. */
  keep(planned: readonly Planned[]): void {
    this.#mutants = new Map(planned.map(({ mutant }) => [mutant.id, mutant]));
    for (const { mutant, routes } of planned) this.#routes.set(mutant.id, routes);
  }

  /** A later verdict replaces an earlier one, unless a checker has rejected the mutant. */
  record(judgement: Judgement): void {
    const mutant = this.#mutants.get(judgement.mutantId);
    if (!mutant || this.statusOf(mutant.id) === 'CompileError') return;
    this.#judgements.set(mutant.id, judgement);
    this.onVerdict(this.resultOf(mutant), judgement);
  }

  /** The mutant is Pending again, unless a checker has rejected it. */
  retract(mutantId: string): void {
    if (this.statusOf(mutantId) !== 'CompileError') this.#judgements.delete(mutantId);
  }

  has(mutantId: string): boolean {
    return this.#mutants.has(mutantId);
  }

  judgementOf(mutantId: string): Judgement | undefined {
    return this.#judgements.get(mutantId);
  }

  statusOf(mutantId: string): MutantStatus | undefined {
    return this.#judgements.get(mutantId)?.status;
  }

  resultOf({
    id,
    fileName,
    location,
    mutatorName,
    replacement,
    description,
    ignoreReason,
  }: InstrumentedMutant): MutantResult {
    const unjudged =
      ignoreReason === undefined
        ? ({ status: 'Pending' } as const)
        : ({ status: 'Ignored', statusReason: ignoreReason } as const);
    const { status, statusReason, killedBy, testsCompleted, cause }: Omit<Judgement, 'mutantId'> =
      this.#judgements.get(id) ?? unjudged;
    const reached = ignoreReason === undefined ? this.#reachOf(id) : undefined;
    return {
      ...{ id, fileName, location, mutatorName, replacement, description, status, statusReason, testsCompleted },
      ...reached,
      killedBy: killedBy?.flatMap((test) => this.#shortIds.get(test) ?? []),
      cause: withTestId(cause, (test) => this.#shortIds.get(test)),
    };
  }

  /** `coveredBy` cannot name these test files, and `faultline verify` needs them. */
  staticReach(): RunDetails['staticReach'] {
    const units = new Map<string, Set<Unit>>();
    const surviving = new Set<string>();
    for (const { id, fileName } of this.#mutants.values()) {
      for (const { unit } of this.#routes.get(id)?.filter(({ isStatic, isUnseen }) => isStatic || isUnseen) ?? []) {
        units.set(fileName, (units.get(fileName) ?? new Set<Unit>()).add(unit));
        if (this.statusOf(id) === 'Survived') surviving.add(fileName);
      }
    }
    const filesOf = (name: string): string[] => [...units.get(name)!].flatMap(({ files }) => files).sort();
    return surviving.size > 0 ? Object.fromEntries([...surviving].map((name) => [name, filesOf(name)])) : undefined;
  }

  #reachOf(mutantId: string): Reached | undefined {
    const routes = this.#routes.get(mutantId);
    if (!routes?.[0]) return routes && { coveredBy: [] };
    let reached = this.#reached.get(routes[0]);
    if (!reached) {
      const coveredBy = routes.flatMap(({ tests }) => tests.map(({ id }) => this.#shortIds.get(id)!));
      if (routes.length > 1) coveredBy.sort((a, b) => Number(a) - Number(b));
      this.#reached.set(routes[0], (reached = { static: routes.some(({ isStatic }) => isStatic), coveredBy }));
    }
    return reached;
  }
}
