// The workers of a run, and how many there should be.
import os from 'node:os';
import type { Mirrors } from '../mirror/mirrors.js';
import { planOf } from '../options/suites/suite.js';
import { processorsAtHand } from '../support/processors.js';
import type { Setup } from '../setup.js';
import { SuiteNames } from './suite-names.js';
import type { Workers } from './trial-worker.js';
import { Worker, type WorkerContext } from './worker.js';

const TYPICAL_WORKER_BYTES = 400 * 2 ** 20;
const MOST_WORKERS_PER_PROCESSOR = 6;

export class Pool implements Workers {
  readonly processors = processorsAtHand();
  readonly size: number;
  readonly ceiling: number;
  readonly #workers: Promise<Worker>[] = [];
  readonly #made: Worker[] = [];
  #isDisposed = false;
  readonly #killAll = (): void => this.#made.forEach((worker) => worker.kill());

  static async create({ options, plugins, getLogger }: Setup, mirrors: Mirrors, signal: AbortSignal): Promise<Pool> {
    const { suites } = planOf(options);
    const runners = await Promise.all(
      suites.map(async (suite) => ({
        suite,
        address: await plugins.locate('TestRunner', suite.runner),
        names: new SuiteNames(suite, suites),
        nodeArgs: [...((suite.options.testRunnerNodeArgs as string[] | undefined) ?? options.testRunnerNodeArgs)],
      })),
    );
    return new Pool(mirrors, { options, runners, getLogger, scratch: mirrors.folder, signal });
  }

  private constructor(
    private readonly mirrors: Mirrors,
    private readonly context: WorkerContext,
  ) {
    const { concurrency } = context.options;
    const memory = Math.min(os.totalmem(), process.constrainedMemory?.() || Infinity);
    const affordable = Math.max(1, Math.floor((0.75 * memory) / TYPICAL_WORKER_BYTES));
    this.size = concurrency ?? Math.min(this.processors, affordable);
    this.ceiling = concurrency ?? Math.min(MOST_WORKERS_PER_PROCESSOR * this.processors, affordable);
    context.signal.addEventListener('abort', this.#killAll);
  }

  get count(): number {
    return this.#made.length;
  }

  worker(index: number): Promise<Worker> {
    return (this.#workers[index] ??= this.mirrors.acquire().then((mirror) => {
      const worker = new Worker(mirror, this.context);
      this.#made.push(worker);
      return worker;
    }));
  }

  /** One that cannot start says so at its first trial. */
  startAhead(count: number): void {
    for (let index = 0; index < Math.min(count, this.size); index++)
      this.worker(index)
        .then((worker) => (this.#isDisposed ? undefined : worker.start()))
        .catch(() => undefined);
  }

  /** Waits for the workers that are still being made. */
  async all(): Promise<Worker[]> {
    await Promise.allSettled(this.#workers);
    return [...this.#made];
  }

  readonly toOriginal = (text: string): string =>
    this.#made.reduce((result, { folders }) => result.replaceAll(folders.mirror, folders.original), text);

  async dispose(): Promise<void> {
    this.#isDisposed = true;
    await Promise.allSettled(this.#workers);
    await Promise.all(this.#made.map((worker) => worker.dispose()));
    this.context.signal.removeEventListener('abort', this.#killAll);
    for (const { mirror } of this.#made) this.mirrors.release(mirror);
  }
}
