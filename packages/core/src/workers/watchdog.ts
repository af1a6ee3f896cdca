// A thread in each worker process. With a clock of its own, it ends the worker and all that it started when a trial
// overruns its allowance, or the main process is gone, even while the worker's main thread is stuck.
import fs from 'node:fs';
import { workerData } from 'node:worker_threads';
import { descendantsOf, killMarked, killTree, usageOf } from '@faultline/runtime/process-tree';
import { type Breach, BREACH_MARK, type WorkerSettings } from './protocol.js';

const POLL_MS = 50;
const { watched, maxBytes, mark } = workerData as WorkerSettings & { watched: Float64Array };
const parent = Number(/=(\d+)/.exec(mark)![1]);
let trial = { serial: 0, cpuAtStart: NaN, lastCpu: NaN, waitedMs: 0 };

function isParentGone(): boolean {
  if (process.platform !== 'win32') return process.ppid !== parent;
  try {
    return !process.kill(parent, 0);
  } catch {
    return true;
  }
}

function findBreach(): Breach | undefined {
  const [serial = 0, cpuMs = 0, waitMs = 0] = watched;
  if (serial === 0) return undefined;
  if (maxBytes !== null && process.memoryUsage.rss() > maxBytes) return 'memory';
  // Nearly all trials are over within one poll, and need no closer look.
  if (serial !== trial.serial) {
    trial = { serial, cpuAtStart: NaN, lastCpu: NaN, waitedMs: 0 };
    return undefined;
  }
  const usages = [process.pid, ...descendantsOf(process.pid)].map(usageOf);
  if (maxBytes !== null && usages.some(({ residentBytes }) => residentBytes > maxBytes)) return 'memory';
  const { user, system } = process.cpuUsage();
  const cpu = Math.max(
    (user + system) / 1000,
    usages.reduce((sum, usage) => sum + usage.cpuMs, 0),
  );
  if (Number.isNaN(trial.cpuAtStart)) trial.cpuAtStart = trial.lastCpu = cpu;
  if (!usages.some(({ runnable }) => runnable) && cpu - trial.lastCpu < POLL_MS / 2) trial.waitedMs += POLL_MS;
  trial.lastCpu = cpu;
  if (cpu - trial.cpuAtStart > cpuMs) return 'cpu';
  return trial.waitedMs > waitMs ? 'wall' : undefined;
}

setInterval(() => {
  const orphaned = isParentGone();
  const breach = orphaned ? undefined : findBreach();
  if (!orphaned && !breach) return;
  try {
    if (breach) fs.writeSync(2, `${BREACH_MARK}${breach}\n`);
  } catch {
    // The pipe is full or closed. The main process will take this for a crash, and look again.
  }
  killMarked(mark);
  killTree(process.pid);
}, POLL_MS);
