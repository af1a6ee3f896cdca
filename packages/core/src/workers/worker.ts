// A worker: one mirror, and whichever process runs trials in it just now. Processes come and go; the worker stays.
import type {
  FaultlineOptions,
  GetLogger,
  RunnerCapabilities,
  SourceFile,
  TrialRequest,
  TrialResult,
} from '@faultline/api';
import { isUserError, messageOf, testsError } from '@faultline/plugin-kit';
import type { Mirror } from '../mirror/mirrors.js';
import type { PluginAddress } from '../plugins/create-at.js';
import { workerEnvironment } from './environment.js';
import type { Allowance } from './protocol.js';
import { WorkerDied, WorkerProcess } from './worker-process.js';

const MEGABYTE = 2 ** 20;

export interface WorkerContext {
  options: FaultlineOptions;
  runner: PluginAddress<'TestRunner'>;
  getLogger: GetLogger;
  scratch: string;
  /** Shared by all workers, and added to when a runner asks for more. */
  nodeArgs: string[];
  signal: AbortSignal;
}

export interface Order {
  /** The test files of the session. */
  unitFiles: string[];
  request: Omit<TrialRequest, 'folders'>;
  allowance: Allowance;
  /** Start from nothing, and leave nothing for the next trial. */
  cold?: boolean;
  /** Start from nothing, and stay open. */
  fresh?: boolean;
  /** A new sandbox, if the runner has them, is enough of a start. */
  keepsProcess?: boolean;
  /** Run on the user's own sources, with this one file changed if any. Such a trial is cold. */
  writtenIn?: { file?: SourceFile };
}

export interface Outcome extends TrialResult {
  /** Nothing had run before it in its session. */
  fresh: boolean;
  /** A mutant has run before it in the same process, and may have left something there. */
  followsMutant?: boolean;
  /** Time spent starting a process and opening a session for it. */
  openMs: number;
  wallMs: number;
  /** The process that ran the tests ended before they did. */
  exit?: { code: number | null };
  /** The runner could not run the trial. */
  runnerError?: string;
}

export class Worker {
  capabilities!: RunnerCapabilities;
  /** Counts sessions, so that a caller can tell whether the state in which a trial ran is still there. */
  sessionSerial = 0;
  #process: WorkerProcess | undefined;
  #started: Promise<WorkerProcess> | undefined;
  #sessionFiles: string[] | undefined;
  #trials = 0;
  #firstResidentBytes = 0;
  #hasGrown = false;
  #tainted = false;
  #hasRunMutant = false;

  constructor(
    readonly mirror: Mirror,
    private readonly context: WorkerContext,
  ) {}

  /** Due for replacement, at the next moment that suits the caller. */
  get isWorn(): boolean {
    const { maxTestRunnerReuse } = this.context.options;
    return this.#hasGrown || (maxTestRunnerReuse > 0 && this.#trials >= maxTestRunnerReuse);
  }

  /** Those of the open session. */
  get sessionFiles(): string[] | undefined {
    return this.#sessionFiles;
  }

  /** Each session loads everything anew, but in the same process, so that all of them share Node's own modules. */
  get hasSandboxes(): boolean {
    return this.capabilities.freshPer === 'session' && !this.capabilities.ownProcess;
  }

  /** In the process in which the tests run now. */
  get hasRunMutant(): boolean {
    return this.#hasRunMutant;
  }

  async start(): Promise<void> {
    await this.#ready();
  }

