import path from 'node:path';
import type {
  FaultlineOptions,
  RunnerCapabilities,
  TestRunner,
  TestSession,
  TrialRequest,
  TrialResult,
} from '@faultline/api';
import { lacksNodeArgs, requireProjectPackage } from '@faultline/plugin-kit';
import {
  beginTrial,
  type Framework,
  installRuntime,
  type ProjectModules,
  projectModules,
  StartUp,
  type Trial,
} from '@faultline/runtime';
import { Declarations } from './declarations.js';
import { hurry, lighten } from './hurry.js';
import { type MochaConfig, readConfig } from './mocha-config.js';
import { observe } from './observe.js';
import { SharedImmediates } from './shared-immediates.js';

type MochaClass = typeof Mocha;

const MANY_TESTS = 10;

/** What a `--require`d module may export. */
interface SetUpModule {
  default?: SetUpModule;
  mochaHooks?: unknown;
  mochaGlobalSetup?: unknown;
  mochaGlobalTeardown?: unknown;
}

export class MochaRunner implements TestRunner {
  #Mocha!: MochaClass;
  #config!: MochaConfig;
  /** Set if the config runs the project's sources, and so is a part of every trial. */
  #readConfigAgain: (() => MochaConfig) | undefined;
  /** Before Mocha 12, a run whose global teardown throws ends with code 0. */
  #heedsTeardown = false;
  #framework!: Framework;
  #way = { requiresFirst: false };

  constructor(private readonly options: FaultlineOptions) {}

  async init(): Promise<RunnerCapabilities> {
    installRuntime();
    const mocha = requireProjectPackage(this.options.root, 'mocha');
    lighten(mocha);
    const startUp = new StartUp(this.options.root);
    this.#config = readConfig(mocha, this.options);
    startUp.seal();
    if (startUp.account().reach.length > 0) this.#readConfigAgain = (): MochaConfig => readConfig(mocha, this.options);
    this.#heedsTeardown = mocha.major >= 12;
    const minor = Number(mocha.version.split('.')[1]);
    this.#way.requiresFirst =
      Boolean(process.features.require_module) && (mocha.major > 11 || (mocha.major === 11 && minor >= 7));
    const { settings, nodeArgs } = this.#config;
    const parallel = Boolean(settings.parallel) && !(Number(settings.jobs) <= 1);
    if (!lacksNodeArgs(nodeArgs)) {
      const exported = mocha.require('./') as MochaClass & { default?: MochaClass };
      this.#Mocha = exported.default ?? exported;
      projectModules().share(mocha.folder);
    }
    this.#framework = {
      isLimitTimer: (callback) => String(callback).includes('_timeoutError'),
      limitMessage: /^Timeout of (\d+)ms exceeded/,
      waitsForEventLoop: !settings.exit && !parallel,
    };
    return { sharedProcess: !parallel, freshPer: 'worker', cleanExitPasses: !parallel, nodeArgs };
  }

  async listTestFiles(): Promise<string[]> {
    return this.#config.listTestFiles();
  }

  async open(): Promise<TestSession> {
    return { run: (request) => this.#run(request), close: async () => undefined };
  }

  #run(request: TrialRequest): Promise<TrialResult> {
    const modules = projectModules();
    modules.reset(request.folders.mirror, this.#readConfigAgain ? { ...request, cold: false } : request);
    const trial = beginTrial(request, this.#framework);
    return trial.finish(this.#loadAndRun(trial, modules));
  }

  async #loadAndRun(trial: Trial, modules: ProjectModules): Promise<void> {
    const { limits, tests } = trial.request;
    const immediates = limits && (tests?.length ?? Infinity) >= MANY_TESTS ? new SharedImmediates() : undefined;
    const { requires, settings } = this.#readConfigAgain?.() ?? this.#config;
    const setUps: SetUpModule[] = [];
    for (const file of requires) {
      const exported = ((await modules.load(file, this.#way)) ?? {}) as SetUpModule;
      setUps.push({ ...exported.default, ...exported });
    }
    const mocha = new this.#Mocha({
      ...settings,
      // Core decides when to stop, and nobody reads Mocha's own output.
      bail: false,
      parallel: false,
      fullTrace: true,
      reporter: function () {} as never,
      globalSetup: fixturesOf(setUps, 'mochaGlobalSetup', (error) => trial.failed(error)),
      globalTeardown: fixturesOf(setUps, 'mochaGlobalTeardown', (error) => this.#heedsTeardown && trial.failed(error)),
    } as Mocha.MochaOptions);
    // The whole suite is dropped after the trial.
    mocha.cleanReferencesAfterRun(false);
    for (const hooks of setUps.flatMap(({ mochaHooks }) => mochaHooks ?? [])) {
      mocha.rootHooks(typeof hooks === 'function' ? await hooks() : hooks);
    }
    const declarations = new Declarations(this.#Mocha, mocha.suite, trial);
    const { ui = 'bdd', grep, fgrep } = settings;
    for (const name of trial.request.files) {
      const file = path.resolve(this.options.root, name);
      mocha.suite.emit('pre-require', globalThis, file, mocha);
      declarations.enterFile(name, String(ui));
      mocha.suite.emit('require', await modules.load(file, this.#way), file, mocha);
      mocha.suite.emit('post-require', globalThis, file, mocha);
    }
    await new Promise((resolve) => {
      const runner = mocha.run(resolve);
      if (
        settings.failZero &&
        runner.total === 0 &&
        limits &&
        trial.request.files.length === this.#config.listTestFiles().length
      )
        trial.failed('There are no tests, which --fail-zero forbids.');
      hurry(runner, Boolean(grep ?? fgrep), immediates);
      observe(runner, trial, (test) => declarations.infoOf(test));
    });
  }
}

/** Mocha has no event for one that throws. */
function fixturesOf(
  setUps: SetUpModule[],
  name: 'mochaGlobalSetup' | 'mochaGlobalTeardown',
  onError: (error: unknown) => unknown,
): unknown[] {
  return setUps
    .flatMap((setUp) => (setUp[name] ?? []) as (() => unknown)[])
    .map(
      (fixture) =>
        async function (this: unknown): Promise<void> {
          try {
            await fixture.call(this);
          } catch (error) {
            onError(error);
          }
        },
    );
}
