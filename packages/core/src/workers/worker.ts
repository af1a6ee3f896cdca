// A worker: one mirror, and whichever process runs trials in it just now. Processes come and go; the worker stays.
import path from 'node:path';
import type { FaultlineOptions, GetLogger, RunnerCapabilities, TrialRequest, TrialResult } from '@faultline/api';
import { isUserError, messageOf, testsError } from '@faultline/plugin-kit';
import type { Mirror } from '../mirror/mirrors.js';
import { nameOf, type Suite } from '../options/suites/suite.js';
import type { PluginAddress } from '../plugins/create-at.js';
import type { Order, TrialOutcome, TrialWorker } from './trial-worker.js';
import type { SuiteNames } from './suite-names.js';
import { chosenTestFiles, startOf } from './suite-start.js';
import { WorkerDied, WorkerProcess } from './worker-process.js';

const MEGABYTE = 2 ** 20;

/** What all workers share of one suite. */
export interface SuiteRunner {
  suite: Suite;
  address: PluginAddress<'TestRunner'>;
  names: SuiteNames;
  /** Added to when the runner asks for more. */
  nodeArgs: string[];
}

export interface WorkerContext {
  options: FaultlineOptions;
  runners: SuiteRunner[];
  getLogger: GetLogger;
  scratch: string;
  signal: AbortSignal;
}

export class Worker implements TrialWorker {
  capabilities!: RunnerCapabilities;
  session = 0;
  sessionFiles: string[] | undefined;
  /** A process serves one suite, so that no two suites hold a port or a database at once. */
  #suite = 0;
  #process: WorkerProcess | undefined;
  #started: Promise<WorkerProcess> | undefined;
  /** In the process as it is now. */
  #trials = 0;
  #firstResidentBytes = 0;
  /** Which process has grown too much: this worker's, or one that the runner has started. */
  #grown: 'own' | 'runners' | undefined;
  /** No trial may follow in this process. */
  #isSpent = false;

  constructor(
    readonly mirror: Mirror,
    private readonly context: WorkerContext,
  ) {}

  get folders(): TrialRequest['folders'] {
    return this.mirror.folders;
  }

  get isWorn(): boolean {
    const { maxTestRunnerReuse } = this.context.options;
    return this.#grown !== undefined || (maxTestRunnerReuse > 0 && this.#trials >= maxTestRunnerReuse);
  }

  async start(): Promise<void> {
    await this.#ready();
  }

