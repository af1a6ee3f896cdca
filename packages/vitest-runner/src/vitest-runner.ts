// The runner. A session is a test process of Vitest's own, which the agent keeps open. The config, the global set-up
// and the environment run once ahead of the trials, and again only for a mutant that they reach.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type {
  FaultlineOptions,
  MirrorControl,
  RunnerCapabilities,
  TestRunner,
  TestSession,
  TrialRequest,
  TrialResult,
} from '@faultline/api';
import {
  lacksNodeArgs,
  messageOf,
  optionsError,
  possibleInputs,
  type ProjectPackage,
  requireProjectPackage,
  testScript,
  testsError,
} from '@faultline/plugin-kit';
import {
  heedingExitCode,
  installRuntime,
  isProjectFile,
  StartUp,
  type StartUpReach,
  projectModules,
  Teardown,
  unwatched,
} from '@faultline/runtime';
import { type AngularBuild, buildWithAngular } from './angular.js';
import { usesWebWorkers } from './browser/browsers.js';
import { withSlashes } from './compiler-inputs.js';
import { type MainProcess, startMain } from './main-process.js';
import { filesBehind, hasTeardown, runGlobalSetUp, whyCold } from './main-internals.js';
import { withoutOldComplaints } from './obsolete-snapshots.js';
import { briefingFileIn, TestProcesses } from './test-processes.js';

const OLDEST_MAJOR = 2;
const SHARING_ADVICE =
  'Each worker runs it. If two cannot, choose ports and names by FAULTLINE_WORKER, or set "concurrency" to 1.';
const scratch = process.env.FAULTLINE_SCRATCH ?? os.tmpdir();

export class VitestRunner implements TestRunner {
  #found!: ProjectPackage;
  #args: string[] = [];
  #angular: AngularBuild | undefined;
  #temp: string | undefined;
  #environment: NodeJS.ProcessEnv = {};
  #main: MainProcess | undefined;
  #startUp!: StartUp;
  /** What the main process reached as it last started, and as it last started with no mutant. */
  #account!: StartUpReach;
  #plainAccount!: StartUpReach;
  #inputs: string[] = [];
  /** The main process has run a mutant, or has failed to start. */
  #tainted = false;
  /** The project's code has run in the main process during a trial, as a server from the global set-up does. */
  #used = false;
  #processes: TestProcesses | undefined;
  /** They have come through their last trial unspent. */
  #areFit = false;
  /** The unmutated account of the open session's test processes. */
  #sessionAccounts: StartUpReach[] = [];

  #mirror: MirrorControl | undefined;
  #testFiles: string[] = [];
  readonly #teardown: Teardown;

  constructor(private readonly options: FaultlineOptions) {
    this.#teardown = new Teardown(options.root);
  }

