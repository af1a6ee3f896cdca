// The runtime changes the process that it runs in, so each program gets one of its own.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { createProject } from '@faultline/test-helpers';

/** Runs `driver.cjs` among these files, once for each list of arguments, and parses what it prints. */
export async function outputsOf(files, ...runs) {
  const project = createProject(files, { dependenciesFrom: import.meta.dirname });
  try {
    const outputs = [];
    for (const args of runs) {
      const options = { cwd: project.root, env: { PATH: process.env.PATH, FAULTLINE_SCRATCH: project.root } };
      outputs.push(JSON.parse((await promisify(execFile)(process.execPath, ['driver.cjs', ...args], options)).stdout));
    }
    return outputs;
  } finally {
    project.remove();
  }
}
