// One worker process, seen from the main process: calls to it, its log, and its end.
import { type ChildProcess, fork } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { GetLogger, MirrorControl } from '@faultline/api';
import { messageOf } from '@faultline/plugin-kit';
import { killMarked, killTree } from '@faultline/runtime/process-tree';
import {
  type Breach,
  BREACH_MARK,
  type FromWorker,
  type LogMethod,
  type WorkerMethods,
  type WorkerSettings,
} from './protocol.js';

// By way of the package's root, so that it is found from the sources too.
const ENTRY = fileURLToPath(new URL('../../dist/workers/inside/main.js', import.meta.url));
const KEPT_OUTPUT = 2000;
const DISPOSE_MS = 10_000;
let started = 0;

export interface ProcessSettings {
  cwd: string;
  env: Record<string, string>;
  nodeArgs: string[];
  maxBytes: number | null;
  getLogger: GetLogger;
  /** Acts on a runner's request. */
  onMirror?(action: keyof MirrorControl): void;
}

/** What a call rejects with when the process has ended. */
export class WorkerDied extends Error {
  constructor(
    message: string,
    readonly exitCode: number | null,
    readonly breach?: Breach,
  ) {
    super(message);
  }
}

export class WorkerProcess {
  readonly #child: ChildProcess;
  readonly #mark: string;
  readonly #calls = new Map<number, { resolve(value: never): void; reject(error: Error): void }>();
  #nextId = 0;
  #errorOutput = '';
  #death: WorkerDied | undefined;

  constructor({ cwd, env, nodeArgs, maxBytes, getLogger, onMirror }: ProcessSettings) {
    const log = getLogger('worker');
    const enabled = {
      trace: log.isTraceEnabled(),
      debug: log.isDebugEnabled(),
      info: true,
      warn: true,
      error: true,
      fatal: true,
    };
    const logMethods = (Object.keys(enabled) as LogMethod[]).filter((method) => enabled[method]);
    const markValue = `${process.pid}-${started++}`;
    this.#mark = `FAULTLINE_PROCESS=${markValue}`;
    const scratch = process.platform === 'linux' ? undefined : env.FAULTLINE_SCRATCH;
    const usageFolder = scratch && fs.mkdtempSync(path.join(scratch, 'usage-'));
    const settings: WorkerSettings = { logMethods, maxBytes, mark: this.#mark, usageFolder };
    this.#child = fork(ENTRY, [JSON.stringify(settings)], {
      cwd,
      env: { ...env, FAULTLINE_PROCESS: markValue, FAULTLINE_TRIAL: 'off' },
      execArgv: nodeArgs,
      // Its own process group: Ctrl-C is for the main process to handle, and the group can be ended as one.
      detached: process.platform !== 'win32',
      stdio: ['ignore', enabled.trace ? 'pipe' : 'ignore', 'pipe', 'ipc'],
    });
    this.#child.stdout?.on('data', (data) => log.trace('%s', data));
    this.#child.stderr!.on('data', (data: Buffer) => {
      if (enabled.trace) log.trace('%s', data);
      this.#errorOutput = (this.#errorOutput + data.subarray(-KEPT_OUTPUT).toString()).slice(-KEPT_OUTPUT);
    });
    this.#child.on('message', (message: FromWorker) => {
      if ('log' in message) return getLogger(message.log[0] ?? undefined)[message.log[1]]('%s', message.log[2]);
      if ('mirror' in message) return this.#answer(() => onMirror?.(message.mirror));
      const call = this.#calls.get(message.id);
      this.#calls.delete(message.id);
      if (message.error) call?.reject(Object.assign(new Error(), message.error));
      else call?.resolve(message.value as never);
    });
    this.#child.on('error', (error) => this.#end(new WorkerDied(`A worker process failed: ${error.message}`, null)));
    this.#child.on('exit', (code, signal) => {
      // With its descendants gone, its output closes and the last of it can be read.
      this.#killDescendants();
      const report = (): void => this.#end(this.#describeExit(code, signal));
      this.#child.on('close', report);
      setTimeout(report, 500).unref();
    });
  }

  get alive(): boolean {
    return this.#death === undefined;
  }

  call<Method extends keyof WorkerMethods>(
    method: Method,
    ...args: Parameters<WorkerMethods[Method]>
  ): ReturnType<WorkerMethods[Method]> {
    return new Promise((resolve, reject) => {
      if (this.#death) return reject(this.#death);
      this.#calls.set(this.#nextId, { resolve, reject });
      // If the channel has closed, the exit handler tells why.
      this.#child.send({ id: this.#nextId++, method, args }, () => undefined);
    }) as ReturnType<WorkerMethods[Method]>;
  }

  /** Lets the plugin clean up first, as with a framework's global teardown. */
  async dispose(): Promise<void> {
    const timer = setTimeout(() => this.kill(), DISPOSE_MS);
    await this.call('dispose').catch(() => undefined);
    clearTimeout(timer);
    this.kill();
  }

  kill(): void {
    if (!this.alive) return;
    this.#killDescendants();
    this.#end(new WorkerDied('The worker process was stopped.', null));
  }

  #answer(act: () => void): void {
    let problem: string | null = null;
    try {
      act();
    } catch (error) {
      problem = messageOf(error);
    }
    this.call('noteMirrorReady', problem).catch(() => undefined);
  }

  #killDescendants(): void {
    if (!this.alive || this.#child.pid === undefined) return;
    // Windows hands out an ended process's id again at once, and has already ended the children that Node started in it.
    const hasEnded = this.#child.exitCode !== null || this.#child.signalCode !== null;
    if (!hasEnded || process.platform !== 'win32') killTree(this.#child.pid);
    killMarked(this.#mark);
  }

  #describeExit(code: number | null, signal: string | null): WorkerDied {
    const [output = '', breach] = this.#errorOutput.split(BREACH_MARK);
    if (breach) return new WorkerDied('The watchdog ended the process.', null, breach.split('\n')[0] as Breach);
    if (/out of memory|Allocation failed/.test(output)) return new WorkerDied('Out of memory.', null, 'memory');
    const ending = signal ? `was ended by ${signal}` : `exited with code ${code}`;
    return new WorkerDied(`The process ${ending}.\n${output.slice(-500)}`.trim(), code);
  }

  #end(death: WorkerDied): void {
    this.#death ??= death;
    for (const { reject } of this.#calls.values()) reject(this.#death);
    this.#calls.clear();
  }
}
