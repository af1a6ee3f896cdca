// Measures what it costs to send a batch through BullMQ: batches that take no work go from a run in this process,
// through a redis-server on loopback, to a worker in another. docs/distributed.md explains the figures.
// Usage: node bench/queue-overhead.mjs [--batches 2000] [--mutants 50] [--rounds 5]
import { fork } from 'node:child_process';
import { once } from 'node:events';
import os from 'node:os';
import { parseArgs } from 'node:util';
import { faultlinePlugins } from '@faultline/bullmq-executor';
import { Redis } from 'ioredis';
import { startRedis } from '../packages/bullmq-executor/test/redis-server.js';

const option = (value) => ({ type: 'string', default: value });
const { values } = parseArgs({
  options: { batches: option('2000'), mutants: option('50'), rounds: option('5'), serve: { type: 'string' } },
});
const logger = { debug() {}, info() {}, warn: console.warn };
const executorAt = (url) => faultlinePlugins[0].factory({ root: process.cwd(), bullmq: { url } }, logger);
const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
/** Of a busy worker, at the default lease. */
const RENEWALS_PER_SECOND = 1;

await (values.serve ? serve(values.serve) : measure());

async function serve(url) {
  const interrupt = new AbortController();
  process.on('disconnect', () => interrupt.abort());
  const verdictOf = (id) => ({ id, status: 'Killed', killedBy: ['17'], statusReason: 'expected 1 to equal 2' });
  const runBatch = async ({ id, mutantIds }) => ({ batchId: id, outcome: mutantIds.map(verdictOf) });
  await executorAt(url).serve({ fingerprint: 'bench', runBatch, signal: interrupt.signal });
}

async function measure() {
  const server = await startRedis();
  const redis = new Redis(server.url);
  const worker = fork(new URL(import.meta.url), ['--serve', server.url]);
  try {
    await round(server.url, redis, Math.ceil(values.batches / 10));
    const rounds = [];
    while (rounds.length < values.rounds) rounds.push(await round(server.url, redis, Number(values.batches)));
    const [wall, redisCpu, runCpu] = [0, 1, 2].map((column) => median(rounds.map((figures) => figures[column])));
    const version = /redis_version:(\S+)/.exec(await redis.info('server'))[1];
    console.log(
      `${os.cpus()[0].model}, ${os.availableParallelism()} cores, Node ${process.versions.node}, Redis ${version}`,
    );
    console.log(
      `Median of ${values.rounds} rounds of ${values.batches} batches of ${values.mutants} mutants. For each batch:`,
    );
    console.log(
      `  overhead  ${wall.toFixed(3)} ms\n  Redis CPU ${redisCpu.toFixed(3)} ms\n  run CPU   ${runCpu.toFixed(3)} ms`,
    );
    for (const seconds of [1, 10]) {
      const workers = 500 / (Math.max(redisCpu, runCpu) * (1 / seconds + RENEWALS_PER_SECOND));
      console.log(`Estimate for batches of ${seconds} s: ${Math.floor(workers)} workers`);
    }
  } finally {
    worker.disconnect();
    await once(worker, 'exit');
    redis.disconnect();
    await server.stop();
  }
}

/** Milliseconds for each batch: of wall time, of Redis's CPU and of this process's. */
async function round(url, redis, count) {
  const mutantIds = Array.from({ length: Number(values.mutants) }, (_, index) => `${index}`.padStart(12, 'a'));
  const batches = Array.from({ length: count }, (_, id) => ({ id: `${id}`, mutantIds, hints: null }));
  const read = async () => {
    const seconds = [...(await redis.info('cpu')).matchAll(/^used_cpu_(?:sys|user):([\d.]+)/gm)].map((match) =>
      Number(match[1]),
    );
    const { user, system } = process.cpuUsage();
    return [performance.now(), (seconds[0] + seconds[1]) * 1000, (user + system) / 1000];
  };
  const before = await read();
  await executorAt(url).execute({ fingerprint: 'bench', batches, onResult() {}, signal: new AbortController().signal });
  return (await read()).map((reading, index) => (reading - before[index]) / count);
}
