// Narrows a Jasmine run in the frame to the specs that a trial wants, and reports them.
import type { FrameTrial, Place } from './frame-trial.js';

interface SpecResult {
  id: string;
  fullName: string;
  status: string;
  failedExpectations: object[];
}

type Declare = (name: string, body?: unknown, timeout?: number) => { id: string } | undefined;

interface Env extends Record<'it' | 'fit' | 'xit', Declare> {
  execute(...args: unknown[]): unknown;
  addReporter(reporter: object): void;
  configuration(): { specFilter(spec: { id: string }): boolean; seed?: unknown };
  configure(settings: object): void;
}

export interface JasmineFrame {
  jasmine: { getEnv(): Env; DEFAULT_TIMEOUT_INTERVAL: number };
}

export function observeJasmine(jasmine: JasmineFrame['jasmine'], trial: FrameTrial): void {
  const env = jasmine.getEnv();
  const { slack, request } = trial.order;
  const places = new Map<string, Place>();
  const placeOf = (id: string): Place => places.get(id) ?? places.set(id, trial.place()).get(id)!;
  for (const method of ['it', 'fit', 'xit'] as const) {
    const declare = env[method];
    env[method] = function (this: Env, ...args) {
      if (args[2]) args[2] = Math.min(args[2] * slack, 2 ** 31 - 1);
      const spec = declare.apply(this, args);
      if (spec) placeOf(spec.id);
      return spec;
    };
  }

  const reporter = {
    specStarted({ id, fullName }: SpecResult): void {
      if (trial.wants(placeOf(id))) trial.log.testStarted({ ...placeOf(id), name: fullName });
    },
    specDone({ id, fullName, status, failedExpectations }: SpecResult): void {
      if (!trial.wants(placeOf(id))) return;
      const outcome = status === 'passed' || status === 'failed' ? status : 'skipped';
      const error = failedExpectations[0] ?? 'The spec has no expectations.';
      trial.log.testEnded({ ...placeOf(id), name: fullName }, outcome, error);
      trial.endIfSettled();
    },
  };

  // By now Karma's adapter has applied the project's own settings.
  const { execute } = env;
  env.execute = function (...args) {
    const { specFilter, seed } = env.configuration();
    // Trials can be compared only if they share one order: that of the project's seed, or else of the source.
    const fixedOrder = seed ? {} : { random: false };
    env.configure({
      ...(request.shuffleSeed === undefined ? fixedOrder : { random: true, seed: String(request.shuffleSeed) }),
      stopOnSpecFailure: false,
      specFilter: (spec: { id: string }) => trial.wants(placeOf(spec.id)) && specFilter(spec),
    });
    if (slack > 1) jasmine.DEFAULT_TIMEOUT_INTERVAL = Math.min(jasmine.DEFAULT_TIMEOUT_INTERVAL * slack, 2 ** 31 - 1);
    env.addReporter(reporter);
    return execute.apply(this, args);
  };
}
