// A test file, held open in a sandbox for each of Jest's projects that runs it.
import { AsyncLocalStorage } from 'node:async_hooks';
import path from 'node:path';
import type { TrialRequest, TrialResult } from '@faultline/api';
import {
  beginTrial,
  expectNewDependencies,
  type Framework,
  GlobalState,
  intercept,
  noteInput,
  type Trial,
} from '@faultline/runtime';
import type { Host } from './host.js';
import { isLimitCallback } from './jest-internals.js';
import type { Jests } from './jest-packages.js';
import { Observer } from './observe.js';
import { Sandbox } from './sandbox.js';
import { SandboxState } from './sandbox-state.js';

const storages = new Set<AsyncLocalStorage<unknown>>();

/** Before Node 24, each storage that was ever used slows down every promise, and circus makes one for each trial. */
export function trackStorages(): void {
  if (parseInt(process.versions.node) >= 24) return;
  intercept(AsyncLocalStorage.prototype, 'run', (run, storage, args) => {
    storages.add(storage as AsyncLocalStorage<unknown>);
    return Reflect.apply(run, storage, args);
  });
}

export class Session {
  readonly #open: { sandbox: Sandbox; state?: SandboxState }[] = [];
  readonly #obsoleteSnapshots = new Set<string>();
  #unusedSnapshots: string[] = [];
  #framework!: Framework;
  /** The trial whose tests are over, while what they left runs out. */
  #ending: Trial | undefined;

  constructor(
    private readonly host: Host,
    private readonly file: string,
  ) {}

  async open(root: string, isWarm: boolean): Promise<void> {
    const { host } = this;
    expectNewDependencies();
    for (const project of host.tests.get(this.file) ?? host.projects.slice(0, 1)) {
      const sandbox = new Sandbox(host, project, path.resolve(root, this.file));
      const opened: { sandbox: Sandbox; state?: SandboxState } = { sandbox };
      this.#open.push(opened);
      await sandbox.open();
      exposeLimitTimers(sandbox.environment.global);
      this.#watchConsole(sandbox);
      if (isWarm) opened.state = new SandboxState(sandbox, host.jest.major);
    }
    const objects = this.#open.flatMap(({ state }, index) =>
      Object.entries(state?.globals ?? {}).map(([name, object]) => [`sandbox${index}.${name}`, object]),
    );
    this.#framework = {
      isLimitTimer: isLimitCallback,
      waitsForEventLoop: host.isInBand && !host.globalConfig.forceExit,
      globals: new GlobalState(Object.fromEntries(objects)),
    };
  }

  /** A snapshot that is left unused fails a plain run. Only those count that the same tests use with no mutant. */
  async run(request: TrialRequest): Promise<TrialResult> {
    const result = await this.#runOnce(request);
    const unused = this.#unusedSnapshots;
    const findNew = (): string | undefined => unused.find((name) => !this.#obsoleteSnapshots.has(name));
    if (!request.mutant) unused.forEach((name) => this.#obsoleteSnapshots.add(name));
    if (findNew() === undefined || result.spent || !this.#open[0]?.state) return result;
    const plain = await this.run({ ...request, mutant: undefined, detail: 'failures' });
    const name = findNew();
    const failures = name === undefined ? [] : [{ message: `The snapshot "${name}" is no longer used.` }];
    return {
      ...result,
      spent: plain.spent,
      written: plain.written?.length ? 'unknown' : result.written,
      failures: [...result.failures, ...failures],
    };
  }

  async #runOnce(request: TrialRequest): Promise<TrialResult> {
    this.#unusedSnapshots = [];
    const trial = beginTrial(request, this.#framework);
    if (request.trackInputs)
      for (const file of [...this.host.inputs(), this.#open[0]!.sandbox.testPath]) noteInput(file);
    const result = await trial.finish(this.#runTests(trial));
    this.#ending = undefined;
    for (const storage of storages) storage.disable();
    storages.clear();
    return { ...result, spent: result.spent || !this.#reset(result) };
  }

  async close(): Promise<void> {
    for (const { sandbox } of this.#open.splice(0)) await sandbox.close();
  }

  async #runTests(trial: Trial): Promise<void> {
    let declared = 0;
    for (const { sandbox, state } of this.#open) {
      if (trial.stopped) break;
      const observer = new Observer(trial, sandbox, this.file, declared);
      if (state) state.modules.mirror = trial.request.folders.mirror;
      sandbox.listener = (event, circus): void => {
        if (event.name === 'add_hook' || event.name === 'add_test') state?.modules.bind(state.modules.evaluating);
        else observer.hear(event, circus);
      };
      try {
        observer.conclude(await sandbox.run());
      } catch (error) {
        trial.failed(error);
      }
      declared = observer.declared;
      this.#unusedSnapshots.push(...observer.unusedSnapshots);
      state?.endTests();
      // Nothing else stops a window's timers.
      if (!state) await sandbox.close();
    }
    this.#ending = trial;
    // Jest no longer listens, so these would end a plain run's process. The trial removes the listeners.
    for (const event of ['uncaughtException', 'unhandledRejection']) process.on(event, (error) => trial.failed(error));
  }

  #reset({ written }: TrialResult): boolean {
    try {
      if (this.#open.filter(({ state }) => state?.flush()).length > 0) this.#framework.globals!.restore();
      return this.#open.every(({ state }) => state?.reset(written?.length !== 0) ?? true);
    } catch {
      return false;
    }
  }

  /** Jest fails a run that logs after a file's tests are over, if that happens in its own process. */
  #watchConsole({ environment, config }: Sandbox): void {
    if (!this.host.isInBand || (config.silent ?? this.host.globalConfig.silent)) return;
    for (const name of ['log', 'info', 'warn', 'error', 'debug']) {
      intercept(environment.global.console, name, (log, self, args) => {
        this.#ending?.failed('Cannot log after tests are done.');
        return Reflect.apply(log, self, args);
      });
    }
  }
}

/** A window wraps each callback, which would hide Jest's time limits among the tests' own timers. */
function exposeLimitTimers(realm: Jests): void {
  if (!realm.document) return;
  const limits = new WeakSet<object>();
  intercept(realm, 'setTimeout', (start, self, args) => {
    if (!isLimitCallback(args[0])) return Reflect.apply(start, self, args);
    const timer = setTimeout(...(args as [() => void, number]));
    limits.add(timer);
    return timer;
  });
  intercept(realm, 'clearTimeout', (clear, self, args) =>
    limits.has(args[0] as object) ? clearTimeout(args[0] as NodeJS.Timeout) : Reflect.apply(clear, self, args),
  );
}
