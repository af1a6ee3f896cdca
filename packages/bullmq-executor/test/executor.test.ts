import { fork } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { afterAll, beforeAll, beforeEach, expect, it, onTestFinished } from 'vitest';
import type { BullmqOptions } from '../src/index.js';
import { startRedis } from './redis-server.js';
import { batches, echo, gate, startRun, startWorker, until } from './support.js';

let server: Awaited<ReturnType<typeof startRedis>>;
let redis: Redis;
let options: BullmqOptions;
/** For the tests in which something dies. On a busy machine a live worker may lose such a lease too. */
const brief = () => ({ ...options, leaseMS: 400 });

beforeAll(async () => {
  server = await startRedis();
  redis = new Redis(server.url);
  options = { url: server.url, leaseMS: 60_000 };
});
beforeEach(async () => void (await redis.flushall()));
afterAll(async () => {
  redis.disconnect();
  await server.stop();
});

async function killedOnceItSpeaks(fixture: string): Promise<unknown> {
  const child = fork(new URL(`fixtures/${fixture}.js`, import.meta.url), [JSON.stringify(brief())], { execArgv: [] });
  onTestFinished(() => void child.kill('SIGKILL'));
  const [message] = await once(child, 'message');
  child.kill('SIGKILL');
  await once(child, 'exit');
  return message;
}

it('carries each batch and its result unchanged and once, and leaves nothing in Redis', async () => {
  const workers = [startWorker(options), startWorker(options)];
  await Promise.all(workers.map((worker) => worker.said('is waiting')));
  const run = startRun(options, 600);
  await run.done;
  run.results.sort((a, b) => Number(a.batchId) - Number(b.batchId));
  expect(run.results).toEqual(await Promise.all(batches(600).map(echo)));
  expect(workers.flatMap(({ taken }) => taken)).toHaveLength(600);
  await Promise.all(workers.map((worker) => worker.stop()));
  expect(await redis.keys('*')).toEqual([]);
});

it('lets workers start after the run and join it, and serve the next run too', async () => {
  const run = startRun(options, 4);
  await run.said('Waiting for `faultline worker`');
  const slow = gate();
  const first = startWorker(options, slow.runBatch);
  await until(() => first.taken.length);
  const second = startWorker(options);
  await until(() => run.results.length === 3);
  slow.open();
  await run.done;
  expect([first.taken, second.taken]).toEqual([['0'], ['1', '2', '3']]);
  const next = startRun(options, 2);
  await next.done;
  expect(next.ids()).toEqual([0, 1]);
});

it('takes back the batch of a worker that leaves, and drops what it returns', async () => {
  const run = startRun(options, 1);
  let finish!: () => void;
  const leaver = startWorker(
    options,
    (batch) => new Promise((resolve) => (finish = () => resolve({ batchId: batch.id, outcome: 'half' }))),
  );
  await until(() => leaver.taken.length);
  const left = leaver.stop();
  finish();
  await left;
  expect(await redis.llen((await redis.keys('faultline:*:wait'))[0]!)).toBe(1);
  startWorker(options);
  await run.done;
  expect(run.results).toEqual([await echo(batches(1)[0]!)]);
});

it('gives the batch of a killed worker to another', async () => {
  const run = startRun(brief(), 3);
  expect(await killedOnceItSpeaks('stuck-worker')).toBe('0');
  const heir = startWorker(brief());
  await run.done;
  await heir.stop();
  expect(run.ids()).toEqual([0, 1, 2]);
  expect(run.log).toContain('info A worker went silent; its batch is back on the queue.');
  await until(async () => (await redis.dbsize()) === 0);
});

it('renews the lease on a long batch', async () => {
  const slow = gate();
  startRun(options, 1);
  const worker = startWorker({ ...options, leaseMS: 5000 }, slow.runBatch);
  await until(() => worker.taken.length);
  const [lock] = await redis.keys('faultline:*:lock');
  await redis.pexpire(lock!, 3_600_000);
  await until(async () => (await redis.pttl(lock!)) <= 5000);
  expect(await redis.exists(lock!)).toBe(1);
});

