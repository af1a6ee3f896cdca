// The runner. The config, the global set-up and the environment run once ahead of the trials, and again only for a
// mutant that they reach.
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
  isUserError,
  lacksNodeArgs,
  messageOf,
  requireProjectPackage,
  testScript,
  testsError,
} from '@faultline/plugin-kit';
import { GlobalState, installRuntime, StartUp, type StartUpReach, projectModules, Teardown } from '@faultline/runtime';
import bridge from './bridge.cjs';
import { JestRun } from './jest-run.js';
import type { JestSetting } from './jest-config.js';
import { whyCold } from './jest-internals.js';
import { findJest } from './jest-packages.js';
import type { JestOptions } from './options.js';
import { Session } from './session.js';

export class JestRunner implements TestRunner {
  #setting!: JestSetting;
  #pristine!: GlobalState;
  #jestRun: JestRun | undefined;
  #runStartUp!: StartUp;
  #runAccount!: StartUpReach;
  #session: Session | undefined;
  #sessionAccount!: StartUpReach;
  readonly #environmentSites = new Set<number>();
  #coldReason: string | undefined;

  #mirror: MirrorControl | undefined;
  readonly #teardown: Teardown;

  constructor(private readonly options: FaultlineOptions) {
    this.#teardown = new Teardown(options.root);
  }

  async init(mirror?: MirrorControl): Promise<RunnerCapabilities> {
    this.#mirror = mirror;
    const { options } = this;
    const isReactApp = (options.jest as JestOptions | undefined)?.projectType === 'create-react-app';
    const reactScripts = isReactApp ? requireProjectPackage(options.root, 'react-scripts') : undefined;
    const jest = findJest(options.root, reactScripts);
    const script = testScript(options, isReactApp ? 'react-scripts' : 'jest');
    const capabilities = { sharedProcess: false, freshPer: 'session', nodeArgs: script.nodeArgs } as const;
    if (lacksNodeArgs(script.nodeArgs)) return capabilities;

    Object.assign(process.env, script.env, isReactApp && { BABEL_ENV: 'test', NODE_ENV: 'test', PUBLIC_URL: '' });
    process.env.NODE_ENV ??= 'test';
    installRuntime();
    this.#pristine = new GlobalState({ env: process.env });
    this.#setting = { options, jest, reactScripts, args: script.args.slice(isReactApp ? 1 : 0) };
    const jestRun = await this.#startRun();
    this.#coldReason = whyCold(jestRun);
    const startsAgain = jestRun.hasTeardown && (await this.#teardown.learn(jestRun.tests.keys(), () => this.dispose()));
    return { ...capabilities, startsAgain, coldReason: this.#coldReason, cleanExitPasses: jestRun.isInBand };
  }

  async listTestFiles(): Promise<string[]> {
    return [...this.#jestRun!.tests.keys()];
  }

  async open([file]: string[]): Promise<TestSession> {
    const known = this.#environmentSites.size;
    await this.#openSession(file!);
    if (this.#environmentSites.size > known) {
      // This environment runs the project's sources, so its teardown may too.
      const startUp = new StartUp(this.options.root);
      await this.#closeSession();
      startUp.seal();
      this.#noteEnvironment(startUp.account());
      await this.#openSession(file!);
    }
    return { run: (request) => this.#run(file!, request), close: async () => void (await this.#closeSession()) };
  }

  /** Each sandbox reads the files anew. What runs outside the sandboxes does not. */
  async forget(files: string[]): Promise<boolean> {
    const listsByImports = (this.options.jest as JestOptions | undefined)?.enableFindRelatedTests;
    const hasRunSources = [this.#runAccount, this.#teardown.account].some(({ reach }) => reach.length > 0);
    if (!this.#jestRun?.transformsFileByFile || listsByImports || hasRunSources || this.#environmentSites.size > 0)
      return false;
    const loadedOnce = this.#jestRun.inputs();
    return !files.some((file) => loadedOnce.includes(file));
  }

  async dispose(): Promise<void> {
    await this.#closeSession();
    const jestRun = this.#jestRun;
    this.#jestRun = undefined;
    await jestRun?.runGlobalHook('globalTeardown');
  }

  async #run(file: string, request: TrialRequest): Promise<TrialResult> {
    const accounts = [this.#runAccount, this.#sessionAccount];
    const mustRedo = accounts.some((account) => StartUp.mustRedo(account, request));
    if (mustRedo || this.#teardown.mayDecide(request)) return this.#runFromStart(file, request);
    if (this.#session!.needsNewSandbox) await this.#session!.renew();
    const result = await this.#session!.run(request);
    const served = this.#runStartUp.account();
    if (served.elsewhere && !this.#runAccount.elsewhere) {
      // Only now has a process from the global set-up shown that it runs the project's code.
      this.#runAccount.elsewhere = true;
      if (request.mutant) return this.#runFromStart(file, request);
    }
    return StartUp.addTo(result, [...accounts, served, this.#teardown.account], request);
  }

  async #runFromStart(file: string, request: TrialRequest): Promise<TrialResult> {
    await this.dispose().catch(() => undefined);
    await this.#mirror?.reset();
    this.#pristine.restore();
    const modules = projectModules();
    // Jest is loaded anew too, and must find the bridge that the sandboxes plug into.
    modules.share(path.dirname(bridge.file));
    modules.reset(request.folders.mirror);
    // Jest imports what it cannot require, and does not tell.
    modules.noteImport();
    modules.reset(request.folders.mirror);
    const accounts: StartUpReach[] = [];
    let result: TrialResult;
    try {
      await this.#startRun(request);
      accounts.push(this.#runAccount);
      await this.#openSession(file, request);
      accounts.push(this.#sessionAccount);
      result = await this.#session!.run(request);
      this.#runStartUp.switchTo(request);
      for (const error of await this.#closeSession()) result.failures.push({ message: messageOf(error) });
      result.failures.push(...(await this.#teardown.run(() => this.dispose())));
    } catch (error) {
      if (!isUserError(error)) throw error;
      result = StartUp.failure(error.message);
    }
    return { ...StartUp.addTo(result, [...accounts, this.#runStartUp.account()], request), spent: true };
  }

  async #startRun(request?: TrialRequest): Promise<JestRun> {
    const startUp = (this.#runStartUp = new StartUp(this.options.root, request));
    try {
      const jestRun = await JestRun.start(this.#setting, !request);
      await jestRun.runGlobalHook('globalSetup');
      this.#runAccount = startUp.account();
      return (this.#jestRun = jestRun);
    } finally {
      startUp.seal();
    }
  }

  async #openSession(file: string, request?: TrialRequest): Promise<void> {
    const startUp = new StartUp(this.options.root, request);
    try {
      this.#session = new Session(this.#jestRun!, file, this.options.root, this.#coldReason === undefined);
      await this.#session.open();
      this.#noteEnvironment(startUp.account());
    } catch (error) {
      throw testsError(`Jest cannot set up the environment for ${file}: ${messageOf(error)}`);
    } finally {
      startUp.seal();
    }
  }

  /** An environment's modules are loaded once in a process, so what an earlier session reached still counts. */
  #noteEnvironment(account: StartUpReach): void {
    for (let i = 0; i < account.reach.length; i += 2) this.#environmentSites.add(account.reach[i]!);
    this.#sessionAccount = { ...account, reach: [...this.#environmentSites].flatMap((site) => [site, 1]) };
  }

  async #closeSession(): Promise<unknown[]> {
    const session = this.#session;
    this.#session = undefined;
    return (await session?.close()) ?? [];
  }
}
