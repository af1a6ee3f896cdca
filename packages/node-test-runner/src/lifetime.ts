// One trial as the life of a test file's process, which passes only if it also ends, and with exit code 0.
import type { TrialRequest, TrialResult } from '@faultline/api';
import { beginTrial, type Framework, realTimers, type Trial } from '@faultline/runtime';
import { FileRun } from './file-run.js';
import type { Internals } from './internals.js';

/** How often to look, 2 ms apart, whether a file that has no tests after loading is still on its way to some. */
const LOOKS_FOR_TESTS = 1000;

/** What `process.exit` throws, since it must not return. */
const EXIT = new Error('The process has exited.');

const activeResources = process.getActiveResourcesInfo.bind(process);

export class Lifetime {
  readonly #framework: Framework;
  readonly #trial: Trial;
  readonly #tests: FileRun;
  readonly #resources: number;
  /** What the trial cannot know by itself. */
  readonly #amendments: Partial<TrialResult> = {};

  constructor(
    private readonly internals: Internals,
    request: TrialRequest,
    forcesExit: boolean,
  ) {
    this.#framework = {
      isLimitTimer: internals.isLimitTimer,
      waitsForEventLoop: !forcesExit,
      cancelPending: () => this.#cancelPending(),
    };
    this.#trial = beginTrial(request, this.#framework);
    this.#tests = new FileRun(internals, this.#trial, request.files[0]!);
    this.#resources = countResources();
  }

  async run(load: () => Promise<void>): Promise<TrialResult> {
    const exited = new Promise<void>((resolve) => (process.exit = (code): never => this.#exit(code, resolve)));
    const result = await this.#trial.finish(Promise.race([exited, this.#runTests(load)]));
    this.#tearDown();
    return { ...result, ...this.#amendments };
  }

  async #runTests(load: () => Promise<void>): Promise<void> {
    const trial = this.#trial;
    try {
      await load();
      for (let looks = 0; this.#tests.isEmpty && looks < LOOKS_FOR_TESTS; looks++) {
        await new Promise((resolve) => realTimers.setImmediate(resolve));
        if (countResources() <= this.#resources) break;
        await new Promise((resolve) => realTimers.setTimeout(resolve, 2));
      }
      await this.#tests.settle();
    } catch (error) {
      if (!this.#amendments.spent) trial.failed(error);
    }
    if (this.#amendments.spent) return;
    const { limits } = trial.request;
    const lingers = this.#framework.waitsForEventLoop && (!limits || limits.lingerMs !== undefined);
    if (!lingers || trial.hasFailed || trial.stopped) return this.#end();
    // The trial calls these once whatever the tests have left behind has run out.
    process.prependListener('exit', () => {
      this.#tests.cancelPending();
      this.#tests.detach();
      process.emit('beforeExit', 0);
    });
    process.on('exit', () => this.#end());
  }

  #cancelPending(): boolean {
    if (this.#tests.cancelPending()) return true;
    if (!this.#tests.isClosing) return false;
    // Node does not mind an `after` hook of the file that never ends.
    this.#amendments.overrun = undefined;
    this.#tests.detach();
    return true;
  }

  /** What is left of the tests cannot be stopped, so this process has had its last trial. */
  #exit(code: number | string | null | undefined, endTrial: () => void): never {
    if (!this.#amendments.spent) {
      this.#amendments.spent = true;
      this.#framework.waitsForEventLoop = false;
      process.exitCode = code ?? process.exitCode;
      for (const event of ['uncaughtException', 'unhandledRejection']) process.on(event, () => undefined);
      this.#tests.noteExit();
      try {
        process.emit('exit', Number(process.exitCode ?? 0));
      } catch (error) {
        if (error !== EXIT) this.#trial.failed(error);
      }
      this.#end();
      endTrial();
    } else if (code) process.exitCode = code;
    throw EXIT;
  }

  #end(): void {
    const code = Number(process.exitCode ?? 0);
    if (code !== 0 && !this.#trial.hasFailed) this.#trial.failed(`The process exits with code ${code}.`);
    // Before the trial puts back the globals, or undoing a mock would change them once more.
    this.#tearDown();
  }

  #tearDown(): void {
    this.#tests.detach();
    void this.internals.root()?.harness.teardown(true);
    this.internals.reset();
  }
}

function countResources(): number {
  return activeResources().filter((type) => type !== 'Immediate').length;
}