  async listTestFiles(suite = 0): Promise<string[]> {
    await this.#turnTo(suite);
    const { options, runners, getLogger } = this.context;
    const files = (await (await this.#ready()).call('listTestFiles')).map(this.#runner.names.fromRoot);
    if (files.length === 0 && runners.length > 1)
      getLogger('worker').warn('The suite "%s" has no test files.', nameOf(this.#runner.suite));
    return chosenTestFiles(files, options, this.mirror);
  }

  async run(order: Order): Promise<TrialOutcome> {
    const start = performance.now();
    await this.#turnTo(order.suite ?? 0);
    const isUsed =
      this.#trials > 0 && this.#hostsTests && (order.start !== 'session' || this.capabilities.freshPer === 'worker');
    if (order.plainSource || this.#isSpent || (order.start !== 'warm' && isUsed)) await this.stop();
    const undo = order.plainSource && (await this.mirror.writeIn(order.plainSource.files ?? order.plainSource.file));
    try {
      const outcome = await this.#run(order, start);
      if (order.start === 'cold' || outcome.spent) this.#closeSession();
      return outcome;
    } finally {
      if (undo) await this.stop();
      undo?.();
    }
  }

  async renew(): Promise<void> {
    if (this.#trials > 0 && (this.#hostsTests || (this.isWorn && this.#grown !== 'runners'))) return this.stop();
    this.#grown = undefined;
    this.#closeSession();
  }

  /** These files of the project have changed in the mirror. A process that cannot do without their old text is ended. */
  async forget(names: readonly string[]): Promise<void> {
    const files = names.map((name) => path.resolve(this.folders.project, name));
    const goesOn = await this.#started?.then((process) => process.call('forget', files)).catch(() => false);
    if (goesOn === false) return this.stop();
    // The session is closed, but has left nothing behind that the next one must avoid.
    this.sessionFiles &&= [];
    this.session++;
  }

  async stop(): Promise<void> {
    await this.#process?.dispose();
    if (this.#process) this.mirror.reset();
    this.#process = this.#started = this.sessionFiles = this.#grown = undefined;
    this.#trials = 0;
    this.#isSpent = false;
    this.session++;
  }

  async dispose(): Promise<void> {
    await this.#process?.dispose();
  }

  kill(): void {
    this.#process?.kill();
  }

  get #runner(): SuiteRunner {
    return this.context.runners[this.#suite]!;
  }

  async #turnTo(suite: number): Promise<void> {
    if (suite === this.#suite) return;
    await this.#started?.catch(() => undefined);
    await this.stop();
    this.#suite = suite;
  }

  /** The tests run in the worker's process itself, so that only a new one starts from nothing. */
  get #hostsTests(): boolean {
    const { freshPer, ownProcess } = this.capabilities;
    return freshPer !== 'trial' && (!ownProcess || this.context.options.isolation === 'cold');
  }

  #closeSession(): void {
    this.#isSpent ||= this.#trials > 0 && this.#hostsTests;
    this.sessionFiles = undefined;
    this.session++;
  }

  async #run({ unitFiles, request, allowance, start: kind }: Order, start: number): Promise<TrialOutcome> {
    const process = await this.#ready();
    const startMs = performance.now() - start;
    const opens = kind !== 'warm' || this.sessionFiles !== unitFiles;
    const { freshPer, ownProcess } = this.capabilities;
    const fresh = freshPer === 'trial' || (freshPer === 'session' ? opens : this.#trials === 0);
    // With no session open, the last one was closed for what it may have left behind.
    const { names } = this.#runner;
    const opening = opens
      ? { files: unitFiles.map(names.fromSuite), fresh: kind !== 'warm' || !this.sessionFiles }
      : null;
    if (opens) this.session++;
    this.sessionFiles = unitFiles;
    this.#trials++;
    try {
      const full = names.forRunner({ ...request, folders: this.folders, cold: kind === 'cold' || undefined });
      const { result, openMs, isReused, hasGrown, residentBytes } = await process.call(
        'runTrial',
        full,
        opening,
        allowance,
      );
      if (this.#trials === 1) this.#firstResidentBytes = residentBytes;
      const halfWayToCap = (this.#firstResidentBytes + this.context.options.maxWorkerMemory * MEGABYTE) / 2;
      if (hasGrown || residentBytes > halfWayToCap) this.#grown = 'own';
      else if (result.hasGrown) this.#grown ??= 'runners';
      if (result.written === 'unknown' || result.written?.length) this.mirror.repair(result.written);
      // What cannot be silenced goes on in the process, whichever session comes next.
      this.#isSpent ||= result.spent === true && !ownProcess;
      return {
        ...names.forRun(result),
        fresh: fresh && !isReused,
        openMs: startMs + openMs,
        wallMs: performance.now() - start,
      };
    } catch (error) {
      this.context.signal.throwIfAborted();
      if (isUserError(error) && !request.mutant) throw error;
      if (ownProcess && (error as Error).name === 'TestProcessDied') {
        this.#closeSession();
        this.mirror.repair('unknown');
      } else await this.stop();
      const wallMs = performance.now() - start;
      return { ...outcomeOfError(error), durationMs: wallMs - startMs, fresh, openMs: startMs, wallMs };
    }
  }

  #ready(): Promise<WorkerProcess> {
    this.context.signal.throwIfAborted();
    return (this.#started ??= this.#start());
  }

  async #start(): Promise<WorkerProcess> {
    const { options, getLogger, scratch } = this.context;
    const { suite, address, names, nodeArgs } = this.#runner;
    const given = [...nodeArgs];
    const { cwd, env, options: own } = startOf(suite, this.mirror, options, scratch, getLogger('worker'));
    const process = new WorkerProcess({
      cwd,
      env: this.mirror.guarded(env),
      onMirror: (action) => (action === 'reset' ? this.mirror.reset() : this.mirror.adopt()),
      nodeArgs: given,
      maxBytes: options.maxWorkerMemory * MEGABYTE,
      getLogger,
    });
    this.#process = process;
    try {
      const capabilities = await process.call('startRunner', address, own);
      const sharingFiles = capabilities.sharingFiles?.map((files) => files.map(names.fromRoot));
      this.capabilities = { ...capabilities, sharingFiles };
    } catch (error) {
      this.context.signal.throwIfAborted();
      const message = messageOf(error).replaceAll(this.mirror.folders.mirror, this.mirror.folders.original);
      getLogger('worker').debug('%s', (error as Error).stack);
      const where = this.context.runners.length > 1 ? `In the suite "${nameOf(suite)}": ` : '';
      if (isUserError(error)) throw Object.assign(error, { message: where + message });
      throw testsError(`${where}The ${suite.runner} runner could not start: ${message}`);
    }
    const wanted = this.capabilities.nodeArgs ?? [];
    if (wanted.every((flag) => given.includes(flag)) && !this.capabilities.startsAgain) {
      this.mirror.adopt();
      return process;
    }
    if (!wanted.every((flag) => nodeArgs.includes(flag))) nodeArgs.push(...wanted);
    await process.dispose();
    this.context.signal.throwIfAborted();
    if (this.capabilities.startsAgain) this.mirror.reset();
    return this.#start();
  }
}

function outcomeOfError(error: unknown): TrialResult & Pick<TrialOutcome, 'exit' | 'wasStopped' | 'runnerError'> {
  const nothing = {
    failures: [],
    testsRun: 0,
    tests: [],
    hit: false,
    steps: 0,
    durationMs: 0,
    loadMs: 0,
    cpuMs: 0,
    idleMs: 0,
    lingerMs: 0,
  };
  if (error instanceof WorkerDied && error.breach) return { ...nothing, overrun: error.breach, wasStopped: true };
  if (!(error instanceof WorkerDied) && (error as Error).name !== 'TestProcessDied')
    return { ...nothing, runnerError: messageOf(error) };
  const { message, exitCode = null } = error as WorkerDied;
  return { ...nothing, failures: [{ message }], exit: { code: exitCode } };
}
