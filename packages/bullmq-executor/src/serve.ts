// The worker's end: takes one batch at a time from the queues of the runs that have its fingerprint.
import type { Batch, BatchHost, BatchResult, Logger } from '@faultline/api';
import { messageOf, optionsError } from '@faultline/plugin-kit';
import { Worker, type Job } from 'bullmq';
import { Board, fits, mismatch, newMember, plain, type Member } from './board.js';
import { Link } from './link.js';
import type { Settings } from './settings.js';
import { isOverdue, renewalMS, rest } from './wait.js';

const IDLE_POLL_MS = 100;
/** A batch that has outlived this many workers may be what ends them. */
const MAX_STALLS = 10;

export async function serve(host: BatchHost, settings: Settings, logger: Logger): Promise<void> {
  const server = new Server(host, settings, logger);
  try {
    await server.serve();
  } catch (error) {
    if (!host.signal.aborted) throw error;
  } finally {
    await server.close();
  }
}

class Server {
  readonly #member: Member;
  readonly #link: Link;
  readonly #board: Board;
  /** By the id of their run. */
  readonly #takers = new Map<string, Worker<Batch>>();
  readonly #refusals = new Set<string>();
  #hasMetRun = false;
  #nextToken = 0;

  constructor(
    private readonly host: BatchHost,
    private readonly settings: Settings,
    private readonly logger: Logger,
  ) {
    this.#member = newMember(host.fingerprint);
    this.#link = new Link(settings, logger, host.signal);
    this.#board = new Board(this.#link.redis, settings);
  }

  async serve(): Promise<void> {
    const { signal } = this.host;
    await this.#announce();
    this.logger.info('Worker %s is waiting for batches at %s.', this.#member.name, this.settings.label);
    for (let lastRunSeen = performance.now(); !signal.aborted;) {
      const runs = await this.#findRuns();
      let wasBusy = false;
      for (const run of runs) if (!signal.aborted && (await this.#takeFrom(run))) wasBusy = true;
      if (runs.length > 0) lastRunSeen = performance.now();
      else if (isOverdue(lastRunSeen, this.settings.idleTimeoutMS)) return this.#retire();
      if (!wasBusy) await rest(IDLE_POLL_MS, signal);
    }
  }

  async close(): Promise<void> {
    for (const taker of this.#takers.values()) await taker.close(true);
    await this.#link.close(() => this.#board.removeWorker(this.#member));
  }

  #announce(): Promise<Member[]> {
    return this.#link.within(this.#board.announce('workers', this.#member));
  }

  /** A refusal does not end a worker, since its own run may be yet to start on the same Redis. */
  async #findRuns(): Promise<Member[]> {
    const runs = await this.#announce();
    for (const run of runs.filter((other) => !fits(this.#member, other))) {
      const reason = mismatch(this.#member, run);
      if (!this.#refusals.has(reason)) this.logger.warn('Refused by the run of %s: %s.', plain(run.name), reason);
      this.#refusals.add(reason);
    }
    for (const [id, taker] of this.#takers) {
      if (runs.some((run) => run.id === id)) continue;
      this.#takers.delete(id);
      await taker.close(true);
    }
    return runs.filter((run) => fits(this.#member, run));
  }

  #retire(): void {
    if (this.#hasMetRun || this.#refusals.size === 0) return this.logger.info('No run needs this worker; it ends.');
    throw optionsError(
      'Every run refused this worker. Start it in a checkout of the same commit as the run, with the same options.',
    );
  }

  /** Whether there was a batch to take. */
  async #takeFrom(run: Member): Promise<boolean> {
    this.#hasMetRun = true;
    const token = `${this.#member.id}:${this.#nextToken++}`;
    const job = await this.#link.within(this.#takerOf(run).getNextJob(token, { block: false }));
    if (!job) return false;
    const sender = { batchId: job.data.id, worker: this.#member.name };
    const end = async (result: { outcome: unknown } | { failure: string }): Promise<void> => {
      await this.#link.within(this.#board.deliver(run, { ...sender, ...result }));
      await this.#tolerating(job.moveToCompleted(null, token, false));
    };
    if (job.stalledCounter >= MAX_STALLS) {
      await end({ failure: `${job.stalledCounter} workers went silent while they held it` });
      return true;
    }
    this.logger.debug('Took batch %s, of %d mutants.', job.data.id, job.data.mutantIds.length);
    const attempt = await this.#runHoldingLease(job, token);
    // What an interrupted host returns may be incomplete.
    if (!attempt || this.host.signal.aborted) await this.#tolerating(job.moveToWait(token));
    else if (attempt.status === 'fulfilled') await end({ outcome: attempt.value.outcome });
    else {
      // A host that has failed would fail the next batches too, faster than sound workers could take them.
      await end({ failure: messageOf(attempt.reason) });
      throw attempt.reason;
    }
    return true;
  }

  /** Nothing if the worker is interrupted first. */
  async #runHoldingLease(job: Job<Batch>, token: string): Promise<PromiseSettledResult<BatchResult> | undefined> {
    const { leaseMS } = this.settings;
    const ended = new AbortController();
    const end = (): void => ended.abort();
    let attempt: PromiseSettledResult<BatchResult> | undefined;
    if (this.host.signal.aborted) return undefined;
    this.host.signal.addEventListener('abort', end, { signal: ended.signal });
    void Promise.allSettled([(async () => this.host.runBatch(job.data))()]).then(([settled]) => {
      attempt = settled;
      end();
    });
    for (;;) {
      await rest(renewalMS(leaseMS), ended.signal);
      if (ended.signal.aborted) return attempt;
      await this.#announce();
      await this.#tolerating(job.extendLock(token, leaseMS));
    }
  }

  /** A command on a job fails when its lease has lapsed or its run has ended. Neither is this worker's concern. */
  #tolerating(command: Promise<unknown>): Promise<unknown> {
    return this.#link.within(
      command.catch((error) => this.logger.debug('The batch has moved on: %s', messageOf(error))),
    );
  }

  #takerOf(run: Member): Worker<Batch> {
    let taker = this.#takers.get(run.id);
    if (!taker) {
      const { prefix, leaseMS: lockDuration } = this.settings;
      taker = new Worker<Batch>(run.id, null, { connection: this.#link.redis, prefix, lockDuration });
      taker.on('error', this.#link.note);
      this.#takers.set(run.id, taker);
    }
    return taker;
  }
}
