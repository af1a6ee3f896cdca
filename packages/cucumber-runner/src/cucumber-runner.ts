// Scenarios are the tests, and feature files the test files. Each trial loads the support code anew.
import { randomUUID } from 'node:crypto';
import Module, { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type * as Cucumber from '@cucumber/cucumber';
import type { ISupportCodeLibrary } from '@cucumber/cucumber/api';
import type {
  FaultlineOptions,
  RunnerCapabilities,
  TestRunner,
  TestSession,
  TrialRequest,
  TrialResult,
} from '@faultline/api';
import { lacksNodeArgs, type ProjectPackage, requireProjectPackage, testScript } from '@faultline/plugin-kit';
import { beginTrial, installRuntime, noteInput, processSession, projectModules, type Trial } from '@faultline/runtime';
import { Observer } from './observer.js';
import { argumentsOf, findInternals, readSuite, type Suite } from './suite.js';

const NO_REPORTS = { stdout: 'summary', files: {}, publish: false, options: {} } as const;
/** What a plain run's only worker would see, in a project that asks for several. */
const PARALLEL = { CUCUMBER_PARALLEL: 'true', CUCUMBER_TOTAL_WORKERS: '1', CUCUMBER_WORKER_ID: '0' };

const isLimitTimer = (callback: unknown): boolean => String(callback).includes('new Error(timeoutMessage)');

export class CucumberRunner implements TestRunner {
  #cucumber!: ProjectPackage;
  #args!: string[];
  /** Absent where `cucumber-js` has to be started for each trial. */
  #suite: Suite | undefined;

  constructor(private readonly options: FaultlineOptions) {}

  async init(): Promise<RunnerCapabilities> {
    installRuntime();
    const cucumber = (this.#cucumber = requireProjectPackage(this.options.root, '@cucumber/cucumber'));
    const { args, nodeArgs, env } = testScript(this.options, 'cucumber-js');
    Object.assign(process.env, env);
    const capabilities = { sharedProcess: true, freshPer: 'worker', cleanExitPasses: true, nodeArgs } as const;
    if (lacksNodeArgs(nodeArgs)) return capabilities;
    this.#args = argumentsOf(this.options, args);
    const internals = findInternals(cucumber);
    if (!internals) {
      const coldReason = `Cucumber ${cucumber.version} does not show how to load its support code again`;
      return { ...capabilities, freshPer: 'trial', coldReason };
    }
    this.#suite = await readSuite(cucumber, internals, this.options, this.#args);
    if (this.#suite.config.runtime.parallel > 0) Object.assign(process.env, PARALLEL);
    cucumber.require('./');
    projectModules().share(cucumber.folder);
    return capabilities;
  }

  async listTestFiles(): Promise<string[]> {
    return this.#suite ? [...new Set(this.#suite.scenarios.map(({ file }) => file))] : [''];
  }

  async open(): Promise<TestSession> {
    const suite = this.#suite;
    if (suite) return { run: (request) => this.#run(suite, request), close: async () => undefined };
    const { bin } = this.#cucumber.require('./package.json') as { bin: { 'cucumber-js': string } };
    const program = path.join(this.#cucumber.folder, bin['cucumber-js']);
    const args = [...process.execArgv, program, ...this.#args, ...this.options.testFiles];
    return processSession(() => ({ name: 'All scenarios', command: process.execPath, args }));
  }

  #run(suite: Suite, request: TrialRequest): Promise<TrialResult> {
    projectModules().reset(request.folders.mirror, request);
    const trial = beginTrial(request, { isLimitTimer, waitsForEventLoop: !suite.forcesExit });
    return trial.finish(this.#loadAndRun(suite, trial));
  }

  async #loadAndRun(suite: Suite, trial: Trial): Promise<void> {
    const { api, config, environment, configFiles } = suite;
    const { files, shuffleSeed } = trial.request;
    configFiles.forEach(noteInput);
    const support = await this.#loadSupport(suite);
    const scenarios = suite.scenarios.filter(({ id, file }) => files.includes(file) && trial.wants(id));
    // With no paths, Cucumber would run all of its features.
    if (scenarios.length === 0) return;
    const linesOf = (file: string): unknown[] => scenarios.flatMap((test) => (test.file === file ? test.line : []));
    const paths = [...new Set(scenarios.map(({ file }) => file))].flatMap((file) => pathsFor(file, linesOf(file)));
    const order = shuffleSeed === undefined ? config.sources.order : (`random:${shuffleSeed}` as const);
    const sources = { ...config.sources, paths, order, shard: undefined };
    // Cucumber asks this before each scenario. Its own way to stop makes no exception for a flaky or a stalled one.
    const failFast = { enumerable: true, get: () => trial.stopped };
    const runtime = Object.defineProperty({ ...config.runtime, parallel: 0 }, 'failFast', failFast);
    const observer = new Observer(trial, scenarios, runtime.strict);
    const settings = { ...config, sources, support, runtime, formats: NO_REPORTS };
    const { success } = await api.runCucumber(settings, environment, (message) => observer.onMessage(message));
    if (!success && !observer.hasSeenFailure)
      trial.failed('Cucumber calls the run a failure, though no scenario failed.');
    if (!trial.stopped && observer.ended !== scenarios.length)
      trial.failed(`Cucumber ran ${observer.ended} of the ${scenarios.length} scenarios that it was asked for.`);
  }

  /** In Cucumber's order, but through a loader that can evaluate ES modules again. */
  async #loadSupport({ support }: Suite): Promise<ISupportCodeLibrary> {
    const { root } = this.options;
    const { supportCodeLibraryBuilder: builder } = this.#cucumber.require('./') as typeof Cucumber;
    const entry = path.join(root, 'package.json');
    builder.reset(root, randomUUID, support);
    const require = createRequire(entry);
    for (const name of [...support.requireModules, ...support.requirePaths]) require(name);
    for (const name of support.loaders) Module.register(name, pathToFileURL(entry));
    for (const file of support.importPaths) await projectModules().import(file);
    return builder.finalize();
  }
}

/** Cucumber finds the file by taking a path for a glob, but its lines by taking the path as it is. */
function pathsFor(file: string, lines: unknown[]): string[] {
  const glob = file.replace(/[[\]*?(){}]/g, '[$&]');
  return [[file, ...lines].join(':'), ...(glob === file ? [] : [glob])];
}
