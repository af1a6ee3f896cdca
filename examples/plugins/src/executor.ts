// Carries batches through a shared folder. To stay short, it does not take back the batch of a worker that dies.
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Executor, FaultlineOptions } from '@faultline/api';

const POLL_MS = 50;

export function folderExecutor(options: FaultlineOptions): Executor {
  /** Each fingerprint has its own folder, so a worker with other sources sees no batches. */
  function folderFor(fingerprint: string): string {
    const folder = path.resolve(options.root, options.queueFolder as string, encodeURIComponent(fingerprint));
    fs.mkdirSync(folder, { recursive: true });
    return folder;
  }

  return {
    async execute({ fingerprint, batches, onResult, signal }) {
      const files = batches.map(() => path.join(folderFor(fingerprint), randomUUID()));
      batches.forEach((batch, index) => put(`${files[index]}.batch`, batch));
      for (const file of files) {
        while (!fs.existsSync(`${file}.result`)) {
          if (signal.aborted) return;
          await sleep(POLL_MS);
        }
        onResult(take(`${file}.result`));
      }
    },

    async serve({ fingerprint, runBatch, signal }) {
      const folder = folderFor(fingerprint);
      while (!signal.aborted) {
        const name = fs.readdirSync(folder).find((entry) => entry.endsWith('.batch'));
        const file = name && path.join(folder, path.basename(name, '.batch'));
        if (file && claim(file)) put(`${file}.result`, await runBatch(take(`${file}.claimed`)));
        else await sleep(POLL_MS);
      }
    },
  };
}
folderExecutor.inject = ['options'] as const;

/** A rename is atomic: no reader sees half a file, and only one worker gets a batch. */
function put(file: string, value: unknown): void {
  fs.writeFileSync(`${file}.part`, JSON.stringify(value));
  fs.renameSync(`${file}.part`, file);
}

function claim(file: string): boolean {
  try {
    fs.renameSync(`${file}.batch`, `${file}.claimed`);
    return true;
  } catch {
    return false;
  }
}

function take<Value>(file: string): Value {
  const value = JSON.parse(fs.readFileSync(file, 'utf8')) as Value;
  fs.rmSync(file);
  return value;
}
