// What is left to do for a mutant whose verdict no longer holds. It survives by surviving each unit, so it need not be
// tried again in those whose keys are the same. If it was killed, the same unit will most likely kill it again.
import { causeOf } from '../../engine/cause.js';
import type { Judgement } from '../../engine/judgement.js';
import type { Planned } from '../../engine/plan.js';
import { fullRun } from '../../engine/selection.js';
import type { Route } from '../../engine/unit.js';

export class Rest {
  /** With the routes to try, in order. */
  readonly planned: Planned;
  readonly #held: Route[];

  /** `earlier` tells of the trials in the units that are not `open`. */
  constructor(
    private readonly whole: Planned,
    open: Route[],
    readonly earlier: Pick<Judgement, 'inputs'> & { entered?: string[] } = { entered: [] },
  ) {
    this.planned = through(whole, open);
    this.#held = whole.routes.filter((route) => !open.includes(route));
  }

  /** Makes the mutant's judgement from that of the rest. */
  complete(judgement: Judgement): Judgement {
    const { status, testsCompleted = 0 } = judgement;
    if (status === 'Killed' || status === 'CompileError' || status === 'RuntimeError') return judgement;
    const inputs = [...new Set([...(this.earlier.inputs ?? []), ...(judgement.inputs ?? [])])].sort();
    const verdict =
      status === 'Timeout' || this.#held.length === 0 ? judgement : { ...judgement, status: 'Survived' as const };
    return {
      ...verdict,
      statusReason: verdict.status === status ? judgement.statusReason : undefined,
      testsCompleted: this.#held.reduce((sum, route) => sum + fullRun(route).tests.length, testsCompleted),
      inputs: inputs.length > 0 ? inputs : undefined,
      cause: causeOf(this.whole, verdict.status),
    };
  }
}

/** The mutant, as if only these routes led to it. */
export function through(planned: Planned, routes: Route[]): Planned {
  return { ...planned, routes, odds: routes.map((route) => planned.odds[planned.routes.indexOf(route)]!) };
}
