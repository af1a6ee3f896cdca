// Runs test files that differ from the user's, in mirrors, with or without a mutant.
import { stripVTControlCharacters } from 'node:util';
import type { Experiment, ExperimentRequest, ExperimentResult, SourceFile, TrialRequest } from '@faultline/api';
import { withoutTypeChecks } from '@faultline/instrumenter';
import { isUserError, SourceText } from '@faultline/plugin-kit';
import { listUnits } from '../../engine/baseline/list-units.js';
import { isQuarantined } from '../../engine/baseline/quarantine.js';
import { baselineAllowance } from '../../engine/limits.js';
import { POLICY } from '../../engine/policy.js';
import type { UnitFiles } from '../../engine/unit.js';
import { createMirrors } from '../../mirror/mirrors.js';
import { overridesFor } from '../../mirror/overrides.js';
import type { Setup } from '../../setup.js';
import { Pool } from '../../workers/pool.js';
import type { Order, TrialOutcome, TrialWorker } from '../../workers/trial-worker.js';
import { withoutSecrets } from './secrets.js';
import type { Subject } from './survivors.js';

export interface Place extends Pick<Subject, 'files' | 'survivors'> {
  setup: Setup;
  signal: AbortSignal;
}

export interface Observation extends ExperimentResult {
  /** How many each test took, by its name. */
  steps: Map<string, number>;
}

export class Experiments implements Experiment {
  /** The ids of the tests of each file, by their names. */
  readonly #ids = new Map<string, [name: string, id: string][]>();
  /** What a whole file may take with a mutant, going by the slowest without one. */
  #mostMs = 0;
  readonly #free: number[];
  readonly #waiting: ((lane: number) => void)[] = [];

  /** No process and no mirror outlasts `work`. */
  static async with<Result>(
    place: Place,
    changed: readonly SourceFile[],
    work: (experiments: Experiments) => Promise<Result>,
  ): Promise<Result> {
    const { setup, files, signal } = place;
    const { options, getLogger } = setup;
    const overrides = overridesFor(options, files);
    for (const file of changed) overrides.set(file.name, withoutTypeChecks(file));
    const mirrors = await createMirrors(options, getLogger('mirror'), overrides, signal);
    let pool: Pool | undefined;
    try {
      pool = await Pool.create(setup, mirrors, signal);
      return await work(new Experiments(place, changed, pool, await listUnits(pool, { options })));
    } finally {
      await pool?.dispose();
      await mirrors.dispose();
    }
  }

  private constructor(
    private readonly place: Place,
    private readonly changed: readonly SourceFile[],
    private readonly pool: Pool,
    readonly units: UnitFiles[],
  ) {
    this.#free = Array.from({ length: pool.size }, (_, lane) => lane);
  }

