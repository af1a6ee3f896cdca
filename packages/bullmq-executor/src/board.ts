// What runs and workers share in Redis beside BullMQ's queues: who is there, and the results not yet collected.
// Every entry expires by Redis's own clock, so the machines' clocks need not agree.
import { randomUUID } from 'node:crypto';
import os from 'node:os';
import type { Redis } from 'ioredis';

/** Of the members, the jobs and the deliveries. */
const PROTOCOL_VERSION = 1;

/** A worker, or one call of `execute`, whose queue is named by its id. */
export interface Member {
  version: number;
  id: string;
  name: string;
  fingerprint: string;
}

export type Delivery = { batchId: string; worker: string } & ({ outcome: unknown } | { failure: string });

/** Renews a member. Returns the live members of the other side, and the runs that have expired. */
const ANNOUNCE = `
local runs, workers, own, other = KEYS[1], KEYS[2], KEYS[tonumber(ARGV[1])], KEYS[3 - tonumber(ARGV[1])]
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
redis.call('ZADD', own, now + ARGV[3], ARGV[2])
redis.call('ZREMRANGEBYSCORE', workers, '-inf', now)
if own == workers and redis.call('PTTL', workers) < tonumber(ARGV[3]) then redis.call('PEXPIRE', workers, ARGV[3]) end
return { redis.call('ZRANGEBYSCORE', other, now, '+inf'), redis.call('ZRANGEBYSCORE', runs, '-inf', now - ARGV[4]) }`;

/** A result that comes after its run has ended must not leave a key behind. */
const DELIVER = `if redis.call('ZSCORE', KEYS[1], ARGV[1]) then redis.call('HSET', KEYS[2], ARGV[2], ARGV[3]) end`;

/** A silent run gets no workers after one lease, but keeps its queue for this many more. */
const LEASES_BEFORE_SWEEP = 5;

export function newMember(fingerprint: string): Member {
  return { version: PROTOCOL_VERSION, id: randomUUID(), name: `${os.hostname()}/${process.pid}`, fingerprint };
}

export function fits(a: Member, b: Member): boolean {
  return a.version === b.version && a.fingerprint === b.fingerprint;
}

/** Why `other` does not fit, for a message. */
export function mismatch(own: Member, other: Member): string {
  if (own.version !== other.version) return 'it has another version of @faultline/bullmq-executor';
  const [theirs, ours] = [other, own].map(({ fingerprint }) => plain(fingerprint).slice(0, 12));
  return `its sources, tests or options differ (fingerprint ${theirs}, here ${ours})`;
}

/** Text from another machine, made fit for a log. */
export function plain(text: unknown): string {
  return String(text)
    .replace(/\p{Cc}+/gu, ' ')
    .slice(0, 500);
}

export class Board {
  readonly #redis: Redis;
  readonly #prefix: string;
  readonly #leaseMS: number;
  readonly #keys: { runs: string; workers: string };

  constructor(redis: Redis, { prefix, leaseMS }: { prefix: string; leaseMS: number }) {
    this.#redis = redis;
    this.#prefix = prefix;
    this.#leaseMS = leaseMS;
    this.#keys = { runs: `${prefix}:runs`, workers: `${prefix}:workers` };
  }

  /** Says that `member` is alive, clears up after runs that were killed, and lists the other side. */
  async announce(side: 'runs' | 'workers', member: Member): Promise<Member[]> {
    const { runs, workers } = this.#keys;
    const values = [
      side === 'runs' ? 1 : 2,
      JSON.stringify(member),
      this.#leaseMS,
      this.#leaseMS * LEASES_BEFORE_SWEEP,
    ];
    const [others, dead] = (await this.#redis.eval(ANNOUNCE, 2, runs, workers, ...values)) as string[][];
    for (const run of dead!) await this.removeRun(JSON.parse(run));
    return others!.map((other) => JSON.parse(other));
  }

  async removeWorker(worker: Member): Promise<void> {
    await this.#redis.zrem(this.#keys.workers, JSON.stringify(worker));
  }

  /** The queue goes first, so that a process that dies half-way leaves the run on the board to be swept. */
  async removeRun(run: Member): Promise<void> {
    const match = `${this.#prefix}:${run.id.replace(/[^\w-]/g, '')}:*`;
    // A second pass finds what a worker wrote during the first, as it took or ended a job.
    for (let found = true; found;) {
      found = false;
      for await (const keys of this.#redis.scanStream({ match, count: 2000 })) {
        if (keys.length > 0 && (await this.#redis.unlink(keys)) > 0) found = true;
      }
    }
    await this.#redis.multi().zrem(this.#keys.runs, JSON.stringify(run)).unlink(this.#resultsKey(run)).exec();
  }

  async deliver(run: Member, delivery: Delivery): Promise<void> {
    const values = [JSON.stringify(run), randomUUID(), JSON.stringify(delivery)];
    await this.#redis.eval(DELIVER, 2, this.#keys.runs, this.#resultsKey(run), ...values);
  }

  /** Reads before it deletes, so that an answer lost with a connection loses no result. */
  async collect(run: Member): Promise<Delivery[]> {
    const fields = await this.#redis.hgetall(this.#resultsKey(run));
    if (Object.keys(fields).length > 0) await this.#redis.call('HDEL', [this.#resultsKey(run), ...Object.keys(fields)]);
    return Object.values(fields).map((text) => JSON.parse(text));
  }

  #resultsKey(run: Member): string {
    return `${this.#prefix}:${run.id}:results`;
  }
}
