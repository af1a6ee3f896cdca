// The verdicts that trials have given, each with the keys of all that it rests on.
import path from 'node:path';
import type { Engine } from '../engine/engine.js';
import { type Judgement, judgementOf, stillHolds } from '../engine/judgement.js';
import type { Planned } from '../engine/plan.js';
import type { TrialRecord } from '../engine/trial.js';
import type { Route } from '../engine/unit.js';
import { readStored } from '../selection/incremental/file.js';
import { type Entry, judgementIn, type Keys } from '../selection/incremental/keys.js';
import { Paths } from '../selection/incremental/paths.js';
import type { OpenProject } from './open-project.js';

interface Kept {
  entry: Entry;
  /** For a survivor, by the name of a unit: the entry that it would have if only that unit reached it. */
  byUnit?: Map<string, Entry>;
}

/** What is left to do for a mutant that has survived, where only some of the units that reach it have changed. */
export interface Rest {
  /** With the routes through those units. */
  planned: Planned;
  /** The entries of the other units. */
  held: Map<string, Entry>;
  /** Makes the mutant's judgement from that of the rest. */
  complete(judgement: Judgement): Judgement;
}

export class Verdicts {
  readonly #kept = new Map<string, Kept>();

  /** Whether or not it still holds. */
  lastOf(mutantId: string): Entry | undefined {
    return this.#kept.get(mutantId)?.entry;
  }

  holdingFor(planned: Planned, keys: Keys, factsOf: Engine['factsOf']): Judgement | undefined {
    const kept = this.#kept.get(planned.mutant.id);
    if (!kept || !stillHolds(kept.entry, planned, factsOf)) return undefined;
    const entry = keys.renewed(planned, kept.entry);
    if (entry) return judgementIn(planned, (kept.entry = entry));
    const rest = this.restOf(planned, keys);
    if (rest?.planned.routes.length !== 0) return undefined;
    const judgement = rest.complete(judgementIn(planned, kept.entry));
    this.add(planned, judgement, keys, [], rest);
    return judgement;
  }

  /** `records` are those of the trials that have given it. */
  add(planned: Planned, judgement: Judgement, keys: Keys, records?: readonly TrialRecord[], rest?: Rest): void {
    const { mutantId, status } = judgement;
    // A kill rests on its own unit alone. Any other verdict of a rest has trials behind it that these do not show.
    const entry = keys.entryOf(planned, judgement, rest && status !== 'Killed' ? undefined : records);
    const byUnit = (status === 'Survived' ? planned.routes : []).map((route) => {
      const { name } = route.unit;
      return [name, rest?.held.get(name) ?? keys.entryOf(through(planned, [route]), judgement, records)] as const;
    });
    this.#kept.set(mutantId, { entry, byUnit: byUnit.length > 0 ? new Map(byUnit) : undefined });
  }

  /** A mutant survives by surviving each unit, so it need not be tried again in those whose entries hold. */
  restOf(planned: Planned, keys: Keys): Rest | undefined {
    const { entry: earlier, byUnit } = this.#kept.get(planned.mutant.id) ?? {};
    if (earlier?.status !== 'Survived') return undefined;
    const held = new Map<string, Entry>();
    for (const route of planned.routes) {
      const entry = keys.renewed(through(planned, [route]), byUnit?.get(route.unit.name) ?? earlier);
      if (entry) held.set(route.unit.name, entry);
    }
    if (held.size === 0) return undefined;
    const open = planned.routes.filter(({ unit }) => !held.has(unit.name));
    return {
      planned: through(planned, open),
      held,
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
    for (const [mutantId, entry] of entries) if (!this.#kept.has(mutantId)) this.#kept.set(mutantId, { entry });
  }

  retract(mutantId: string): void {
    this.#kept.delete(mutantId);
  }

  keepOnly(mutantIds: { has(id: string): boolean }): void {
    for (const id of this.#kept.keys()) if (!mutantIds.has(id)) this.#kept.delete(id);
  }
}

function through(planned: Planned, routes: Route[]): Planned {
  return { ...planned, routes, odds: routes.map((route) => planned.odds[planned.routes.indexOf(route)]!) };
}