  /** `without` names tests to leave out of a run of the whole file. */
  async run(request: ExperimentRequest & { without?: readonly string[] }): Promise<Observation> {
    const { file, only, without, mutantId, timeoutMs } = request;
    const { options } = this.place.setup;
    const survivor = this.place.survivors.find(({ id }) => id === mutantId);
    if (mutantId !== undefined && !survivor) throw new Error(`There is no survivor with the id ${mutantId}.`);
    const isWhole = only === undefined && without === undefined;
    const known = this.#ids.get(file) ?? [];
    const chosen = known.filter(([name]) => (only === undefined ? !without?.includes(name) : name === only));
    if (!isWhole && chosen.length === 0)
      return { passed: [], failures: [{ message: 'There is no such test.' }], steps: new Map() };

    const cpuMs = timeoutMs ?? POLICY.slowCode.timeouts * options.timeoutMS + (only === undefined ? this.#mostMs : 0);
    const isLimited = survivor !== undefined || timeoutMs !== undefined;
    const steps = timeoutMs === undefined ? (options.stepBudget ?? POLICY.steps.later.base) : Number.MAX_SAFE_INTEGER;
    const writtenIn = survivor &&
      !survivor.switch && {
        name: survivor.fileName,
        content: new SourceText(survivor.source).replace(survivor.location, survivor.replacement),
      };
    const outcome = await this.#run(file, {
      request: {
        files: [file],
        tests: isWhole ? undefined : chosen.map(([, id]) => id),
        mutant: survivor?.switch,
        limits: isLimited ? { steps, cpuMs, idleMs: cpuMs } : undefined,
      },
      allowance: isLimited ? { cpuMs: cpuMs + POLICY.watchdogMarginMs, waitMs: cpuMs } : baselineAllowance(options),
      start: writtenIn ? 'cold' : options.isolation,
      plainSource: writtenIn
        ? { files: [...this.changed, writtenIn].map((one) => ({ ...one, content: withoutTypeChecks(one) })) }
        : undefined,
    });
    if (isWhole && !survivor) {
      const ran = outcome.tests.filter(({ status }) => status !== 'skipped');
      this.#ids.set(
        file,
        ran.map(({ name, id }) => [name, id]),
      );
      this.#mostMs = Math.max(this.#mostMs, POLICY.slowCode.unmutated * outcome.wallMs);
    }
    return this.#resultOf(outcome);
  }

  /** Runs a whole unit as a plain run would: in a new process, on the user's own sources, with just these changed. */
  async runPlain(unit: UnitFiles, changed: SourceFile[]): Promise<ExperimentResult> {
    const allowance = baselineAllowance(this.place.setup.options);
    const order = {
      request: { files: unit.files },
      allowance,
      start: 'cold',
      plainSource: { files: changed },
    } as const;
    return this.#resultOf(await this.#run(unit.files[0]!, order));
  }

  async #run(
    file: string,
    order: Pick<Order, 'allowance' | 'start' | 'plainSource'> & {
      request: Pick<TrialRequest, 'files' | 'tests' | 'mutant' | 'limits'>;
    },
  ): Promise<Pick<TrialOutcome, 'tests' | 'failures' | 'wallMs' | 'overrun' | 'runnerError'>> {
    const unit = this.units.find(({ files }) => files.includes(file));
    if (!unit) throw new Error(`${file} is not among the project's test files.`);
    const request = { ...order.request, bail: false, detail: 'tests' } as const;
    try {
      return await this.#withWorker((worker) =>
        worker.run({ ...order, request, suite: unit.suite?.index, unitFiles: unit.files }),
      );
    } catch (error) {
      // A build may fail for what was added.
      if (!isUserError(error) || !order.plainSource) throw error;
      return { tests: [], failures: [{ message: error.message }], wallMs: 0 };
    }
  }

  async #withWorker<Result>(work: (worker: TrialWorker) => Promise<Result>): Promise<Result> {
    const lane = this.#free.shift() ?? (await new Promise<number>((resolve) => this.#waiting.push(resolve)));
    try {
      this.place.signal.throwIfAborted();
      const worker = await this.pool.worker(lane);
      if (worker.isWorn) await worker.renew();
      return await work(worker);
    } finally {
      const next = this.#waiting.shift();
      if (next) next(lane);
      else this.#free.unshift(lane);
    }
  }

  #resultOf(outcome: Pick<TrialOutcome, 'tests' | 'failures' | 'overrun' | 'runnerError'>): Observation {
    const { quarantine } = this.place.setup.options;
    const failures: ExperimentResult['failures'] = outcome.failures
      .filter(({ test }) => !test || !isQuarantined(test, quarantine))
      .map(({ test, message, overrun }) => ({
        name: test?.name,
        message: withoutSecrets(this.pool.toOriginal(stripVTControlCharacters(message))),
        isOverrun: (overrun ?? outcome.overrun) !== undefined,
      }));
    if (outcome.runnerError !== undefined) failures.push({ message: this.pool.toOriginal(outcome.runnerError) });
    if (outcome.overrun && failures.length === 0) failures.push({ message: 'It did not end.', isOverrun: true });
    return {
      passed: outcome.tests.filter(({ status }) => status === 'passed').map(({ name }) => name),
      failures,
      steps: new Map(outcome.tests.map(({ name, steps }) => [name, steps])),
    };
  }
}
