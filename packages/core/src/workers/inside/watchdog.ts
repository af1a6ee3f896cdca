// A thread in each worker process. With a clock of its own, it ends the worker and all that it started when a trial
// overruns its allowance, or the main process is gone, even while the worker's main thread is stuck.
import fs from 'node:fs';
import { workerData } from 'node:worker_threads';
import { reportedUsages } from '@faultline/runtime/guard';
import { descendantsOf, killMarked, killTree, usageOf } from '@faultline/runtime/process-tree';
import { type Gauges, Meter, POLL_MS } from './meter.js';
import { BREACH_MARK, type WorkerSettings } from '../protocol.js';

const { watched, maxBytes, mark, usageFolder } = workerData as WorkerSettings & { watched: Float64Array };
const parent = Number(/=(\d+)/.exec(mark)![1]);
const gauges: Gauges = {
  ownBytes: () => process.memoryUsage.rss(),
  ownCpuMs() {
    const { user, system } = process.cpuUsage();
    return (user + system) / 1000;
  },
  usages: () =>
    usageFolder
      ? [{ cpuMs: gauges.ownCpuMs(), residentBytes: 0, runnable: false }, ...reportedUsages(usageFolder)]
      : [process.pid, ...descendantsOf(process.pid)].map(usageOf),
};
const meter = new Meter(gauges, maxBytes ?? Infinity);

function isParentGone(): boolean {
  if (process.platform !== 'win32') return process.ppid !== parent;
  try {
    return !process.kill(parent, 0);
  } catch {
    return true;
  }
}

setInterval(() => {
  const orphaned = isParentGone();
  const breach = orphaned ? undefined : meter.findBreach(watched);
  if (!orphaned && !breach) return;
  try {
    if (breach) fs.writeSync(2, `${BREACH_MARK}${breach}\n`);
  } catch {
    // The pipe is full or closed. The main process will take this for a crash, and look again.
  }
  killMarked(mark);
  killTree(process.pid);
}, POLL_MS);
