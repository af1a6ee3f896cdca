// Sends each event to all of a run's reporters. One that fails does not keep the others from their work.
import type { Metrics, PluginNeed, Report, Reporter } from '@faultline/api';
import { isUserError, messageOf } from '@faultline/plugin-kit';
import type { Setup } from '../setup.js';

type Events = Required<Pick<Reporter, 'onBaselineReady' | 'onPlanReady' | 'onMutantTested' | 'onProgress'>>;

export class Reporters {
  readonly #errors: unknown[] = [];
  readonly #broken = new Set<Reporter>();

  static async create({ options, plugins }: Setup): Promise<Reporters> {
    const reporters = new Map<Reporter, string>();
    const needs: PluginNeed[] = [];
    for (const name of options.reporters) {
      reporters.set(await plugins.create('Reporter', name), name);
      needs.push(...(await plugins.needs('Reporter', name)));
    }
    return new Reporters(reporters, needs);
  }

  private constructor(
    private readonly reporters: Map<Reporter, string>,
    readonly needs: readonly PluginNeed[],
  ) {}

  tell<Name extends keyof Events>(name: Name, event: Parameters<Events[Name]>[0]): void {
    for (const reporter of this.reporters.keys()) {
      if (this.#broken.has(reporter)) continue;
      try {
        const result: unknown = reporter[name]?.(event as never);
        if (result instanceof Promise) result.catch((error: unknown) => this.#note(reporter, error));
      } catch (error) {
        this.#note(reporter, error);
      }
    }
  }

  /** Returns the sentences of the gates that failed. Once all have had the report, it throws the first error of any. */
  async deliver(report: Report, metrics: Metrics): Promise<string[]> {
    const failures: string[] = [];
    for (const reporter of this.reporters.keys()) {
      try {
        await reporter.onReportReady?.(report, metrics);
        failures.push(...(reporter.checkGates?.(report, metrics) ?? []));
      } catch (error) {
        this.#note(reporter, error);
      }
    }
    if (this.#errors.length > 0) throw this.#errors[0];
    return failures;
  }

  async wrapUp(): Promise<void> {
    await Promise.all([...this.reporters.keys()].map(async (reporter) => reporter.wrapUp?.()));
  }

  #note(reporter: Reporter, error: unknown): void {
    this.#broken.add(reporter);
    const message = `The ${this.reporters.get(reporter)} reporter failed: ${messageOf(error)}`;
    this.#errors.push(
      isUserError(error)
        ? error
        : Object.assign(new Error(message), { stack: `${message}\n${(error as Error)?.stack ?? ''}` }),
    );
  }
}