  async listTestFiles(): Promise<string[]> {
    return (await this.#ready()).call('listTestFiles');
  }

  async run(order: Order): Promise<Outcome> {
    const start = performance.now();
    const needsNothing = Boolean(order.cold || order.fresh || order.writtenIn);
    const isUsed = this.#trials > 0 && (this.#needsNewProcess || (this.hasSandboxes && !order.keepsProcess));
    if (order.writtenIn || this.#tainted || (needsNothing && isUsed)) await this.retire();
    const undo = order.writtenIn && (await this.mirror.writeIn(order.writtenIn.file));
    try {
      const outcome = await this.#run(order, needsNothing, start);
      if (order.cold || outcome.spent) this.#closeSession();
      return outcome;
    } finally {
      if (undo) await this.retire();
      undo?.();
    }
  }

  /** Ends the process. The next trial starts another. */
  async retire(): Promise<void> {
    await this.#process?.dispose();
    if (this.#process) this.mirror.reset();
    this.#process = this.#started = this.#sessionFiles = undefined;
    this.#trials = 0;
    this.#tainted = this.#hasGrown = this.#hasRunMutant = false;
    this.sessionSerial++;
  }

  async dispose(): Promise<void> {
    await this.#process?.dispose();
  }

  kill(): void {
    this.#process?.kill();
  }

  get #needsNewProcess(): boolean {
    const { freshPer } = this.capabilities;
    return freshPer === 'worker' || (freshPer === 'session' && this.context.options.isolation === 'cold');
  }

  #closeSession(): void {
    this.#tainted ||= this.#needsNewProcess;
    this.#sessionFiles = undefined;
    this.sessionSerial++;
  }

  async #run({ unitFiles, request, allowance }: Order, needsNothing: boolean, start: number): Promise<Outcome> {
    const process = await this.#ready();
    const startMs = performance.now() - start;
    const opens = needsNothing || this.#sessionFiles !== unitFiles;
    const { freshPer } = this.capabilities;
    const fresh = freshPer === 'trial' || (freshPer === 'session' ? opens : this.#trials === 0);
    // With no session open, the last one was closed for what it may have left behind.
    const opening = opens ? { files: unitFiles, fresh: needsNothing || !this.#sessionFiles } : null;
    if (opens) this.sessionSerial++;
    this.#sessionFiles = unitFiles;
    this.#trials++;
    try {
      const full = { ...request, folders: this.mirror.folders };
      const { result, openMs, isReused, ...memory } = await process.call('runTrial', full, opening, allowance);
      if (this.#trials === 1) this.#firstResidentBytes = memory.residentBytes;
      const halfWayToCap = (this.#firstResidentBytes + this.context.options.maxWorkerMemory * MEGABYTE) / 2;
      this.#hasGrown ||= memory.isWorn || memory.residentBytes > halfWayToCap;
      if (result.written === 'unknown' || result.written?.length) this.mirror.repair(result.written);
      // What cannot be silenced goes on in the process, whichever session comes next.
      this.#tainted ||= result.spent === true && !this.capabilities.ownProcess;
      const isNew = fresh && !isReused;
      const followsMutant = this.#hasRunMutant && !(isNew && this.capabilities.ownProcess);
      this.#hasRunMutant = followsMutant || (request.mutant !== undefined && freshPer !== 'trial');
      return { ...result, fresh: isNew, followsMutant, openMs: startMs + openMs, wallMs: performance.now() - start };
    } catch (error) {
      this.context.signal.throwIfAborted();
      if (isUserError(error) && !request.mutant) throw error;
      if (this.capabilities.ownProcess && (error as Error).name === 'TestProcessDied') {
        this.#closeSession();
        this.mirror.repair('unknown');
      } else await this.retire();
      const wallMs = performance.now() - start;
      return { ...outcomeOfError(error), durationMs: wallMs - startMs, fresh, openMs: startMs, wallMs };
    }
  }

  #ready(): Promise<WorkerProcess> {
    this.context.signal.throwIfAborted();
    return (this.#started ??= this.#start());
  }

  async #start(): Promise<WorkerProcess> {
    const { options, runner, getLogger, scratch, nodeArgs } = this.context;
    const root = this.mirror.folders.project;
    const given = [...nodeArgs];
    const env = { ...workerEnvironment(root, this.mirror.index, scratch), ...this.mirror.env };
    const process = new WorkerProcess({
      cwd: root,
      env,
      nodeArgs: given,
      maxBytes: options.maxWorkerMemory * MEGABYTE,
      getLogger,
    });
    this.#process = process;
    try {
      this.capabilities = await process.call('startRunner', runner, { ...options, root });
    } catch (error) {
      this.context.signal.throwIfAborted();
      const message = messageOf(error).replaceAll(this.mirror.folders.mirror, this.mirror.folders.original);
      getLogger('worker').debug('%s', (error as Error).stack);
      if (isUserError(error)) throw Object.assign(error, { message });
      throw testsError(`The ${options.testRunner} runner could not start: ${message}`);
    }
    const wanted = this.capabilities.nodeArgs ?? [];
    if (wanted.every((flag) => given.includes(flag))) {
      this.mirror.adopt();
      return process;
    }
    if (!wanted.every((flag) => nodeArgs.includes(flag))) nodeArgs.push(...wanted);
    await process.dispose();
    this.context.signal.throwIfAborted();
    return this.#start();
  }
}

function outcomeOfError(error: unknown): TrialResult & Pick<Outcome, 'exit' | 'runnerError'> {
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
  if (error instanceof WorkerDied && error.breach) return { ...nothing, overrun: error.breach };
  if (!(error instanceof WorkerDied) && (error as Error).name !== 'TestProcessDied')
    return { ...nothing, runnerError: messageOf(error) };
  const { message, exitCode = null } = error as WorkerDied;
  return { ...nothing, failures: [{ message }], exit: { code: exitCode } };
}
