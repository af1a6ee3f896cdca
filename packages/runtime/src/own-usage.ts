// Only Linux tells one process what another uses. Elsewhere, each Node process below a worker has a thread that writes
// it to a file, even while its main thread is stuck.
import path from 'node:path';
import { isMainThread, Worker, workerData } from 'node:worker_threads';
import { readdirSync, readFileSync, unlinkSync, writeFileSync } from './plain-fs.js';
import type { usageOf } from './process-tree.js';

type Usage = ReturnType<typeof usageOf>;

/** Names the folder for those files. */
export const USAGE_VARIABLE = 'FAULTLINE_USAGE';
const REPORT_MS = 50;
/** Each report overwrites the last in place, so that a reader never finds the file empty. */
const REPORT_LENGTH = 40;

export function reportOwnUsage(): void {
  const usageFolder = process.env[USAGE_VARIABLE];
  if (!usageFolder) return;
  // A process that may not start a thread goes unmeasured.
  if ((process as { permission?: object }).permission) return;
  new Worker(__filename, { workerData: { usageFolder }, execArgv: [], env: {} }).on('error', () => undefined).unref();
}

/** Of the processes that are still running. */
export function reportedUsages(folder: string): Usage[] {
  return (attempt(() => readdirSync(folder)) ?? []).flatMap((name) => {
    const file = path.join(folder, name);
    const text = attempt(() => process.kill(Number(name), 0) && readFileSync(file, 'latin1'));
    if (text === undefined) attempt(() => unlinkSync(file));
    const [cpuMs = 0, residentBytes = 0] = text ? text.split(' ').map(Number) : [];
    return text ? { cpuMs, residentBytes, runnable: false } : [];
  });
}

function attempt<Value>(work: () => Value): Value | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

if (!isMainThread && require.main === module) {
  const file = path.join(workerData.usageFolder, String(process.pid));
  writeFileSync(file, '');
  setInterval(() => {
    const { user, system } = process.cpuUsage();
    const report = `${Math.round((user + system) / 1000)} ${process.memoryUsage.rss()}`;
    writeFileSync(file, report.padEnd(REPORT_LENGTH), { flag: 'r+' });
  }, REPORT_MS);
}
