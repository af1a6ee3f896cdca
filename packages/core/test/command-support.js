// Folders that last for one test, and commands run in this process, from source.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { format } from 'node:util';
import { onTestFinished, vi } from 'vitest';
import { dispatch } from '../src/cli/dispatch.js';

export const repository = path.resolve(import.meta.dirname, '../../..');

/** An object is written as JSON. */
export function write(root, files) {
  for (const [name, content] of Object.entries(files)) {
    const isData = typeof content === 'string' || content instanceof Uint8Array;
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), isData ? content : JSON.stringify(content));
  }
}

export const read = (root, name) => fs.readFileSync(path.join(root, name), 'utf8');

/** It has no dependencies. */
export function folderWith(files = {}) {
  const root = fs.realpathSync.native(fs.mkdtempSync(path.join(os.tmpdir(), 'faultline é ')));
  onTestFinished(() => fs.rmSync(root, { recursive: true, force: true }));
  write(root, files);
  return root;
}

/** What `action` prints, and its `result` or `error`. */
export async function printedBy(action) {
  const chunks = { stdout: [], stderr: [] };
  const spies = Object.keys(chunks).map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((text, done) => {
      chunks[name].push(Buffer.from(text));
      done?.();
      return true;
    }),
  );
  const outcome = {};
  try {
    outcome.result = await action();
  } catch (error) {
    outcome.error = error;
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
  const [bytes, stderr] = [Buffer.concat(chunks.stdout), Buffer.concat(chunks.stderr).toString()];
  return { ...outcome, bytes, stdout: bytes.toString(), stderr };
}

/** A user's error gives its exit code and `message`; any other is thrown. */
export async function faultline(...args) {
  const { result, error, ...printed } = await printedBy(() => dispatch(args, new AbortController().signal));
  if (error && error.name !== 'FaultlineError') throw error;
  return { ...printed, code: error?.exitCode ?? result, message: error?.message };
}

/** A logger that keeps its messages in `lines`. */
export function recordingLog() {
  const lines = [];
  const add = (...values) => lines.push(format(...values));
  return { lines, debug() {}, info: add, warn: add, error: add };
}

/** Core's defaults, for a test of one part. */
export function optionsIn(root, given) {
  const thresholds = { high: 80, low: 60, break: null };
  const lists = { ignorePatterns: [], testFiles: [], plugins: [], quarantine: [] };
  return { root, thresholds, ...lists, cleanTempDir: true, incrementalFile: 'reports/incremental.json', ...given };
}

export function git(root, ...args) {
  const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
  return execFileSync('git', [...identity, ...args], { cwd: root, encoding: 'utf8', stdio: 'pipe' }).trim();
}

/** Makes the folder a repository with one commit, on `main`. */
export function committed(root) {
  git(root, 'init', '--initial-branch=main');
  git(root, 'add', '.');
  git(root, 'commit', '--message', 'Start');
  return root;
}