  async init(mirror?: MirrorControl): Promise<RunnerCapabilities> {
    this.#found = requireProjectPackage(this.options.root, 'vitest');
    if (this.#found.major < OLDEST_MAJOR) {
      throw optionsError(
        `This project has Vitest ${this.#found.version}, and the vitest runner needs ${OLDEST_MAJOR} or later. ` +
          'Upgrade it, or set "testRunner" to "command".',
      );
    }
    const script = testScript(this.options, 'vitest', ([command]) => !/^(bench|typecheck|list)$/.test(command ?? ''));
    const capabilities = {
      sharedProcess: false,
      freshPer: 'session',
      ownProcess: true,
      nodeArgs: script.nodeArgs,
    } as const;
    if (lacksNodeArgs(script.nodeArgs)) return capabilities;
    this.#args = script.args;
    if (!script.isFound) this.#angular = await buildWithAngular(this.options);
    this.#temp = fs.mkdtempSync(path.join(scratch, 'vitest-'));
    Object.assign(process.env, script.env, { TEST: 'true', VITEST: 'true' });
    process.env.NODE_ENV ??= 'test';
    // Test processes inherit these from a plain run's environment, not from its command line.
    const inherited = script.nodeArgs
      .filter((flag) => !script.env.NODE_OPTIONS?.includes(flag))
      .map((flag) => (/\s/.test(flag) ? JSON.stringify(flag) : flag));
    if (inherited.length > 0)
      process.env.NODE_OPTIONS = [process.env.NODE_OPTIONS ?? '', ...inherited].join(' ').trim();
    process.env.FAULTLINE_VITEST = briefingFileIn(this.#temp);
    this.#environment = { ...process.env };
    installRuntime({ catchesErrors: false });
    const { vitest, briefing, specifications, sharingFiles } = await this.#startMain();
    this.#mirror = mirror;
    this.#testFiles = [...specifications.keys()];
    const coldReason = whyCold(vitest, briefing.entries);
    const startsAgain = hasTeardown(vitest) && (await this.#teardown.learn(this.#testFiles, () => this.#closeMain()));
    const usesBrowser = [...specifications.values()].flat().some(({ pool }) => pool === 'browser');
    const partialReach = usesBrowser && usesWebWorkers(this.options.root);
    return { ...capabilities, partialReach, coldReason, startsAgain, sharingFiles: coldReason ? [] : sharingFiles };
  }

  async listTestFiles(): Promise<string[]> {
    return this.#testFiles;
  }

  async open([file]: string[], { fresh } = { fresh: true }): Promise<TestSession> {
    const session = {
      run: (request: TrialRequest) => this.#run(file!, request),
      // They are kept until the next session has said whether it needs new ones.
      close: async () => (this.#areFit ? undefined : this.#closeProcesses()),
    };
    const isReused = !fresh && this.#areFit && !this.#used && (await this.#processes?.turnTo(file!));
    if (isReused) return Object.assign(session, { isReused });
    if (this.#tainted || this.#used) await this.#startMain();
    const { failure, startUps } = await this.#startProcesses(file!);
    if (failure) throw testsError(failure);
    this.#sessionAccounts = startUps;
    return session;
  }

  async forget(files: string[]): Promise<boolean> {
    const main = this.#main;
    const hasRunSources = [this.#plainAccount, this.#teardown.account, ...this.#sessionAccounts].some(
      ({ reach }) => reach.length > 0,
    );
    if (!main?.canForget || this.#tainted || this.#used || hasRunSources) return false;
    const outdated = files.map((file) =>
      this.#inputs.includes(file) ? undefined : main.compilerInputs.restingOn(file),
    );
    if (!outdated.every((list) => list !== undefined)) return false;
    const names = outdated.flat().map(withSlashes);
    for (const name of names) main.vitest.invalidateFile(name);
    main.briefing.since = Date.now();
    if (!(this.#areFit && (await this.#processes?.forget(names)))) await this.#closeProcesses();
    return true;
  }

  async dispose(): Promise<void> {
    await this.#closeMain();
    if (this.#temp) fs.rmSync(this.#temp, { recursive: true, force: true });
  }

  async #run(file: string, request: TrialRequest): Promise<TrialResult> {
    this.#areFit = false;
    const redoesMain = StartUp.mustRedo(this.#plainAccount, request) || this.#teardown.mayDecide(request);
    const redoes = redoesMain || this.#sessionAccounts.some((account) => StartUp.mustRedo(account, request));
    if (redoesMain || this.#tainted) {
      projectModules().reset(request.folders.mirror);
      try {
        await this.#startMain(redoesMain ? request : undefined);
      } catch (error) {
        if (!redoesMain) throw error;
        return { ...StartUp.addTo(StartUp.failure(messageOf(error)), [this.#startUp.account()], request), spent: true };
      }
    }
    const processes =
      redoes || !this.#processes ? await this.#startProcesses(file, redoes ? request : undefined) : this.#processes;
    this.#startUp.switchTo(request);
    const inTests = processes.failure ? StartUp.failure(processes.failure) : await processes.run(request);
    const { compilerInputs } = this.#main!;
    if (redoesMain) {
      await this.#closeProcesses();
      inTests.failures.push(...(await this.#teardown.run(() => this.#closeMain())));
    }
    const inMain = this.#startUp.account();
    this.#used ||= inMain.reach.length > 0;
    this.#tainted ||= redoesMain || inMain.hit;
    if (inMain.elsewhere && !this.#plainAccount.elsewhere) {
      // Only now has a process from the global set-up shown that it runs the project's code.
      this.#plainAccount.elsewhere = true;
      if (request.mutant) return this.#run(file, request);
    }
    const result = StartUp.addTo(
      inTests,
      [this.#account, inMain, ...processes.startUps, this.#teardown.account],
      request,
    );
    // Nothing has watched the environment as it was set up with the mutant.
    if (redoes) result.written = 'unknown';
    // A process that dies in its environment's set-up cannot say that it met the mutant there.
    result.hit ||= Boolean(processes.failure) && this.#sessionAccounts.some((one) => StartUp.mustRedo(one, request));
    if (request.trackEntries && request.detail === 'reach')
      result.textInputs = [...this.#inputs, ...compilerInputs.textsAmong(result.inputs ?? [])];
    result.inputs?.push(
      ...[...this.#inputs, ...compilerInputs.behind(result.inputs)].filter((input) =>
        isProjectFile(input, request.folders.mirror),
      ),
    );
    const spent = result.spent || redoes || this.#tainted;
    this.#areFit = !spent;
    return { ...result, failures: withoutOldComplaints(result.failures, request, scratch), spent };
  }

  async #startMain(request?: TrialRequest): Promise<MainProcess> {
    await this.#closeProcesses();
    await this.#closeMain().catch(() => undefined);
    this.#tainted = true;
    await this.#mirror?.reset();
    this.#startUp = new StartUp(this.options.root, request);
    try {
      const main = (this.#main = await startMain(this.#found, this.options, this.#args, this.#temp!, this.#angular));
      const config = this.#startUp.account();
      await heedingExitCode(() => runGlobalSetUp(main.vitest, [...main.specifications.values()].flat())).catch(
        (error: unknown) => {
          throw testsError(`Vitest's global set-up failed: ${messageOf(error)}\n${SHARING_ADVICE}`);
        },
      );
      const setUp = this.#startUp.account();
      // What a plugin has compiled stays compiled, so the reach of a config that loads the sources is never complete.
      const elsewhere = Boolean(this.#plainAccount?.elsewhere) || setUp.elsewhere || config.reach.length > 0;
      this.#account = { ...setUp, reach: [...config.reach, ...setUp.reach], elsewhere };
      if (!request) this.#plainAccount = this.#account;
      this.#inputs = unwatched(() => (this.#angular ? possibleInputs(this.options.root) : filesBehind(main.vitest)));
      await this.#mirror?.keep();
      this.#tainted = this.#used = false;
      return main;
    } finally {
      this.#startUp.seal();
    }
  }

  async #closeMain(): Promise<void> {
    await this.#closeProcesses();
    if (!this.#main) return;
    const { vitest } = this.#main;
    this.#main = undefined;
    try {
      await heedingExitCode(() => vitest.close());
    } finally {
      for (const name of Object.keys(process.env)) if (!(name in this.#environment)) delete process.env[name];
      Object.assign(process.env, this.#environment);
    }
  }

  async #startProcesses(file: string, request?: TrialRequest): Promise<TestProcesses> {
    await this.#closeProcesses();
    return (this.#processes = await TestProcesses.start(this.#main!, file, this.#temp!, request));
  }

  async #closeProcesses(): Promise<void> {
    const processes = this.#processes;
    this.#processes = undefined;
    this.#areFit = false;
    if (processes && !(await processes.close())) throw new Error("Vitest's test process did not end.");
  }
}
