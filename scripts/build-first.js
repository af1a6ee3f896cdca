// Tests import their own package's source and the other packages' builds, so no build may be stale.
import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';

export default function setup() {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--build'], { stdio: 'inherit' });
}
