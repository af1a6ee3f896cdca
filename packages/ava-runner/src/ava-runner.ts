// Runs AVA's runner of one test file in this worker, where AVA itself would start a thread for it.
import path from 'node:path';
import type {
  FaultlineOptions,
  RunnerCapabilities,
  TestRunner,
  TestSession,
  TrialRequest,
  TrialResult,
} from '@faultline/api';
import {
  findTestFiles,
  lacksNodeArgs,
  messageOf,
  optionsError,
  type ProjectPackage,
  relativeName,
  requireProjectPackage,
  testScript,
} from '@faultline/plugin-kit';
import { installRuntime, noteInput, processSession, projectModules } from '@faultline/runtime';
import { type AvaConfig, findTests, readConfig } from './ava-config.js';
import { FileRun } from './file-run.js';
import { type Internals, loadInternals } from './internals.js';
import { type LoadTestFile, testFileLoader } from './load.js';

const OLDEST_MAJOR = 4;
/** Flags that would change files or wait for a person. */
const LEFT_OUT = /^(-[uw]|--(update-snapshots|watch))$/;
/** In the stack of what `ava/plugin` throws where there is no main process of AVA's to host a shared worker. */
const NEEDS_MAIN_PROCESS = /[\\/]ava[\\/]lib[\\/]worker[\\/](channel|plugin)\./;

export class AvaRunner implements TestRunner {
  #ava!: ProjectPackage;
  #args!: string[];
  #config!: AvaConfig;
  #warm: { internals: Internals; load: LoadTestFile; timeoutMs: number } | undefined;
  readonly #needMainProcess = new Set<string>();

  constructor(private readonly options: FaultlineOptions) {}

  async init(): Promise<RunnerCapabilities> {
    installRuntime();
    const ava = (this.#ava = requireProjectPackage(this.options.root, 'ava'));
    if (ava.major < OLDEST_MAJOR) {
      throw optionsError(
        `This project has AVA ${ava.version}, and the ava runner needs ${OLDEST_MAJOR} or later. Upgrade it, or set "testRunner" to "tap".`,
      );
    }
    const script = testScript(this.options, 'ava');
    Object.assign(process.env, script.env);
    const capabilities = { sharedProcess: false, freshPer: 'worker', nodeArgs: script.nodeArgs } as const;
    if (lacksNodeArgs(script.nodeArgs)) return capabilities;
    this.#args = script.args.filter((word) => !LEFT_OUT.test(word));
    const { options, filter } = (this.#config = await readConfig(ava, this.options.root, this.#args));
    if (filter.some(({ lineNumbers }) => lineNumbers))
      throw optionsError(
        "The test script chooses AVA's tests by line numbers, which mutants can shift. Use --match instead.",
      );
    const nodeArgs = [...script.nodeArgs, ...options.nodeArguments];
    if (lacksNodeArgs(nodeArgs)) return { ...capabilities, nodeArgs };
    let internals: Internals;
    try {
      internals = await loadInternals(ava);
    } catch (error) {
      return {
        ...capabilities,
        freshPer: 'trial',
        coldReason: `AVA ${ava.version} cannot be reset: ${messageOf(error)}`,
      };
    }
    const timeoutMs = (ava.require('ms') as (text: string) => number)(String(options.timeout));
    this.#warm = { internals, timeoutMs, load: await testFileLoader(ava, options) };
    Object.assign(process.env, { NODE_ENV: process.env.NODE_ENV ?? 'test' }, options.environmentVariables);
    process.argv = [...process.argv.slice(0, 2), ...(options.workerArgv ?? []).map(String)];
    // AVA finds the snapshots of a compiled file by its source map.
    process.setSourceMapsEnabled(options.providers.length > 0);
    projectModules().share(ava.folder);
    return { ...capabilities, nodeArgs };
  }

  async listTestFiles(): Promise<string[]> {
    const { root, testFiles } = this.options;
    return testFiles.length > 0 ? findTestFiles(root, testFiles) : findTests(this.#ava, root, this.#config);
  }

  async open([file]: string[]): Promise<TestSession> {
    const inProcess = processSession(() => ({ name: file!, command: process.execPath, args: this.#commandFor(file!) }));
    const run = async (request: TrialRequest): Promise<TrialResult> => {
      const result = this.#warm && !this.#needMainProcess.has(file!) ? await this.#runWarm(file!, request) : undefined;
      return result && !this.#needMainProcess.has(file!) ? result : inProcess.run(request);
    };
    return { run, close: async () => undefined };
  }

  #runWarm(name: string, request: TrialRequest): Promise<TrialResult> {
    const { internals, load, timeoutMs } = this.#warm!;
    const file = path.resolve(this.options.root, name);
    const runner = internals.newRunner({
      ...this.#config.options,
      file,
      checkSelectedByLineNumbers: () => true,
      failFast: false,
      recordNewSnapshots: false,
      updateSnapshots: false,
    });
    projectModules().reset(request.folders.mirror, request);
    return new FileRun(runner, request, timeoutMs, internals.completionHandlers).run(async () => {
      this.#config.files.forEach(noteInput);
      await load(file).catch((error: unknown) => {
        if (NEEDS_MAIN_PROCESS.test(String((error as Error | undefined)?.stack))) this.#needMainProcess.add(name);
        throw error;
      });
    });
  }

  #commandFor(file: string): string[] {
    const { folder, require } = this.#ava;
    const { bin } = require('./package.json') as { bin: { ava: string } };
    const isPattern = (word: string): boolean =>
      this.#config.filter.some(({ pattern }) => pattern === relativeName(this.options.root, word));
    return [
      ...this.options.testRunnerNodeArgs,
      path.join(folder, bin.ava),
      file,
      ...this.#args.filter((word) => !isPattern(word)),
    ];
  }
}
