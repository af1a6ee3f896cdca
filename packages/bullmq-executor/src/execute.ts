// The run's end: puts batches on a queue of its own, and collects each one's result exactly once.
import type { Batch, Execution, Logger } from '@faultline/api';
import { optionsError } from '@faultline/plugin-kit';
import { Queue, Worker } from 'bullmq';
import { Board, fits, mismatch, newMember, plain, type Delivery, type Member } from './board.js';
import { Link } from './link.js';
import type { Settings } from './settings.js';
import { isOverdue, renewalMS, rest } from './wait.js';

const POLL_MS = 25;
const JOBS_PER_COMMAND = 500;
/** A batch that fails on this many workers is at fault itself. */
const MAX_FAILURES = 3;

export async function execute(
  execution: Execution,
  settings: Settings,
  logger: Logger,
  refused: Set<string>,
): Promise<void> {
  if (execution.batches.length === 0 || execution.signal.aborted) return;
  const run = new Run(execution, settings, logger, refused);
  try {
    await run.complete();
  } catch (error) {
    if (!execution.signal.aborted) throw error;
  } finally {
    await run.close();
  }
}

class Run {
  readonly #member: Member;
  readonly #link: Link;
  readonly #board: Board;
  readonly #open: Map<string, Batch>;
  readonly #failures = new Map<string, number>();
  #queue?: Queue<Batch>;
  /** Takes no jobs. It puts back those of workers that have gone silent, and ends before the queue is removed. */
  #watchman?: Worker;
  #workerCount?: number;
  #lastWorkerSeen = performance.now();

  constructor(
    private readonly execution: Execution,
    private readonly settings: Settings,
    private readonly logger: Logger,
    private readonly refused: Set<string>,
  ) {
    this.#member = newMember(execution.fingerprint);
    this.#link = new Link(settings, logger, execution.signal);
    this.#board = new Board(this.#link.redis, settings);
    this.#open = new Map(execution.batches.map((batch) => [batch.id, batch]));
  }

  async complete(): Promise<void> {
    const { signal } = this.execution;
    const queue = await this.#openQueue();
    for (let lastCheck = -Infinity; !signal.aborted; await rest(POLL_MS, signal)) {
      const isDue = isOverdue(lastCheck, renewalMS(this.settings.leaseMS));
      const workers = isDue && (await this.#link.within(this.#board.announce('runs', this.#member)));
      // Counted before collecting: a worker delivers a result before it ends the job.
      const queued = isDue && (await this.#link.within(queue.getJobCountByTypes('waiting', 'active')));
      const failed: Batch[] = [];
      for (const delivery of await this.#link.within(this.#board.collect(this.#member))) this.#accept(delivery, failed);
      if (this.#open.size === 0) return;
      // An empty queue with batches still open: the start, or Redis has lost its data.
      await this.#enqueue(queue, queued === 0 ? [...this.#open.values()] : failed);
      if (!workers) continue;
      this.#checkWorkers(workers);
      lastCheck = performance.now();
    }
  }

  async close(): Promise<void> {
    await this.#watchman?.close(true);
    await this.#queue?.close();
    await this.#link.close(() => this.#board.removeRun(this.#member));
  }

  async #openQueue(): Promise<Queue<Batch>> {
    // On the board before any other key exists, so that whatever a kill leaves behind can be found.
    await this.#link.within(this.#board.announce('runs', this.#member));
    const shared = { connection: this.#link.redis, prefix: this.settings.prefix };
    this.#queue = new Queue<Batch>(this.#member.id, { ...shared, defaultJobOptions: { removeOnComplete: true } });
    this.#queue.on('error', this.#link.note);
    this.#watchman = new Worker(this.#member.id, null, {
      ...shared,
      stalledInterval: Math.round(renewalMS(this.settings.leaseMS)),
      maxStalledCount: Number.MAX_SAFE_INTEGER,
    });
    this.#watchman.on('error', this.#link.note);
    this.#watchman.on('stalled', () => this.logger.info('A worker went silent; its batch is back on the queue.'));
    await this.#link.within(this.#watchman.startStalledCheckTimer());
    return this.#queue;
  }

  async #enqueue(queue: Queue<Batch>, batches: readonly Batch[]): Promise<void> {
    for (let from = 0; from < batches.length; from += JOBS_PER_COMMAND) {
      const jobs = batches.slice(from, from + JOBS_PER_COMMAND).map((data) => ({ name: 'batch', data }));
      await this.#link.within(queue.addBulk(jobs));
    }
  }

  #accept(delivery: Delivery, failed: Batch[]): void {
    const { batchId } = delivery;
    const batch = this.#open.get(batchId);
    this.#lastWorkerSeen = performance.now();
    // A worker that was taken for gone may still deliver, after another has.
    if (!batch) return;
    if (!('failure' in delivery)) {
      this.#open.delete(batchId);
      return this.execution.onResult({ batchId, outcome: delivery.outcome });
    }
    const failures = (this.#failures.get(batchId) ?? 0) + 1;
    const account = `Batch ${batchId} failed on worker ${plain(delivery.worker)}: ${plain(delivery.failure)}`;
    if (failures >= MAX_FAILURES)
      throw optionsError(`${account}\nIt has failed ${failures} times. See the workers' logs.`);
    this.logger.warn('%s\nIt is back on the queue.', account);
    this.#failures.set(batchId, failures);
    failed.push(batch);
  }

  #checkWorkers(workers: readonly Member[]): void {
    const { label, workerTimeoutMS } = this.settings;
    const strangers = workers.filter((worker) => !fits(this.#member, worker));
    for (const worker of strangers) {
      const reason = mismatch(this.#member, worker);
      if (!this.refused.has(reason)) this.logger.warn('Refused worker %s: %s.', plain(worker.name), reason);
      this.refused.add(reason);
    }
    const count = workers.length - strangers.length;
    if (count !== this.#workerCount) {
      if (count > 0) this.logger.info('%d batches to go, on %d worker(s).', this.#open.size, count);
      else this.logger.info('Waiting for `faultline worker` at %s.', label);
    }
    this.#workerCount = count;
    if (count > 0) this.#lastWorkerSeen = performance.now();
    if (!isOverdue(this.#lastWorkerSeen, workerTimeoutMS)) return;
    throw optionsError(
      `No worker has served this run for ${workerTimeoutMS / 1000} s at ${label}, and ${this.#open.size} batches are left. ` +
        (this.refused.size > 0 ? 'Workers with other sources, tests or options were refused. ' : '') +
        'Start `faultline worker` in a checkout of the same commit with the same options, or raise bullmq.workerTimeoutMS.',
    );
  }
}
