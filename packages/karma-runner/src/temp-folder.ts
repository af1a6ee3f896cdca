// Karma, its bundlers and the browser leave files in the temp folder, all of them when they are killed.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

/** Chromium puts a socket there, and a socket's whole path may have about 100 characters. */
const LONGEST_PATH = 60;

/** Moves this process's temp folder into the run's own, if it can. Returns a function that removes it. */
export function useOwnTempFolder(): () => void {
  const { FAULTLINE_SCRATCH, FAULTLINE_WORKER = '' } = process.env;
  const preferred = FAULTLINE_SCRATCH && path.join(FAULTLINE_SCRATCH, `k${FAULTLINE_WORKER}`);
  const fits = preferred && (preferred.length <= LONGEST_PATH || process.platform !== 'linux');
  const folder = fits ? preferred : fs.mkdtempSync(path.join(os.tmpdir(), 'karma-'));
  const remove = (): void => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  remove();
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  for (const name of process.platform === 'win32' ? ['TEMP', 'TMP'] : ['TMPDIR']) process.env[name] = folder;
  return remove;
}
