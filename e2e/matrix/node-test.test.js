// The runner drives the internals of the Node that it runs on, so its own tests run again under each release line.
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { expect, it } from 'vitest';
import { repository } from '../support.js';
import { installed } from './support.js';

const isWindows = process.platform === 'win32';
const binaries = `node-${isWindows ? 'win' : process.platform === 'darwin' && process.arch === 'arm64' ? 'bin-darwin' : process.platform}-${process.arch}`;

it.each(['20.19.0', '22', '24'])('passes its tests on Node %s', { timeout: 900_000 }, (version) => {
  const folder = path.join(installed({ [binaries]: version }), 'node_modules', binaries, 'bin');
  const { status, stdout, stderr } = spawnSync(
    path.join(folder, isWindows ? 'node.exe' : 'node'),
    ['node_modules/vitest/vitest.mjs', 'run', 'packages/node-test-runner'],
    { cwd: repository, encoding: 'utf8' },
  );
  expect(status, stdout + stderr).toBe(0);
});