it('counts a batch once when a worker that was taken for gone delivers too', async () => {
  const [late, last] = [gate(), gate()];
  const run = startRun(brief(), 2);
  const first = startWorker(options, late.runBatch);
  await until(() => first.taken.length);
  await redis.del(await redis.keys('faultline:*:lock'));
  await run.said('went silent');
  const second = startWorker(options, (batch) => (batch.id === '0' ? echo(batch) : last.runBatch(batch)));
  await until(() => second.taken.length === 2 && run.results.length === 1);
  late.open();
  await first.said('The batch has moved on');
  last.open();
  await run.done;
  expect(run.ids()).toEqual([0, 1]);
});

it('refuses a worker with another fingerprint, on both sides', async () => {
  const run = startRun(brief(), 1);
  const stranger = startWorker(options, echo, 'other');
  await run.said('its sources, tests or options differ (fingerprint other, here same)');
  await stranger.said('Refused by the run of');
  const lonely = startRun({ ...brief(), workerTimeoutMS: 1 }, 1, 'third');
  await expect(lonely.done).rejects.toThrow('Workers with other sources, tests or options were refused.');
  expect(stranger.taken).toEqual([]);
  expect(run.log.filter((line) => line.startsWith('warn Refused worker'))).toHaveLength(1);
});

it('ends an idle worker: quietly, or with an error if it was only ever refused', async () => {
  await startWorker({ ...options, idleTimeoutMS: 1 }).done;
  await startRun(options, 1).said('Waiting for');
  await expect(startWorker({ ...options, idleTimeoutMS: 1 }, echo, 'other').done).rejects.toThrow(
    'Every run refused this worker',
  );
});

it('keeps apart the runs that share a Redis', async () => {
  const runs = [startRun(options, 5, 'a'), startRun(options, 3, 'a'), startRun(options, 4, 'b')];
  for (const name of ['a', 'b']) startWorker(options, async ({ id }) => ({ batchId: id, outcome: name }), name);
  await Promise.all(runs.map(({ done }) => done));
  expect(runs.map(({ results }) => results.map(({ outcome }) => outcome).join(''))).toEqual(['aaaaa', 'aaa', 'bbbb']);
});

it('says so when no worker comes', async () => {
  const run = startRun({ ...brief(), workerTimeoutMS: 100 }, 2);
  await expect(run.done).rejects.toMatchObject({
    exitCode: 2,
    message: expect.stringContaining(
      `No worker has served this run for 0.1 s at ${server.url}, and 2 batches are left. Start`,
    ),
  });
  expect(await redis.keys('*')).toEqual([]);
});

it('ends a worker whose host fails, and gives its batch to another', async () => {
  const run = startRun(options, 1);
  await expect(startWorker(options, () => Promise.reject(new Error('disk full'))).done).rejects.toThrow('disk full');
  startWorker(options);
  await run.done;
  expect(run.ids()).toEqual([0]);
  expect(run.log).toContainEqual(expect.stringMatching(/^warn Batch 0 failed on worker .*: disk full/));
});

it('fails the run on a batch that fails everywhere', async () => {
  const run = startRun(options, 1);
  for (let count = 0; count < 3; count++) startWorker(options, () => Promise.reject(new Error('no')));
  await expect(run.done).rejects.toThrow('It has failed 3 times.');
});

it('leaves nothing behind an interrupted run, even when a worker delivers later', async () => {
  const slow = gate();
  const [run, worker] = [startRun(options, 3), startWorker(options, slow.runBatch)];
  await until(() => worker.taken.length);
  await run.stop();
  slow.open();
  await worker.said('The batch has moved on');
  await worker.stop();
  expect([run.results, await redis.keys('*')]).toEqual([[], []]);
});

it('sweeps up after a run that was killed', async () => {
  await killedOnceItSpeaks('waiting-run');
  expect(await redis.keys('faultline:*:wait')).toHaveLength(1);
  const worker = startWorker(brief());
  await until(async () => !(await redis.exists('faultline:runs')));
  await worker.stop();
  expect(await redis.keys('*')).toEqual([]);
});

it('finishes a run across a restart of Redis that loses all its data', async () => {
  const own = await startRedis();
  onTestFinished(own.stop);
  const settings = { url: own.url, leaseMS: 400, redisTimeoutMS: 120_000 };
  const slow = gate();
  const [run, worker] = [startRun(settings, 3), startWorker(settings, slow.runBatch)];
  await until(() => worker.taken.length);
  await own.stop();
  await sleep(100);
  const again = await startRedis({ port: own.port });
  onTestFinished(again.stop);
  slow.open();
  await run.done;
  await worker.stop();
  expect(run.ids()).toEqual([0, 1, 2]);
});
