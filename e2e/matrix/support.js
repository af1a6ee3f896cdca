// Installs other versions of the frameworks than the repository's own, outside it.
import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const nodeMajor = parseInt(process.versions.node);

/** Returns a folder with these packages, such as `{ jest: '29' }`, for `dependenciesFrom`. It is kept for a day. */
export function installed(dependencies) {
  const key = JSON.stringify([dependencies, new Date().toDateString()]);
  const folder = path.join(
    os.tmpdir(),
    'faultline-matrix',
    createHash('sha256').update(key).digest('hex').slice(0, 12),
  );
  if (!fs.existsSync(path.join(folder, 'node_modules/.package-lock.json'))) {
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(path.join(folder, 'package.json'), JSON.stringify({ private: true, dependencies }));
    execSync('npm install --ignore-scripts --legacy-peer-deps --no-audit --no-fund --loglevel=error', {
      cwd: folder,
      stdio: 'pipe',
    });
  }
  return folder;
}
