// Installs the dependencies unless they are there and current, so that `npm test` works on a fresh clone.
import { execSync } from 'node:child_process';
import fs from 'node:fs';

const timeOf = (file) => fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (timeOf('node_modules/.package-lock.json') < timeOf('package-lock.json') - 5000) {
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { stdio: 'inherit' });
}
