// The verdicts that trials have given, each with the key of all that it rests on.
import path from 'node:path';
import type { Engine } from '../engine/engine.js';
import { type Judgement, judgementOf, stillHolds } from '../engine/judgement.js';
import type { Planned } from '../engine/plan.js';
import { readStored } from '../selection/incremental/file.js';
import type { Keys } from '../selection/incremental/keys.js';
import { Paths } from '../selection/incremental/paths.js';
import type { OpenProject } from './open-project.js';

interface Entry {
  key: string;
  judgement: Judgement;
  /** For a survivor that several units reach: the key that it would have with each of them alone. */
  unitKeys?: string[];
}

/** What is left to do for a mutant that has survived, where only some of the units that reach it have changed. */
export interface Rest {
  /** With the routes through those units. */
  planned: Planned;
  /** Makes the mutant's judgement from that of the rest. */
  complete(judgement: Judgement): Judgement;
}

export class Verdicts {
  readonly #entries = new Map<string, Entry>();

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
    const isDivisible = judgement.status === 'Survived' && planned.routes.length > 1;
    const unitKeys = isDivisible ? unitKeysOf(planned, judgement, keys) : undefined;
    this.#entries.set(judgement.mutantId, { key: keys.keyOf(planned, judgement), judgement, unitKeys });
  }

  /** A mutant survives by surviving each unit, so it need not be tried again in those whose keys are the same. */
  restOf(planned: Planned, keys: Keys): Rest | undefined {
    const { key, judgement: earlier, unitKeys = [key] } = this.#entries.get(planned.mutant.id) ?? {};
    if (earlier?.status !== 'Survived') return undefined;
    const isOpen = unitKeysOf(planned, earlier, keys).map((one) => !unitKeys.includes(one));
    if (isOpen.every(Boolean) || !isOpen.some(Boolean)) return undefined;
    const ofOpen = <Item>(items: readonly Item[]): Item[] => items.filter((_, at) => isOpen[at]);
    return {
      planned: { ...planned, routes: ofOpen(planned.routes), odds: ofOpen(planned.odds) },
      complete(judgement) {
        if (judgement.status !== 'Survived' && judgement.status !== 'Timeout') return judgement;
        const inputs = [...new Set([...(earlier.inputs ?? []), ...(judgement.inputs ?? [])])].sort();
        const { cause } = judgementOf(planned, { status: judgement.status });
        return { ...judgement, cause, inputs: inputs.length > 0 ? inputs : undefined };
      },
    };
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

function unitKeysOf(planned: Planned, judgement: Judgement, keys: Keys): string[] {
  return planned.routes.map((route) => keys.keyOf({ ...planned, routes: [route] }, judgement));
}
