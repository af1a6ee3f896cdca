import type { FaultlineOptions, RunnerCapabilities, TestRunner, TestSession } from '@faultline/api';
import { findTestFiles, lacksNodeArgs, messageOf } from '@faultline/plugin-kit';
import { installRuntime, processSession } from '@faultline/runtime';
import { type CommandLine, readCommandLine } from './command-line.js';
import { INTERNALS_FLAG, loadInternals } from './internals.js';
import { listTestFiles } from './test-files.js';
import { WarmTrials } from './warm-trials.js';

const SHARES_PROCESS = /^--(experimental-)?test-isolation=none/;
/** Module mocks have loader hooks that a reset would upset. The others act in the process that starts the test files. */
const NEEDS_PROCESS = /^--(experimental-)?(test-(module-mocks|global-setup|isolation=none)|permission|config-file)/;

export class NodeTestRunner implements TestRunner {
  #commandLine!: CommandLine;
  #warm: WarmTrials | undefined;

  constructor(private readonly options: FaultlineOptions) {}

  async init(): Promise<RunnerCapabilities> {
    installRuntime();
    this.#commandLine = readCommandLine(this.options);
    const { flags, workerFlags, env } = this.#commandLine;
    Object.assign(process.env, env);
    const obstacle = [...flags, ...this.options.testRunnerNodeArgs].find((flag) => NEEDS_PROCESS.test(flag));
    if (obstacle) return this.#cold(`${obstacle} needs a new process for each run`);

    const nodeArgs = [INTERNALS_FLAG, ...workerFlags];
    const capabilities = { sharedProcess: false, freshPer: 'worker', cleanExitPasses: true, nodeArgs } as const;
    if (lacksNodeArgs(nodeArgs)) return capabilities;
    try {
      // Node's runner reads this as it loads.
      process.env.NODE_TEST_CONTEXT = 'child-v8';
      this.#warm = new WarmTrials(loadInternals(), this.#commandLine);
    } catch (error) {
      delete process.env.NODE_TEST_CONTEXT;
      return {
        ...this.#cold(`the runner of Node ${process.versions.node} cannot be reset: ${messageOf(error)}`),
        nodeArgs,
      };
    }
    // What a test forks gets these.
    process.execArgv = this.#plainFlags;
    return capabilities;
  }

  async listTestFiles(): Promise<string[]> {
    const { root, testFiles } = this.options;
    return testFiles.length > 0 ? findTestFiles(root, testFiles) : listTestFiles(root, this.#commandLine);
  }

  async open(): Promise<TestSession> {
    const warm = this.#warm;
    if (warm) return { run: (request) => warm.run(request), close: async () => undefined };
    return processSession(({ files }) => ({
      name: files.length === 1 ? files[0]! : 'All tests',
      command: process.execPath,
      args: [...this.#plainFlags, '--test', ...files.map(asPattern)],
    }));
  }

  get #plainFlags(): string[] {
    return [...this.options.testRunnerNodeArgs, ...this.#commandLine.flags];
  }

  #cold(coldReason: string): RunnerCapabilities {
    return { sharedProcess: this.#plainFlags.some((flag) => SHARES_PROCESS.test(flag)), freshPer: 'trial', coldReason };
  }
}

/** After Node 20, every path is taken for a glob. */
function asPattern(file: string): string {
  return parseInt(process.versions.node) > 20 ? file.replace(/[[*?(]/g, '[$&]') : file;
}
