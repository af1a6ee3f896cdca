// The runner. A session is a test process of Vitest's own, which the agent keeps open. The config, the global set-up
// and the environment run once ahead of the trials, and again only for a mutant that they reach.
import fs from 'node:fs';
import os from 'node:os';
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
  lacksNodeArgs,
  messageOf,
  optionsError,
  type ProjectPackage,
  requireProjectPackage,
  testScript,
  testsError,
} from '@faultline/plugin-kit';
import { installRuntime, isProjectFile, Prelude, type PreludeAccount, projectModules } from '@faultline/runtime';
import { type Host, startHost } from './host.js';
import { filesBehind, runGlobalSetUp, whyCold } from './host-internals.js';
import { withoutOldComplaints } from './obsolete-snapshots.js';
import { briefingFileIn, TestProcesses } from './test-processes.js';

const OLDEST_MAJOR = 3;
const SHARING_ADVICE =
  'Each worker runs it. If two cannot, choose ports and names by FAULTLINE_WORKER, or set "concurrency" to 1.';
const scratch = process.env.FAULTLINE_SCRATCH ?? os.tmpdir();

export class VitestRunner implements TestRunner {
  #found!: ProjectPackage;
  #args: string[] = [];
  #temp: string | undefined;
  #environment: NodeJS.ProcessEnv = {};
  #host: Host | undefined;
  #prelude!: Prelude;
  /** What the host reached as it last started, and as it last started with no mutant. */
  #account!: PreludeAccount;
  #plainAccount!: PreludeAccount;
  #inputs: string[] = [];
  /** The host has run a mutant, or has failed to start. */
  #tainted = false;
  /** The project's code has run in the host during a trial, as a server from the global set-up does. */
  #used = false;
  #processes: TestProcesses | undefined;
  /** They have come through their last trial unspent. */
  #areFit = false;
  /** The unmutated account of the open session's test processes. */
  #sessionAccounts: PreludeAccount[] = [];

  constructor(private readonly options: FaultlineOptions) {}

  async init(): Promise<RunnerCapabilities> {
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
    this.#temp = fs.mkdtempSync(path.join(scratch, 'vitest-'));
    Object.assign(process.env, script.env, { TEST: 'true', VITEST: 'true' });
    process.env.NODE_ENV ??= 'test';
    // Test processes inherit these from a plain run's environment, not from its command line.
    const inherited = script.nodeArgs.map((flag) => (/\s/.test(flag) ? JSON.stringify(flag) : flag));
    if (inherited.length > 0)
      process.env.NODE_OPTIONS = [process.env.NODE_OPTIONS ?? '', ...inherited].join(' ').trim();
    process.env.FAULTLINE_VITEST = briefingFileIn(this.#temp);
    this.#environment = { ...process.env };
    installRuntime({ catchesErrors: false });
    const { vitest, briefing } = await this.#startHost();
    return { ...capabilities, coldReason: whyCold(vitest, briefing.entries) };
  }

  async listTestFiles(): Promise<string[]> {
    return [...this.#host!.specifications.keys()];
  }

  async open([file]: string[], { fresh } = { fresh: true }): Promise<TestSession> {
    const session = {
      run: (request: TrialRequest) => this.#run(file!, request),
      // They are kept until the next session has said whether it needs new ones.
      close: async () => (this.#areFit ? undefined : this.#closeProcesses()),
    };
    const isReused = !fresh && this.#areFit && !this.#used && (await this.#processes?.turnTo(file!));
    if (isReused) return Object.assign(session, { isReused });
    if (this.#tainted || this.#used) await this.#startHost();
    const { failure, preludes } = await this.#startProcesses(file!);
    if (failure) throw testsError(failure);
    this.#sessionAccounts = preludes;
    return session;
  }

  async dispose(): Promise<void> {
    await this.#closeHost();
    if (this.#temp) fs.rmSync(this.#temp, { recursive: true, force: true });
  }

  async #run(file: string, request: TrialRequest): Promise<TrialResult> {
    this.#areFit = false;
    const redoesHost = Prelude.mustRedo(this.#plainAccount, request);
    const redoes = redoesHost || this.#sessionAccounts.some((account) => Prelude.mustRedo(account, request));
    if (redoesHost || this.#tainted) {
      projectModules().reset(request.folders.mirror);
      try {
        await this.#startHost(redoesHost ? request : undefined);
      } catch (error) {
        if (!redoesHost) throw error;
        return { ...Prelude.addTo(Prelude.failure(messageOf(error)), [this.#prelude.account()], request), spent: true };
      }
    }
    const processes =
      redoes || !this.#processes ? await this.#startProcesses(file, redoes ? request : undefined) : this.#processes;
    this.#prelude.switchTo(request);
    const inTests = processes.failure ? Prelude.failure(processes.failure) : await processes.run(request);
    const inHost = this.#prelude.account();
    this.#used ||= inHost.reach.length > 0;
    this.#tainted ||= redoesHost || inHost.hit;
    if (inHost.elsewhere && !this.#plainAccount.elsewhere) {
      // Only now has a process from the global set-up shown that it runs the project's code.
      this.#plainAccount.elsewhere = true;
      if (request.mutant) return this.#run(file, request);
    }
    const result = Prelude.addTo(inTests, [this.#account, inHost, ...processes.preludes], request);
    result.inputs?.push(...this.#inputs.filter((input) => isProjectFile(input, request.folders.mirror)));
    const spent = result.spent || redoes || this.#tainted;
    this.#areFit = !spent;
    return { ...result, failures: withoutOldComplaints(result.failures, request, scratch), spent };
  }

  async #startHost(request?: TrialRequest): Promise<Host> {
    await this.#closeHost();
    this.#tainted = true;
    this.#prelude = new Prelude(this.options.root, request);
    try {
      const host = (this.#host = await startHost(this.#found, this.options, this.#args, this.#temp!));
      const config = this.#prelude.account();
      await runGlobalSetUp(host.vitest, [...host.specifications.values()].flat()).catch((error: unknown) => {
        throw testsError(`Vitest's global set-up failed: ${messageOf(error)}\n${SHARING_ADVICE}`);
      });
      const setUp = this.#prelude.account();
      // What a plugin has compiled stays compiled, so the reach of a config that loads the sources is never complete.
      const elsewhere = Boolean(this.#plainAccount?.elsewhere) || setUp.elsewhere || config.reach.length > 0;
      this.#account = { ...setUp, reach: [...config.reach, ...setUp.reach], elsewhere };
      if (!request) this.#plainAccount = this.#account;
      this.#inputs = filesBehind(host.vitest);
      this.#tainted = this.#used = false;
      return host;
    } finally {
      this.#prelude.seal();
    }
  }

  async #closeHost(): Promise<void> {
    await this.#closeProcesses();
    if (!this.#host) return;
    const { vitest } = this.#host;
    this.#host = undefined;
    await vitest.close();
    for (const name of Object.keys(process.env)) if (!(name in this.#environment)) delete process.env[name];
    Object.assign(process.env, this.#environment);
  }

  async #startProcesses(file: string, request?: TrialRequest): Promise<TestProcesses> {
    await this.#closeProcesses();
    return (this.#processes = await TestProcesses.start(this.#host!, file, this.#temp!, request));
  }

  async #closeProcesses(): Promise<void> {
    const processes = this.#processes;
    this.#processes = undefined;
    this.#areFit = false;
    if (processes && !(await processes.close())) throw new Error("Vitest's test process did not end.");
  }
}
