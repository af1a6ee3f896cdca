// Runs the declared specs that a trial wants, and reports their outcomes to the trial.
import type { TestInfo } from '@faultline/api';
import { testId, type Trial } from '@faultline/runtime';
import type { Declared, Env, Result } from './jasmine-core.js';

export class Specs {
  readonly #infos = new Map<string, TestInfo>();
  #topLevel = 0;

  constructor(
    private readonly env: Env,
    private readonly trial: Trial,
  ) {}

  /** Call after each file has loaded: what has been declared since the last call is its own. */
  claimFor(file: string): void {
    let index = 0;
    const visit = (declared: Declared): void => {
      const { children } = declared;
      if (children) children.forEach(visit);
      else this.#infos.set(declared.id, new Spec(testId(file, index++), file, declared));
    };
    const { children } = this.env.topSuite();
    children.slice(this.#topLevel).forEach(visit);
    this.#topLevel = children.length;
  }

  /** `mustExist` if a run without specs is a failure. */
  async execute(filter: RegExp | undefined, mustExist: boolean): Promise<void> {
    const { env, trial } = this;
    const { bail, tolerated, shuffleSeed, limits } = trial.request;
    // Jasmine's own way to stop makes no exception for a flaky or a stalled spec.
    const stopsAtAnyFailure = bail && !tolerated && !limits?.pastStalls;
    if (bail && !stopsAtAnyFailure) env.beforeEach(() => void (trial.stopped && env.pending()));
    const { random, seed, specFilter } = env.configuration();
    const infoOf = ({ id }: { id: string }): TestInfo => this.#infos.get(id)!;
    const isInPlainRun = (spec: Declared): boolean => filter?.test(spec.getFullName()) ?? specFilter?.(spec) ?? true;
    env.configure({
      // Trials must agree on one order. With no seed of the project's, the declared order is as good as any.
      ...(shuffleSeed === undefined ? { random: Boolean(random && seed) } : { random: true, seed: `${shuffleSeed}` }),
      stopOnSpecFailure: stopsAtAnyFailure,
      specFilter: (spec) => trial.wants(infoOf(spec).id) && isInPlainRun(spec),
    });
    const reportErrors = ({ failedExpectations: [error] }: Result): void => error && trial.failed(error);
    let run!: Result;
    env.addReporter({
      specStarted: (spec) => trial.testStarted(infoOf(spec)),
      specDone(spec) {
        const status = spec.status === 'passed' || spec.status === 'failed' ? spec.status : 'skipped';
        trial.testEnded(infoOf(spec), status, spec.failedExpectations[0] ?? 'The spec has no expectations.');
      },
      suiteDone: reportErrors,
      jasmineDone: (result) => void (run = result),
    });
    await env.execute();
    reportErrors(run);
    if (run.overallStatus === 'incomplete' && (mustExist || this.#infos.size > 0))
      trial.failed(`Jasmine calls the run incomplete, and exits with code 2: ${run.incompleteReason}.`);
  }
}

/** Most trials never ask for a name. */
class Spec implements TestInfo {
  constructor(
    readonly id: string,
    readonly file: string,
    private readonly declared: Declared,
  ) {}

  get name(): string {
    return this.declared.getFullName();
  }
}
