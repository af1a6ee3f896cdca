// Where Faultline writes in a project.
import path from 'node:path';
import type { FaultlineOptions } from '@faultline/api';

export const ACCEPTED_FILE = 'faultline.accepted.json';

export function acceptedPath({ root }: FaultlineOptions): string {
  return path.join(root, ACCEPTED_FILE);
}

export function reportsFolder({ root }: FaultlineOptions): string {
  return path.join(root, 'reports', 'mutation');
}

/** Absolute paths. No verdict rests on them, so no mirror holds them and no digest covers them. */
export function ownFiles(options: FaultlineOptions): string[] {
  const reportFiles = Object.entries(options)
    .filter(([name]) => name.endsWith('Reporter'))
    .map(([, settings]) => (settings as { fileName?: unknown } | undefined)?.fileName);
  return [
    reportsFolder(options),
    'faultline.log',
    ACCEPTED_FILE,
    options.incrementalFile,
    options.history,
    options.badge,
    ...reportFiles,
  ]
    .filter((file) => typeof file === 'string')
    .map((file) => path.resolve(options.root, file));
}
