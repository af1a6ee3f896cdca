// The verdicts that trials have given, each with the keys of all that it rests on.
import type { Engine } from '../../engine/engine.js';
import { type Judgement, stillHolds } from '../../engine/judgement.js';
import type { Planned } from '../../engine/plan.js';
import type { TrialRecord } from '../../engine/trial.js';
import { type Entry, type Keys, verdictIn } from './keys.js';
import type { Rest } from './rest.js';

export class Verdicts {
  readonly #entries = new Map<string, Entry>();

  /** Whether or not it still holds. */
  lastOf(mutantId: string): Entry | undefined {
    return this.#entries.get(mutantId);
  }

  holdingFor(planned: Planned, keys: Keys, factsOf: Engine['factsOf']): Judgement | undefined {
    const mutantId = planned.mutant.id;
    const earlier = this.#entries.get(mutantId);
    const entry = earlier && stillHolds(earlier, planned, factsOf) ? keys.renewed(planned, earlier) : undefined;
    if (entry) this.#entries.set(mutantId, entry);
    return entry && { mutantId, ...verdictIn(entry) };
  }

  /** For a mutant whose verdict does not hold. */
  restOf(planned: Planned, keys: Keys): Rest | undefined {
    const earlier = this.#entries.get(planned.mutant.id);
    return earlier && keys.restOf(planned, earlier);
  }

  /** `records` are those of the trials that have given it, and `rest` is what they were for, if not the whole. */
  add(planned: Planned, judgement: Judgement, keys: Keys, records?: readonly TrialRecord[], rest?: Rest): void {
    this.#entries.set(judgement.mutantId, keys.entryOf(planned, judgement, records, rest));
  }

  /** Takes over those of the incremental file, for the mutants that have none yet. */
  addStored(byFile: Record<string, Record<string, Entry>>): void {
    for (const [mutantId, entry] of Object.values(byFile).flatMap((byId) => Object.entries(byId)))
      if (!this.#entries.has(mutantId)) this.#entries.set(mutantId, entry);
  }

  retract(mutantId: string): void {
    this.#entries.delete(mutantId);
  }

  keepOnly(mutantIds: { has(id: string): boolean }): void {
    for (const id of this.#entries.keys()) if (!mutantIds.has(id)) this.#entries.delete(id);
  }
}
