// Turns a trial into an order for a worker, and the worker's outcome into a record.
import { stripVTControlCharacters } from 'node:util';
import type { FaultlineOptions, SourceFile, TrialRequest } from '@faultline/api';
import { withoutTypeChecks } from '@faultline/instrumenter';
import { isUserError, relativeName, SourceText } from '@faultline/plugin-kit';
import type { Order, TrialOutcome, TrialWorker } from '../workers/trial-worker.js';
import { baselineAllowance, limitsOf, withoutSteps } from './limits.js';
import { MachineLock } from './machine-lock.js';
import type { Planned } from './plan.js';
import { isWrittenIn } from './reasons.js';
import { hasWaited, shouldSkipWaits } from './schedule.js';
import type { Selection } from './selection.js';
import type { Tally } from './tally.js';
import { emptyRecord, recordOf, type Trial, type TrialRecord } from './trial.js';
import type { Unit, UnitFiles } from './unit.js';

const LONGEST_MESSAGE = 500;

export interface Observed extends TrialOutcome {
  /** Another worker ran tests at the same time. */
  hadCompany: boolean;
}

/** How to run a unit's tests with no mutant. */
export interface PlainTerms extends Partial<
  Pick<TrialRequest, 'bail' | 'detail' | 'trackInputs' | 'shuffleSeed' | 'keptPackages' | 'probes' | 'skipsWaits'>
> {
  start?: Order['start'];
  /** Absent: the whole unit. */
  selection?: Pick<Selection, 'files'> & { tests?: readonly { id: string }[] };
  isExclusive?: boolean;
  /** End as soon as any instrumented code runs. */
  takesNoSteps?: boolean;
  /** Run on the user's own sources, with this one changed if it is given. */
  plainSource?: Order['plainSource'];
}

export class TrialRunner {
  readonly #lock = new MachineLock();
  readonly #waitedIn = new WeakSet<Unit>();

  constructor(
    private readonly options: FaultlineOptions,
    private readonly tally: Tally,
  ) {}

  /** For the baseline and the like. A unit that has no measure yet has no limits but the watchdog's. */
  runPlain(worker: TrialWorker, unit: UnitFiles | Unit, terms: PlainTerms = {}): Promise<Observed> {
    const {
      start = 'warm',
      selection,
      isExclusive,
      plainSource,
      takesNoSteps,
      bail = false,
      detail = 'failures',
      ...rest
    } = terms;
    const measured = 'measure' in unit ? unit : undefined;
    const whole = measured && ({ kind: 'full', files: unit.files, tests: measured.tests, costMs: 0 } as const);
    const { limits, allowance = baselineAllowance(this.options) } = whole
      ? limitsOf({ purpose: 'control', unit: measured, selection: whole, patience: 'full' }, this.options)
      : { limits: takesNoSteps ? withoutSteps(this.options) : undefined };
    const tests = selection?.tests?.map(({ id }) => id);
    const source = plainSource ?? (isWrittenIn(measured?.coldReason) ? {} : undefined);
    const trackEntries = (this.options.incremental && detail === 'reach' && !source) || undefined;
    const request = { ...rest, files: selection?.files ?? unit.files, tests, bail, detail, limits, trackEntries };
    return this.#run(
      worker,
      { suite: unit.suite?.index, unitFiles: unit.files, request, allowance, start, plainSource: source },
      isExclusive,
    );
  }

  /** `planned` is the mutant to switch on, if the trial has one. */
  async run(
    worker: TrialWorker,
    trial: Trial,
    planned?: Planned,
  ): Promise<{ record: TrialRecord; outcome?: Observed }> {
    const { unit, selection, coldReason, purpose } = trial;
    const { disableBail, incremental } = this.options;
    const mutated = purpose === 'mutant' ? planned : undefined;
    const plainSource = isWrittenIn(coldReason) ? { file: mutated && writtenIn(mutated) } : undefined;
    const { limits, allowance } = limitsOf(trial, this.options);
    const tolerated = [...unit.quarantined, ...(trial.tolerated ?? [])];
    const request = {
      mutant: plainSource ? undefined : mutated?.mutant.switch,
      files: selection.files,
      tests: selection.kind === 'full' ? undefined : selection.tests.map(({ id }) => id),
      bail: mutated !== undefined && !disableBail,
      tolerated: tolerated.length > 0 ? tolerated : undefined,
      detail: purpose === 'check' ? 'tests' : 'failures',
      trackInputs: mutated && incremental,
      trackEntries: (mutated && incremental && !plainSource) || undefined,
      keptPackages: trial.keepsPackages ? [...unit.keptPackages] : undefined,
      skipsWaits: (!coldReason && shouldSkipWaits(unit, this.#waitedIn.has(unit))) || undefined,
      limits,
    } as const;
    const order = {
      suite: unit.suite?.index,
      unitFiles: unit.files,
      request,
      allowance,
      plainSource,
      start: coldReason ? 'cold' : 'warm',
    } as const;
    try {
      const outcome = await this.#run(worker, order, trial.isExclusive);
      this.tally.add(trial, outcome);
      if (hasWaited(outcome)) this.#waitedIn.add(unit);
      return {
        outcome,
        record: {
          ...recordOf(trial, readable(outcome, worker), request.bail),
          inputs: newInputs(outcome, unit, worker),
          entered: outcome.entered,
        },
      };
    } catch (error) {
      // The plain source has been built before, so the mutant is what fails.
      if (isUserError(error) && plainSource?.file) return { record: emptyRecord(trial, 'buildFailed', error.message) };
      throw error;
    }
  }

  #run(worker: TrialWorker, order: Order, isExclusive = false): Promise<Observed> {
    return this.#lock.take(isExclusive, async (hadCompany) => ({
      ...(await worker.run(order)),
      hadCompany: hadCompany(),
    }));
  }
}

function writtenIn({ file, mutant }: Planned): SourceFile {
  const content = new SourceText(file.content).replace(mutant.location, mutant.replacement);
  return { name: file.name, content: withoutTypeChecks({ name: file.name, content }) };
}

function readable(outcome: Observed, { folders }: TrialWorker): Observed {
  const failures = outcome.failures.map((failure) => ({
    ...failure,
    message: stripVTControlCharacters(failure.message)
      .replaceAll(folders.mirror, folders.original)
      .slice(0, LONGEST_MESSAGE),
  }));
  return { ...outcome, failures };
}

function newInputs({ inputs }: Observed, unit: Unit, { folders }: TrialWorker): string[] | undefined {
  return inputs?.map((file) => relativeName(folders.project, file)).filter((name) => !unit.inputs.includes(name));
}
