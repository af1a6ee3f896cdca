// Runs the real command line in projects that are removed when their test ends.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { createProject } from '@faultline/test-helpers';
import { onTestFinished } from 'vitest';

export const repository = path.resolve(import.meta.dirname, '..');
export const bin = path.join(repository, 'packages/core/bin/faultline.js');

/** `start` gives the process, with its `output` so far and a promise `ended`. `cli` waits for `{ code, stdout, stderr }`. */
export function project(files, options) {
  const made = createProject(files, { dependenciesFrom: repository, ...options });
  const start = (args, { env, cwd = '.', input = 'ignore' } = {}) => {
    const child = spawn(process.execPath, [bin, ...args], {
      cwd: path.resolve(made.root, cwd),
      env: {
        ...process.env,
        FORCE_COLOR: undefined,
        GITHUB_ACTIONS: undefined,
        GITHUB_STEP_SUMMARY: undefined,
        ...env,
      },
      stdio: [input, 'pipe', 'pipe'],
    });
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'])
      child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
    const ended = new Promise((resolve) => child.on('close', (code, signal) => resolve({ code, signal, ...output })));
    running.push(child);
    return Object.assign(child, { output, ended });
  };
  const running = [];
  onTestFinished(async () => {
    for (const child of running) child.kill('SIGKILL');
    await Promise.all(running.map((child) => child.ended));
    made.remove();
  });
  return {
    ...made,
    start,
    cli: (...args) => start(args).ended,
    report: (name = 'reports/mutation/mutation.json') => JSON.parse(made.read(name)),
  };
}

/** The files of a folder, such as one in `e2e/fixtures`, for `project`. */
export function filesIn(folder) {
  const root = path.resolve(repository, folder);
  const names = fs.readdirSync(root, { recursive: true }).filter((name) => !/^(node_modules|reports)\b/.test(name));
  const files = names.filter((name) => fs.statSync(path.join(root, name)).isFile());
  return Object.fromEntries(files.map((name) => [name, fs.readFileSync(path.join(root, name))]));
}

/** By its replacement, each mutant's verdict and the names of the tests that reach and kill it. */
export function killersOf({ files, testFiles }) {
  const names = new Map(Object.values(testFiles).flatMap(({ tests }) => tests.map(({ id, name }) => [id, name])));
  const named = (ids = []) => ids.map((id) => names.get(id)).sort();
  return Object.fromEntries(
    Object.values(files)
      .flatMap(({ mutants }) => mutants)
      .map(({ replacement, status, coveredBy, killedBy }) => [
        replacement,
        { status, coveredBy: named(coveredBy), killedBy: named(killedBy) },
      ]),
  );
}
