// With `isolate: false`, the test files that Vitest gives to one process share their modules. Which those are is settled
// only where a project has a single process.
import fs from 'node:fs';
import type { TestSpecification } from 'vitest/node';
import { settingOf } from './main-internals.js';

interface Isolation {
  isolate?: boolean;
  fileParallelism?: boolean;
  maxWorkers?: number | string;
  /** Vitest 2 and 3. */
  poolOptions?: Record<
    string,
    { isolate?: boolean; singleFork?: boolean; singleThread?: boolean; maxForks?: number; maxThreads?: number }
  >;
}

/** The pools in which the files of a project with this config share a realm. */
export function sharingPools(config: Isolation, rootConfig: Isolation): string[] {
  return ['forks', 'threads'].filter((pool) => {
    const own = { ...rootConfig.poolOptions?.[pool], ...config.poolOptions?.[pool] };
    const most = own.maxForks ?? own.maxThreads ?? config.maxWorkers ?? rootConfig.maxWorkers;
    const isSerial =
      own.singleFork ||
      own.singleThread ||
      Number(most) === 1 ||
      [config, rootConfig].some((one) => one.fileParallelism === false);
    return (own.isolate ?? config.isolate) === false && isSerial;
  });
}

/** Each list is in the order of a first plain run: the largest file first. */
export function sharingFiles(
  specifications: Map<string, TestSpecification[]>,
  pools: Map<string, string[]>,
): string[][] {
  const lists = new Map<string, [file: string, size: number][]>();
  for (const [file, [only, ...others]] of specifications) {
    if (others.length > 0 || !pools.get(only!.project.name)?.includes(only!.pool)) continue;
    const key = `${only!.project.name}\n${settingOf(only!)}`;
    lists.set(key, [...(lists.get(key) ?? []), [file, fs.statSync(only!.moduleId).size]]);
  }
  return [...lists.values()]
    .filter((list) => list.length > 1)
    .map((list) => list.sort((a, b) => b[1] - a[1]).map(([file]) => file));
}
