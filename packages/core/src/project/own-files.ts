// Where Faultline writes in a project.
import path from 'node:path';
import type { FaultlineOptions } from '@faultline/api';

export function reportsFolder({ root }: FaultlineOptions): string {
  return path.join(root, 'reports', 'mutation');
}

/** Absolute paths. They change with every run, so no mirror holds them and no digest covers them. */
export function ownFiles(options: FaultlineOptions): string[] {
  const reportFiles = Object.entries(options)
    .filter(([name]) => name.endsWith('Reporter'))
    .map(([, settings]) => (settings as { fileName?: unknown } | undefined)?.fileName);
  return [
    reportsFolder(options),
    'faultline.log',
    options.incrementalFile,
    options.history,
    options.badge,
    ...reportFiles,
  ]
    .filter((file) => typeof file === 'string')
    .map((file) => path.resolve(options.root, file));
}
