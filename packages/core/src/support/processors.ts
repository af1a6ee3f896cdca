// How many processors this process may really use. In a container that is its CPU quota, not the host's count.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export function processorsAtHand(): number {
  return Math.max(1, Math.min(os.availableParallelism(), Math.ceil(cpuQuota('/'))));
}

/** The tightest quota of this process's control group and those above it, in processors. */
export function cpuQuota(fileSystemRoot: string): number {
  const read = (...names: string[]): string => {
    try {
      return fs.readFileSync(path.join(fileSystemRoot, ...names), 'utf8');
    } catch {
      return '';
    }
  };
  let least = Infinity;
  for (const [, controllers = '', group = ''] of read('proc/self/cgroup').matchAll(/^\d+:([^:]*):(\/.*)$/gm)) {
    const isVersion2 = controllers === '';
    if (!isVersion2 && !controllers.split(',').includes('cpu')) continue;
    const steps = group.split('/').filter(Boolean);
    for (let depth = 0; depth <= steps.length; depth++) {
      const folder = path.join('sys/fs/cgroup', controllers, ...steps.slice(0, depth));
      const [quota, period] = isVersion2
        ? read(folder, 'cpu.max').split(' ')
        : [read(folder, 'cpu.cfs_quota_us'), read(folder, 'cpu.cfs_period_us')];
      const share = Number(quota) / Number(period);
      if (share > 0) least = Math.min(least, share);
    }
  }
  return least;
}
