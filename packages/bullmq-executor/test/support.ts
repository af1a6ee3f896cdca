// The two ends of the executor, each with a log of its own.
import { format } from 'node:util';
import type { Batch, BatchResult, Executor, FaultlineOptions, Logger } from '@faultline/api';
import { onTestFinished, vi } from 'vitest';
import { faultlinePlugins, type BullmqOptions } from '../src/index.js';

export const batches = (count: number): Batch[] =>
  Array.from({ length: count }, (_, index) => ({ id: `${index}`, mutantIds: [`m${index}`], hints: { file: 'a:b é' } }));

export const echo = async (batch: Batch): Promise<BatchResult> => ({ batchId: batch.id, outcome: batch });

export const until = (condition: () => unknown) => vi.waitUntil(condition, { timeout: 120_000, interval: 20 });

function start(bullmq: BullmqOptions, work: (executor: Executor, signal: AbortSignal) => Promise<void>) {
  const log: string[] = [];
  const levels = ['debug', 'info', 'warn'].map((level) => [
    level,
    (...values: unknown[]) => log.push(`${level} ${format(...values)}`),
  ]);
  const { factory } = faultlinePlugins[0] as unknown as {
    factory(options: FaultlineOptions, logger: Logger): Executor;
  };
  const interrupt = new AbortController();
  const options = { root: process.cwd(), bullmq } as unknown as FaultlineOptions;
  const done = work(factory(options, Object.fromEntries(levels)), interrupt.signal);
  const settled = done.catch(() => {});
  const stop = () => (interrupt.abort(), done);
  onTestFinished(() => (interrupt.abort(), settled));
  return { log, done, stop, said: (text: string) => until(() => log.some((line) => line.includes(text))) };
}

export function startRun(bullmq: BullmqOptions, count: number, fingerprint = 'same') {
  const results: BatchResult[] = [];
  const onResult = (result: BatchResult) => void results.push(result);
  const run = start(bullmq, (executor, signal) =>
    executor.execute({ fingerprint, batches: batches(count), onResult, signal }),
  );
  return { ...run, results, ids: () => results.map(({ batchId }) => Number(batchId)).sort((a, b) => a - b) };
}

export function startWorker(bullmq: BullmqOptions, runBatch = echo, fingerprint = 'same') {
  const taken: string[] = [];
  const worker = start(bullmq, (executor, signal) =>
    executor.serve({ fingerprint, signal, runBatch: (batch) => (taken.push(batch.id), runBatch(batch)) }),
  );
  return { ...worker, taken };
}

/** A `runBatch` that finishes only once `open` has been called. */
export function gate() {
  let open!: () => void;
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { open, runBatch: (batch: Batch) => opened.then(() => echo(batch)) };
}
