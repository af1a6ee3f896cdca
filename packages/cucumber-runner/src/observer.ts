// Follows Cucumber's messages, and reports each scenario to the trial as one test.
import type { Envelope, Pickle, TestStepResult } from '@cucumber/messages';
import type { TestInfo } from '@faultline/api';
import { relativeName } from '@faultline/plugin-kit';
import type { Trial } from '@faultline/runtime';

const PROBLEMS: Record<string, string> = {
  AMBIGUOUS: 'A step matches several definitions.',
  FAILED: 'A step failed.',
  UNDEFINED: 'A step has no definition.',
  PENDING: 'A step is pending.',
};

export class Observer {
  hasSeenFailure = false;
  /** How many scenarios have run. */
  ended = 0;
  /** By the ids that Cucumber has given to scenarios and to rows of examples. */
  readonly #lines = new Map<string, number>();
  readonly #pickles = new Map<string, Pickle>();
  readonly #byPlace: Map<string, TestInfo>;
  #running: { test: TestInfo; results: TestStepResult[] } | undefined;

  constructor(
    private readonly trial: Trial,
    scenarios: TestInfo[],
    private readonly isStrict: boolean,
  ) {
    this.#byPlace = new Map(scenarios.map((test) => [`${test.file}:${test.line}`, test]));
  }

  onMessage({
    gherkinDocument,
    pickle,
    testCase,
    testCaseStarted,
    testStepFinished,
    testCaseFinished,
  }: Envelope): void {
    if (gherkinDocument) this.#noteLines(gherkinDocument.feature?.children ?? []);
    else if (pickle) this.#pickles.set(pickle.id, pickle);
    else if (testCase) this.#pickles.set(testCase.id, this.#pickles.get(testCase.pickleId)!);
    else if (testCaseStarted) this.#start(this.#pickles.get(testCaseStarted.testCaseId)!);
    else if (testStepFinished) this.#running?.results.push(testStepFinished.testStepResult);
    else if (testCaseFinished && !testCaseFinished.willBeRetried) this.#end();
  }

  #noteLines(children: NonNullable<NonNullable<Envelope['gherkinDocument']>['feature']>['children']): void {
    for (const { rule, scenario } of children) {
      if (rule) this.#noteLines(rule.children);
      const nodes = scenario ? [scenario, ...scenario.examples.flatMap(({ tableBody }) => tableBody)] : [];
      for (const { id, location } of nodes) this.#lines.set(id, location.line);
    }
  }

  #start({ uri, astNodeIds }: Pickle): void {
    const isRetry = this.#running !== undefined;
    if (!isRetry && this.trial.stopped) return;
    const file = relativeName(this.trial.request.folders.project, uri);
    const test = this.#byPlace.get(`${file}:${this.#lines.get(astNodeIds.at(-1)!)}`)!;
    this.#running = { test, results: [] };
    if (!isRetry) this.trial.testStarted(test);
  }

  #end(): void {
    if (!this.#running) return;
    const { test, results } = this.#running;
    this.#running = undefined;
    this.ended++;
    const problem = results.find(({ status }) => status in PROBLEMS && (this.isStrict || status !== 'PENDING'));
    this.hasSeenFailure ||= problem !== undefined;
    if (problem)
      this.trial.testEnded(test, 'failed', problem.exception?.message ?? problem.message ?? PROBLEMS[problem.status]);
    // One that is skipped halfway has run code too.
    else this.trial.testEnded(test, 'passed');
  }
}
