// Runs the trials of one job, and reads single outcomes. What they add up to is for `examine.ts`.
import { stripVTControlCharacters } from 'node:util';
import type { SourceFile } from '@faultline/api';
import { withoutTypeChecks } from '@faultline/instrumenter';
import { relativeName, SourceText } from '@faultline/plugin-kit';
import { OVERRUNS } from '../baseline/failures.js';
import { NO_TEST, type Unit } from '../baseline/unit.js';
import type { Worker } from '../../workers/worker.js';
import type { Detection, Job } from './case.js';
import type { Conductor, Run, Terms } from './conductor.js';
import type { Controls } from './controls.js';
import type { Killers } from './killers.js';
import type { Planned } from './plan.js';
import type { Retrials } from './retrials.js';
import { type Selection, testsOf } from './selection.js';
import type { Tally } from './tally.js';

/** What the workers of a run share. */
export interface Court {
  conductor: Conductor;
  tally: Tally;
  killers: Killers;
  retrials: Retrials;
  /** Whether a trial may leave out tests that come before its killer. */
  takesShortcuts: boolean;
  /** A warm trial that costs no more than this follows a control. */
  freeControlMs: number;
  tracksInputs: boolean;
}

type TrialTerms = Terms & { selection: Selection };

const LONGEST_REASON = 500;
const MOST_TRIES_FOR_ORDER = 4;

export class Witness {
  readonly unit: Unit;

  constructor(
    readonly job: Job,
    readonly worker: Worker,
    readonly controls: Controls,
    readonly court: Court,
  ) {
    this.unit = job.route.unit;
  }

  /** With `coldReason`, the trial is cold. */
  async trial(terms: TrialTerms, coldReason?: string): Promise<Run> {
    for (let tries = 1; ; tries++) {
      const run = await this.#attempt(terms, coldReason);
      if (!run.timersReordered || run.overrun || run.spent || tries === MOST_TRIES_FOR_ORDER) return run;
    }
  }

  async #attempt(terms: TrialTerms, coldReason: string | undefined): Promise<Run> {
    const { subject } = this.job;
    const { planned } = subject;
    const isWrittenIn = planned.writeInReason !== undefined || this.unit.needsPlainSource;
    if (coldReason === undefined && this.unit.needsPriming && this.worker.sessionFiles !== this.unit.files)
      await this.controls.run(this.unit, {});
    const isCleared =
      coldReason === undefined && (this.unit.isLeaky || terms.selection.costMs <= this.court.freeControlMs);
    if (isCleared) await this.controls.clear(this.unit, terms.selection);
    const run = await this.court.conductor.run(this.worker, this.unit, {
      ...(isWrittenIn ? { plainSource: { file: writtenIn(planned) } } : { mutant: planned.mutant.switch }),
      start: coldReason === undefined ? undefined : 'cold',
      bail: !subject.wantsAllKillers,
      trackInputs: this.court.tracksInputs,
      ...terms,
    });
    this.court.tally.addTrial(this.unit, run, coldReason);
    this.unit.needsPriming ||= run.fresh && run.spent === true && run.written === 'unknown';
    for (const file of run.inputs ?? []) {
      const name = relativeName(this.worker.mirror.folders.project, file);
      if (!this.unit.inputs.includes(name)) subject.inputs.add(name);
    }
    // A process that is gone cannot say, and a mutant in the source has no switch to hit.
    const hit = run.hit || isWrittenIn || isFatal(run);
    const turn = run.followsMutant && coldReason === undefined ? this.court.tally.counts.warm : undefined;
    return { ...run, hit, turn, isExposed: turn !== undefined && !isCleared };
  }

  /** The trial was stopped in a loop that more time would not end. */
  isRunaway({ overrun, steps, testsRun }: Run, selection: Selection): boolean {
    const { limits } = this.court.conductor;
    const started = testsOf(this.unit, selection).slice(0, testsRun + 1);
    return overrun === 'steps' || (overrun === 'cpu' && limits.isRunaway(this.unit, started, steps));
  }

  /** It ran out of processor time while it was still taking steps, and not many more than usual. */
  isSlow(run: Run, selection: Selection): boolean {
    return run.overrun === 'cpu' && !isFatal(run) && !this.isRunaway(run, selection);
  }

  /** Nothing if the run passed. */
  detectionIn(run: Run, selection: Selection): Detection | undefined {
    const all = this.unit.failuresIn(run);
    if (all.length === 0 && !run.overrun) return undefined;
    const besideStall = all.filter(({ isBesideStall }) => isBesideStall);
    const [failures, overrun] = besideStall.length > 0 ? [besideStall, undefined] : [all, run.overrun];
    const { mirror, original } = this.worker.mirror.folders;
    const message = overrun
      ? OVERRUNS[overrun]
      : stripVTControlCharacters(failures[0]!.message).replaceAll(mirror, original);
    const killers = [...new Set(failures.map(({ test }) => test?.id ?? NO_TEST))];
    return {
      status: overrun ? 'Timeout' : 'Killed',
      reason: message.slice(0, LONGEST_REASON),
      killers:
        killers.length === 0 ? [NO_TEST] : this.job.subject.wantsAllKillers && !overrun ? killers : killers.slice(0, 1),
      testsRun: run.testsRun,
      selection,
      needsControl: !run.fresh || run.isExposed === true,
      isExposed: run.isExposed,
      turn: run.turn,
      wasRepeated: false,
      isBesideStall: besideStall.length > 0,
      overrun,
      runawayMs: overrun === 'steps' ? run.durationMs : undefined,
      epoch: this.unit.epoch,
    };
  }
}

/** The process that ran the tests did not live to report. */
export function isFatal({ exit, overrun, steps }: Run): boolean {
  return exit !== undefined || overrun === 'memory' || overrun === 'wall' || (overrun === 'cpu' && steps === 0);
}

function writtenIn({ file, mutant }: Planned): SourceFile {
  const content = new SourceText(file.content).replace(mutant.location, mutant.replacement);
  return { name: file.name, content: withoutTypeChecks({ name: file.name, content }) };
}
