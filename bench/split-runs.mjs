// Checks on a real project that the way a run is split changes no verdict: whole, as three merged shards, and on two
// BullMQ workers of which one is killed half-way. Each process works in a copy of its own.
// Usage: node bench/split-runs.mjs PROJECT [arguments for "faultline run"]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { startRedis } from '../packages/bullmq-executor/test/redis-server.js';

const [project, ...given] = process.argv.slice(2);
if (!project) throw new Error('Usage: node bench/split-runs.mjs PROJECT [arguments for "faultline run"]');
const bin = path.resolve(import.meta.dirname, '../packages/core/bin/faultline.js');
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'faultline-split-'));
const children = [];
const reportOf = (name) => path.join(scratch, name, 'reports/mutation/mutation.json');

try {
  await finish(start('whole', 'run', ...given));
  const whole = verdictsOf('whole');
  console.log(`whole run: ${whole.size} mutants`);

  const shards = ['1', '2', '3'];
  for (const index of shards) await finish(start(index, 'run', ...given, '--shard', `${index}/3`));
  await finish(start('merged', 'merge', ...shards.map(reportOf)));
  compare('three merged shards', whole, verdictsOf('merged'));

  console.log(await runOnQueue([...whole.values()].filter((status) => !/NoCoverage|Ignored/.test(status)).length));
  compare('two workers', whole, verdictsOf('queued'));
} finally {
  for (const child of children) child.kill('SIGINT');
  await Promise.all(children.map(({ ended }) => ended));
  fs.rmSync(scratch, { recursive: true, force: true });
}

async function runOnQueue(triedCount) {
  const redis = await startRedis();
  try {
    const args = [...given, '--executor', 'bullmq', '--bullmq.url', redis.url];
    const workers = ['a', 'b'].map((name) => start(name, 'worker', ...args, '--logLevel', 'debug'));
    const taken = ({ log }) =>
      [...log.matchAll(/Took batch \d+, of (\d+)/g)].reduce((sum, [, n]) => sum + Number(n), 0);
    let victim;
    for (const worker of workers) {
      worker.stderr.on('data', (text) => {
        // Just as it has taken a batch, so that the batch is lost with it.
        if (victim || !text.includes('Took batch') || taken(workers[0]) + taken(workers[1]) < triedCount / 2) return;
        victim = worker;
        worker.kill('SIGKILL');
      });
    }
    await finish(start('queued', 'run', ...args));
    if (!victim) throw new Error('No worker was killed.');
    const other = workers.find((worker) => worker !== victim);
    return `of ${triedCount} mutants to try, the killed worker took ${taken(victim)} and the other ${taken(other)}`;
  } finally {
    await redis.stop();
  }
}

function start(name, ...args) {
  const cwd = path.join(scratch, name);
  const [modules, reports] = ['node_modules', 'reports'].map((folder) => path.resolve(project, folder));
  fs.cpSync(path.resolve(project), cwd, { recursive: true, filter: (file) => file !== modules && file !== reports });
  fs.symlinkSync(modules, path.join(cwd, 'node_modules'), 'junction');
  const child = spawn(process.execPath, [bin, ...args, '--reporters', 'json'], {
    cwd,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  Object.assign(child, { log: '', ended: once(child, 'close') });
  child.stderr.setEncoding('utf8').on('data', (text) => (child.log += text));
  children.push(child);
  return child;
}

async function finish(child) {
  const [code] = await child.ended;
  if (code !== 0 && code !== 1) throw new Error(`faultline ended with ${code}:\n${child.log}`);
}

function verdictsOf(name) {
  const { files } = JSON.parse(fs.readFileSync(reportOf(name), 'utf8'));
  return new Map(
    Object.entries(files).flatMap(([file, { mutants }]) =>
      mutants.map(({ id, location, status }) => [`${file}:${location.start.line} ${id}`, status]),
    ),
  );
}

function compare(label, whole, split) {
  const differing = [...new Set([...whole.keys(), ...split.keys()])].filter((id) => whole.get(id) !== split.get(id));
  console.log(`${label}: ${split.size} mutants, ${differing.length} verdicts differ`);
  for (const id of differing) console.log(`  ${id}: ${split.get(id)}, not ${whole.get(id)}`);
  if (differing.length > 0) process.exitCode = 1;
}
