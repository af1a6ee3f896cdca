// The verdicts that trials have given, each with the key of all that it rests on.
import path from 'node:path';
import type { Engine } from '../engine/engine.js';
import { type Judgement, stillHolds } from '../engine/judgement.js';
import type { Planned } from '../engine/plan.js';
import { readStored } from '../selection/incremental/file.js';
import type { Keys } from '../selection/incremental/keys.js';
import { Paths } from '../selection/incremental/paths.js';
import type { OpenProject } from './open-project.js';

export class Verdicts {
  readonly #entries = new Map<string, { key: string; judgement: Judgement }>();

  /** Whether or not it still holds. */
  lastOf(mutantId: string): Judgement | undefined {
    return this.#entries.get(mutantId)?.judgement;
  }

  holdingFor(planned: Planned, keys: Keys, factsOf: Engine['factsOf']): Judgement | undefined {
    const { key, judgement } = this.#entries.get(planned.mutant.id) ?? {};
    const holds = judgement && stillHolds(judgement, planned, factsOf) && key === keys.keyOf(planned, judgement);
    return holds ? judgement : undefined;
  }

  add(planned: Planned, judgement: Judgement, keys: Keys): void {
    this.#entries.set(judgement.mutantId, { key: keys.keyOf(planned, judgement), judgement });
  }

  /** Takes over those of the incremental file, for the mutants that have none yet. The file is never written. */
  addStored({ options, snapshot, setup }: OpenProject): void {
    const { verdicts } = readStored(
      path.resolve(options.root, options.incrementalFile),
      setup.getLogger('incremental'),
    );
    const entries = Object.values(new Paths(snapshot).restore(verdicts)).flatMap((byId) => Object.entries(byId));
    for (const [mutantId, { key, ...verdict }] of entries)
      if (!this.#entries.has(mutantId)) this.#entries.set(mutantId, { key, judgement: { mutantId, ...verdict } });
  }

  retract(mutantId: string): void {
    this.#entries.delete(mutantId);
  }

  keepOnly(mutantIds: { has(id: string): boolean }): void {
    for (const id of this.#entries.keys()) if (!mutantIds.has(id)) this.#entries.delete(id);
  }
}
