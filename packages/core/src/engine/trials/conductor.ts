// Turns "run this unit so" into an order for a worker.
import type { MutantSwitch, SourceFile, TrialRequest } from '@faultline/api';
import type { Unit } from '../baseline/unit.js';
import type { Turns } from '../../workers/turns.js';
import type { Outcome, Worker } from '../../workers/worker.js';
import type { Limits, Patience } from './limits.js';
import { type Selection, testsOf } from './selection.js';

export interface Terms extends Partial<Pick<TrialRequest, 'bail' | 'detail' | 'trackInputs' | 'shuffleSeed'>> {
  mutant?: MutantSwitch;
  /** Absent: the whole unit. */
  selection?: Selection;
  /** Absent: no limits but the watchdog's, as for a run that sets the measure. */
  patience?: Patience;
  /** Start from nothing. After `cold`, nothing is kept for the next trial. */
  start?: 'fresh' | 'cold';
  /** With `start`: a new sandbox in a used process will do, if the runner has them. */
  keepsProcess?: boolean;
  /** Run while all other workers rest. */
  alone?: boolean;
  /** Run on the user's own sources, with this one changed if it is given. */
  plainSource?: { file?: SourceFile };
}

export interface Run extends Outcome {
  /** Another worker ran tests at the same time. */
  hadCompany: boolean;
  /** It was a warm trial that followed another mutant's, with no control between. */
  isExposed?: boolean;
  /** If it was warm and another mutant had run in its process: its place among the warm trials. */
  turn?: number;
}

export class Conductor {
  constructor(
    private readonly turns: Turns,
    readonly limits: Limits,
  ) {}

  run(worker: Worker, unit: Unit, terms: Terms = {}): Promise<Run> {
    const { mutant, selection, patience, start, bail = false, detail = 'failures', trackInputs, shuffleSeed } = terms;
    const { limits, allowance = this.limits.baselineAllowance } = patience
      ? this.limits.of(unit, patience, selection && testsOf(unit, selection))
      : {};
    const request = {
      mutant,
      files: selection?.files ?? unit.files,
      tests: selection?.tests?.map(({ id }) => id),
      bail,
      tolerated: unit.tolerated.size > 0 ? [...unit.tolerated] : undefined,
      detail,
      trackInputs,
      shuffleSeed,
      limits,
      keptGlobals: unit.keptGlobals,
    };
    const writtenIn = terms.plainSource ?? (unit.needsPlainSource ? {} : undefined);
    const order = {
      unitFiles: unit.files,
      request,
      allowance,
      cold: start === 'cold',
      fresh: start === 'fresh',
      keepsProcess: terms.keepsProcess,
      writtenIn,
    };
    return this.turns.take(terms.alone === true || unit.isExclusive, async (hadCompany) => ({
      ...(await worker.run(order)),
      hadCompany: hadCompany(),
    }));
  }
}
