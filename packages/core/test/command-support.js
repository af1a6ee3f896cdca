// Folders that last for one test, and commands run in this process, from source.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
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
