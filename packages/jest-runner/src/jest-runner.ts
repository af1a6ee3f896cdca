// The runner. The config, the global set-up and the environment run once ahead of the trials, and again only for a
// mutant that they reach.
import type {
  FaultlineOptions,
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
import { GlobalState, installRuntime, Prelude, type PreludeAccount, projectModules } from '@faultline/runtime';
import { Host } from './host.js';
import type { JestSetting } from './jest-config.js';
import { whyCold } from './jest-internals.js';
import { findJest } from './jest-packages.js';
import type { JestOptions } from './options.js';
import { Session, trackStorages } from './session.js';

export class JestRunner implements TestRunner {
  #setting!: JestSetting;
  #pristine!: GlobalState;
  #host: Host | undefined;
  #hostPrelude!: Prelude;
  #hostAccount!: PreludeAccount;
  #session: Session | undefined;
  #sessionAccount!: PreludeAccount;
  readonly #environmentSites = new Set<number>();
  #coldReason: string | undefined;

  constructor(private readonly options: FaultlineOptions) {}

  async init(): Promise<RunnerCapabilities> {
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
    trackStorages();
    this.#pristine = new GlobalState({ env: process.env });
    this.#setting = { options, jest, reactScripts, args: script.args.slice(isReactApp ? 1 : 0) };
    const host = await this.#startHost();
    this.#coldReason = whyCold(host);
    return { ...capabilities, coldReason: this.#coldReason, cleanExitPasses: host.isInBand };
  }

  async listTestFiles(): Promise<string[]> {
    return [...this.#host!.tests.keys()];
  }

  async open([file]: string[]): Promise<TestSession> {
    await this.#openSession(file!);
    return { run: (request) => this.#run(file!, request), close: () => this.#closeSession() };
  }

  async dispose(): Promise<void> {
    await this.#closeSession();
    const host = this.#host;
    this.#host = undefined;
    await host?.runGlobalHook('globalTeardown');
  }

  async #run(file: string, request: TrialRequest): Promise<TrialResult> {
    const accounts = [this.#hostAccount, this.#sessionAccount];
    if (accounts.some((account) => Prelude.mustRedo(account, request))) return this.#runFromStart(file, request);
    const result = await this.#session!.run(request);
    const served = this.#hostPrelude.account();
    if (served.elsewhere && !this.#hostAccount.elsewhere) {
      // Only now has a process from the global set-up shown that it runs the project's code.
      this.#hostAccount.elsewhere = true;
      if (request.mutant) return this.#runFromStart(file, request);
    }
    return Prelude.addTo(result, [...accounts, served], request);
  }

  async #runFromStart(file: string, request: TrialRequest): Promise<TrialResult> {
    await this.dispose();
    this.#pristine.restore();
    const modules = projectModules();
    modules.reset(request.folders.mirror);
    // Jest imports what it cannot require, and does not tell.
    modules.noteImport();
    modules.reset(request.folders.mirror);
    const accounts: PreludeAccount[] = [];
    let result: TrialResult;
    try {
      await this.#startHost(request);
      accounts.push(this.#hostAccount);
      await this.#openSession(file, request);
      accounts.push(this.#sessionAccount);
      result = await this.#session!.run(request);
      this.#hostPrelude.switchTo(request);
      await this.dispose();
    } catch (error) {
      if (!isUserError(error)) throw error;
      result = Prelude.failure(error.message);
    }
    return { ...Prelude.addTo(result, [...accounts, this.#hostPrelude.account()], request), spent: true };
  }

  async #startHost(request?: TrialRequest): Promise<Host> {
    const prelude = (this.#hostPrelude = new Prelude(this.options.root, request));
    try {
      const host = await Host.start(this.#setting, !request);
      await host.runGlobalHook('globalSetup');
      this.#hostAccount = prelude.account();
      return (this.#host = host);
    } finally {
      prelude.seal();
    }
  }

  async #openSession(file: string, request?: TrialRequest): Promise<void> {
    const prelude = new Prelude(this.options.root, request);
    try {
      this.#session = new Session(this.#host!, file);
      await this.#session.open(this.options.root, this.#coldReason === undefined);
      const account = prelude.account();
      // An environment's modules are loaded once in a process, so what an earlier session reached still counts.
      for (let i = 0; i < account.reach.length; i += 2) this.#environmentSites.add(account.reach[i]!);
      this.#sessionAccount = { ...account, reach: [...this.#environmentSites].flatMap((site) => [site, 1]) };
    } catch (error) {
      throw testsError(`Jest cannot set up the environment for ${file}: ${messageOf(error)}`);
    } finally {
      prelude.seal();
    }
  }

  async #closeSession(): Promise<void> {
    const session = this.#session;
    this.#session = undefined;
    await session?.close();
  }
}
