// Each trial is one run of `bun test`, which starts in a few milliseconds.
import type {
  FaultlineOptions,
  RunnerCapabilities,
  TestRunner,
  TestSession,
  TrialLimits,
  TrialRequest,
  TrialResult,
} from '@faultline/api';
import { findTestFiles, optionsError, possibleInputs, relativeName, testsError } from '@faultline/plugin-kit';
import { beginTrial, StartUp } from '@faultline/runtime';
import { accountOf } from './account.js';
import { BunCommand, type BunRun } from './bun-command.js';

const NO_NAME = '(?!)';
/** A longer pattern may not fit on a command line. Without one, more tests run than were asked for. */
const LONGEST_PATTERN = 20_000;

export class BunRunner implements TestRunner {
  #bun!: BunCommand;
  /** By id. Bun can choose tests only by name. */
  readonly #names = new Map<string, string>();

  constructor(private readonly options: FaultlineOptions) {}

  async init(): Promise<RunnerCapabilities> {
    if (this.options.testRunnerNodeArgs.length > 0)
      throw optionsError('Bun does not take "testRunnerNodeArgs". Put its flags in the test script or in BUN_OPTIONS.');
    this.#bun = new BunCommand(this.options);
    // Every trial starts from nothing, but core chooses files and tests only for a runner that has sessions.
    return { sharedProcess: true, freshPer: 'session', ownProcess: true, cleanExitPasses: true };
  }

  async listTestFiles(): Promise<string[]> {
    const { root, testFiles } = this.options;
    if (testFiles.length > 0) return findTestFiles(root, testFiles);
    const { events, ending, output } = await this.#bun.run({ listsFiles: true }, this.#bun.filters);
    if (ending !== 0) throw testsError(`bun test cannot list the test files:\n${output.trim()}`);
    return [...new Set(events.flatMap(([kind, path]) => (kind === 'file' ? relativeName(root, path) : [])))];
  }

  async open(): Promise<TestSession> {
    return { run: (request) => this.#run(request), close: async () => undefined };
  }

  dispose(): void {
    this.#bun?.dispose();
  }

  async #run(request: TrialRequest): Promise<TrialResult> {
    // The trial here follows the processes of Node that tests start, and ends what they leave running.
    const trial = beginTrial(request);
    const work = this.#runBun(request);
    const here = await trial.finish(work);
    const result = { ...here, ...accountOf(request, await work), durationMs: here.durationMs };
    const testsMs = (await work).cases.reduce((sum, { durationMs }) => sum + durationMs, 0);
    return {
      ...StartUp.addTo(result, [{ ...here, reach: here.outsideReach ?? [], elsewhere: true }], request),
      loadMs: Math.max(0, here.durationMs - testsMs),
      inputs: here.inputs && possibleInputs(this.options.root),
    };
  }

  async #runBun(request: TrialRequest): Promise<BunRun> {
    const { mutant, tests, bail, tolerated, detail, limits, shuffleSeed } = request;
    const files = request.files.map((file) => `./${file}`);
    if (tests?.some((id) => !this.#names.has(id))) {
      for (const { id, name } of (await this.#bun.run({}, files, NO_NAME)).cases) this.#names.set(id, name);
    }
    const names = tests?.map((id) =>
      this.#names
        .get(id)
        ?.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&')
        .replace(/\s+/g, '\\s+'),
    );
    // Some versions put a space before the name.
    const pattern = names?.every(Boolean) ? `^\\s*(${names.join('|')})\\s*$` : undefined;
    const flags = [
      ...(bail && !tolerated?.length ? ['--bail'] : []),
      ...(shuffleSeed === undefined ? [] : ['--randomize', `--seed=${shuffleSeed >>> 0}`]),
    ];
    const runaway = limits?.runaway && { ...limits.runaway, steps: mostSteps(limits.runaway), extraSteps: undefined };
    const order = { mutant, recordReach: detail === 'reach', stepBudget: limits && mostSteps(limits), runaway };
    return this.#bun.run(
      order,
      [...flags, ...files],
      pattern && pattern.length < LONGEST_PATTERN ? pattern : undefined,
    );
  }
}

/** Bun does not tell which test is running, so each gets as many as the heaviest. */
function mostSteps({ steps, extraSteps = {} }: Pick<TrialLimits, 'steps' | 'extraSteps'>): number {
  return steps + Math.max(0, ...Object.values(extraSteps));
}
