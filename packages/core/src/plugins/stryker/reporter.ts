// Sends our events to a reporter that listens for StrykerJS's.
import path from 'node:path';
import type {
  BaselineEvent,
  FaultlineOptions,
  Metrics,
  MutantResult,
  PlannedMutant,
  Report,
  Reporter,
} from '@faultline/api';
import { strykerMutant } from './shapes.js';

export interface StrykerReporter {
  onDryRunCompleted?(event: object): unknown;
  onMutationTestingPlanReady?(event: object): unknown;
  onMutantTested?(result: MutantResult): unknown;
  onAllMutantsTested?(results: MutantResult[]): unknown;
  onMutationTestReportReady?(report: Report, metrics: Metrics): unknown;
  wrapUp?(): unknown;
  dispose?(): unknown;
}

/** StrykerJS's number for a test that passed. */
const TEST_SUCCESS = 0;

export function adaptReporter(reporter: StrykerReporter, options: FaultlineOptions): Reporter & { dispose(): unknown } {
  const absolute = (name: string): string => path.resolve(options.root, name);
  const results = new Map<string, MutantResult>();
  // StrykerJS lets any event be handled asynchronously. What fails is thrown by `wrapUp`.
  const handling = new Set<Promise<unknown>>();
  const failures: unknown[] = [];
  const track = (returned: unknown): void => {
    if (returned) handling.add(Promise.resolve(returned).catch((error: unknown) => failures.push(error)));
  };

  return {
    onBaselineReady: (event) => track(reporter.onDryRunCompleted?.(dryRunEvent(event, absolute))),
    onPlanReady: ({ mutants }) =>
      track(reporter.onMutationTestingPlanReady?.({ mutantPlans: mutants.map((planned) => planOf(planned, options)) })),
    onMutantTested(result) {
      // A result's location counts from 1 there too. A revised verdict is not sent: such reporters count events.
      const adapted = { ...result, fileName: absolute(result.fileName) };
      if (!results.has(result.id)) track(reporter.onMutantTested?.(adapted));
      results.set(result.id, adapted);
    },
    async onReportReady(report, metrics) {
      await reporter.onAllMutantsTested?.([...results.values()]);
      await reporter.onMutationTestReportReady?.(report, metrics);
    },
    async wrapUp() {
      await Promise.all(handling);
      await reporter.wrapUp?.();
      if (failures.length) throw failures[0];
    },
    dispose: () => reporter.dispose?.(),
  };
}

function dryRunEvent({ tests, durationMs }: BaselineEvent, absolute: (name: string) => string): object {
  const net = tests.reduce((sum, test) => sum + test.durationMs, 0);
  const results = tests.map(({ id, name, file, line, durationMs: timeSpentMs }) => ({
    id,
    name,
    status: TEST_SUCCESS,
    timeSpentMs,
    fileName: absolute(file),
    ...(line === undefined ? {} : { startPosition: { line: line - 1, column: 0 } }),
  }));
  return {
    result: { status: 'complete', tests: results },
    timing: { net, overhead: Math.max(0, durationMs - net) },
    capabilities: { reloadEnvironment: true },
  };
}

/** A plan of the other kind, `EarlyResult`, would need the verdict, which a plan of ours does not have yet. */
function planOf({ mutant, expectedMs }: PlannedMutant, options: FaultlineOptions): object {
  const activeMutant = strykerMutant(mutant, options.root);
  const runOptions = {
    activeMutant,
    sandboxFileName: activeMutant.fileName,
    mutantActivation: 'static',
    reloadEnvironment: true,
    disableBail: options.disableBail,
    timeout: expectedMs * options.timeoutFactor + options.timeoutMS,
  };
  return { plan: 'Run', mutant: activeMutant, netTime: expectedMs, runOptions };
}
