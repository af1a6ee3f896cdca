// A test file, held open in a sandbox for each of Jest's projects that runs it.
import path from 'node:path';
import type { TrialRequest, TrialResult } from '@faultline/api';
import { beginTrial, type Framework, GlobalState, intercept, noteInput, type Trial } from '@faultline/runtime';
import type { JestRun } from './jest-run.js';
import { isLimitCallback } from './jest-internals.js';
import type { Jests } from './jest-packages.js';
import { Observer } from './observe.js';
import { Sandbox } from './sandbox.js';
import { SandboxState } from './sandbox-state.js';

export class Session {
  /** The last trial has left something in a sandbox that no reset takes away. */
  needsNewSandbox = false;
  #haveFilesChanged = false;
  readonly #open: { sandbox: Sandbox; state?: SandboxState }[] = [];
  readonly #obsoleteSnapshots = new Set<string>();
  #unusedSnapshots: string[] = [];
  #framework!: Framework;
  /** The trial whose tests are over, while what they left runs out. */
  #ending: Trial | undefined;

  constructor(
    private readonly jestRun: JestRun,
    private readonly file: string,
    private readonly root: string,
    private readonly isWarm: boolean,
  ) {}

  async open(): Promise<void> {
    const { jestRun, root, isWarm } = this;
    for (const project of jestRun.tests.get(this.file) ?? jestRun.projects.slice(0, 1)) {
      const sandbox = new Sandbox(jestRun, project, path.resolve(root, this.file));
      const opened: { sandbox: Sandbox; state?: SandboxState } = { sandbox };
      this.#open.push(opened);
      await sandbox.open();
      exposeLimitTimers(sandbox.environment.global);
      this.#watchConsole(sandbox);
      if (isWarm) opened.state = new SandboxState(sandbox, jestRun.jest.major);
    }
    const objects = this.#open.flatMap(({ state }, index) =>
      Object.entries(state?.globals ?? {}).map(([name, object]) => [`sandbox${index}.${name}`, object]),
    );
    this.#framework = {
      isLimitTimer: isLimitCallback,
      waitsForEventLoop: jestRun.isInBand && !jestRun.globalConfig.forceExit,
      heedsExitCode: jestRun.isInBand && !jestRun.globalConfig.forceExit,
      globals: new GlobalState(Object.fromEntries(objects)),
      realms: this.#open.map(({ sandbox }) => sandbox.environment.global),
    };
  }

  /** A snapshot that is left unused fails a plain run. Only those count that the same tests use with no mutant. */
  async run(request: TrialRequest): Promise<TrialResult> {
    const result = await this.#runOnce(request);
    const unused = this.#unusedSnapshots;
    const findNew = (): string | undefined => unused.find((name) => !this.#obsoleteSnapshots.has(name));
    if (!request.mutant) unused.forEach((name) => this.#obsoleteSnapshots.add(name));
    if (findNew() === undefined || result.spent || !this.#open[0]?.state) return result;
    if (this.needsNewSandbox) await this.renew();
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
    for (const { state } of this.#open) state?.dropModules(request, this.#haveFilesChanged);
    const trial = beginTrial(request, this.#framework);
    if (request.trackInputs)
      for (const file of [...this.jestRun.inputs(), this.#open[0]!.sandbox.testPath]) noteInput(file);
    const result = await trial.finish(this.#runTests(trial));
    this.#ending = undefined;
    this.#haveFilesChanged = result.written?.length !== 0;
    const { stuck } = this.#framework.globals!;
    this.needsNewSandbox = stuck !== undefined || !this.#reset();
    return stuck && result.leftover?.includes(stuck) ? { ...result, spent: false, leftover: undefined } : result;
  }

  async renew(): Promise<void> {
    this.needsNewSandbox = false;
    await this.close();
    await this.open();
  }

  /** Returns the errors of the environments' teardowns. */
  async close(): Promise<unknown[]> {
    const sandboxes = this.#open.splice(0).map(({ sandbox }) => sandbox);
    for (const sandbox of sandboxes) await sandbox.close();
    return sandboxes.flatMap(({ failure }) => failure ?? []);
  }

  async #runTests(trial: Trial): Promise<void> {
    let declared = 0;
    for (const { sandbox, state } of this.#open) {
      if (trial.stopped) break;
      const observer = new Observer(trial, sandbox, this.file, declared);
      sandbox.listener = (event, circus): void => observer.hear(event, circus);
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

  #reset(): boolean {
    try {
      return this.#open.every(({ state }) => state?.reset() ?? true);
    } catch {
      return false;
    }
  }

  /** Jest fails a run that logs after a file's tests are over, if that happens in its own process. */
  #watchConsole({ environment, config }: Sandbox): void {
    if (!this.jestRun.isInBand || (config.silent ?? this.jestRun.globalConfig.silent)) return;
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
