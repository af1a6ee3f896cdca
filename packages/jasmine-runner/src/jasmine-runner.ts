import path from 'node:path';
import type {
  FaultlineOptions,
  RunnerCapabilities,
  TestRunner,
  TestSession,
  TrialRequest,
  TrialResult,
} from '@faultline/api';
import { lacksNodeArgs, relativeName, requireProjectPackage, testScript } from '@faultline/plugin-kit';
import {
  beginTrial,
  installRuntime,
  noteInput,
  projectModules,
  realTimers,
  StartUp,
  type Trial,
} from '@faultline/runtime';
import { Specs } from './execute.js';
import { type ConfigFile, type JasmineConfig, readConfig } from './jasmine-config.js';
import { type Env, JasmineCore, withoutFileNames } from './jasmine-core.js';

const isLimitTimer = (callback: unknown): boolean => String(callback).includes('did not complete within');

export class JasmineRunner implements TestRunner {
  #config!: JasmineConfig;
  #configRunsSources = false;
  #core!: JasmineCore;
  /** For the first trial. */
  #firstEnv: Env | undefined;

  constructor(private readonly options: FaultlineOptions) {}

  async init(): Promise<RunnerCapabilities> {
    installRuntime();
    const jasmine = requireProjectPackage(this.options.root, 'jasmine');
    const script = testScript(this.options, 'jasmine');
    Object.assign(process.env, script.env);
    if (!lacksNodeArgs(script.nodeArgs)) {
      const startUp = new StartUp(this.options.root);
      this.#config = await readConfig(jasmine, this.options, script);
      startUp.seal();
      this.#configRunsSources = startUp.account().reach.length > 0;
      this.#core = new JasmineCore(jasmine);
      this.#firstEnv = this.#newEnv();
      this.#core.keepState();
      projectModules().share(jasmine.folder, requireProjectPackage(jasmine.folder, 'jasmine-core').folder);
    }
    return { sharedProcess: true, freshPer: 'worker', nodeArgs: script.nodeArgs };
  }

  async listTestFiles(): Promise<string[]> {
    return this.#config.specFiles;
  }

  async open(): Promise<TestSession> {
    return { run: (request) => this.#run(request), close: async () => undefined };
  }

  #newEnv(): Env {
    const env = this.#core.newEnv();
    env.configure(this.#config.settings);
    return env;
  }

  #run(request: TrialRequest): Promise<TrialResult> {
    projectModules().reset(request.folders.mirror, this.#mustReloadConfig() ? { ...request, cold: false } : request);
    const env = this.#firstEnv ?? this.#newEnv();
    // Tests that need the names fail the rehearsal, and go cold.
    if (!this.#firstEnv) withoutFileNames();
    this.#firstEnv = undefined;
    const trial = beginTrial(request, { isLimitTimer, globals: this.#core.state });
    return trial.finish(this.#loadAndRun(trial, env).finally(ignoreLateErrors));
  }

  /** A config and its functions may use the project's modules, and must then get those of the trial. */
  #mustReloadConfig(): boolean {
    return this.#configRunsSources || Boolean(this.#config.given.globalSetup ?? this.#config.given.globalTeardown);
  }

  async #loadAndRun(trial: Trial, env: Env): Promise<void> {
    const { root } = this.options;
    const { files, setUps, filter, specFiles } = this.#config;
    files.forEach(noteInput);
    const exported = this.#mustReloadConfig() ? await projectModules().load(files.at(-1)!) : {};
    const { default: inner, ...outer } = exported as ConfigFile & { default?: ConfigFile };
    const { globalSetup, globalTeardown } = inner ?? outer;
    const specs = new Specs(env, trial);
    const load = async (file: string, name: string): Promise<void> => {
      // Jasmine imports each file, which gives the errors of those before it a turn to surface.
      await new Promise((resolve) => realTimers.setImmediate(resolve));
      await this.#load(file);
      specs.claimFor(name);
    };
    for (const file of setUps) await load(file, relativeName(root, file));
    await globalSetup?.();
    try {
      for (const name of trial.request.files) await load(path.resolve(root, name), name);
      const { limits, files: chosen } = trial.request;
      await specs.execute(filter, limits !== undefined && chosen.length === specFiles.length);
    } finally {
      await globalTeardown?.();
    }
  }

  #load(file: string): Promise<unknown> {
    if (!this.#config.given.loader) return projectModules().load(file);
    projectModules().noteImport();
    return this.#config.load(file);
  }
}

/** Jasmine ends its process with the last spec, so a plain run never sees these. The trial removes the listeners. */
function ignoreLateErrors(): void {
  for (const event of ['uncaughtException', 'unhandledRejection']) process.on(event, () => undefined);
}
