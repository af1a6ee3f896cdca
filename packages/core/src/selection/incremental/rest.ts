// A mutant survives by surviving each unit, so it need not be tried again in those whose keys are the same.
import { causeOf } from '../../engine/cause.js';
import type { Judgement } from '../../engine/judgement.js';
import type { Planned } from '../../engine/plan.js';
import { fullRun } from '../../engine/selection.js';
import type { Route } from '../../engine/unit.js';

/** What is left to do for a mutant that has survived, where only some of the units that reach it have changed. */
export class Rest {
  /** With the routes through those units. */
  readonly planned: Planned;

  constructor(
    private readonly whole: Planned,
    private readonly held: readonly Route[],
    readonly earlier: Pick<Judgement, 'inputs'> & { entered?: string[] },
  ) {
    this.planned = through(
      whole,
      whole.routes.filter((route) => !held.includes(route)),
    );
  }

  /** Makes the mutant's judgement from that of the rest. */
  complete(judgement: Judgement): Judgement {
    const { status, testsCompleted = 0 } = judgement;
    if (status === 'Killed' || status === 'CompileError' || status === 'RuntimeError') return judgement;
    const inputs = [...new Set([...(this.earlier.inputs ?? []), ...(judgement.inputs ?? [])])].sort();
    const verdict = status === 'Timeout' ? judgement : { ...judgement, status: 'Survived' as const };
    return {
      ...verdict,
      statusReason: verdict.status === status ? judgement.statusReason : undefined,
      testsCompleted: this.held.reduce((sum, route) => sum + fullRun(route).tests.length, testsCompleted),
      inputs: inputs.length > 0 ? inputs : undefined,
      cause: causeOf(this.whole, verdict.status),
    };
  }
}

/** The mutant, as if only these routes led to it. */
export function through(planned: Planned, routes: Route[]): Planned {
  return { ...planned, routes, odds: routes.map((route) => planned.odds[planned.routes.indexOf(route)]!) };
}
