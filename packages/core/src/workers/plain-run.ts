// Runs the plain test command in a mirror, with the variables that a worker would have there.
import type { Mirror } from '../mirror/mirrors.js';
import { runShell, type ShellOptions, type ShellResult } from '../mirror/shell.js';
import type { PlainCommand } from '../options/suites/plain-command.js';
import { workerEnvironment } from './environment.js';

export function runPlainCommand(
  mirror: Mirror,
  command: PlainCommand,
  { env, ...rest }: ShellOptions,
): Promise<ShellResult> {
  const { project } = mirror.folders;
  const variables = {
    ...Object.fromEntries(Object.keys(process.env).map((name) => [name, undefined])),
    ...mirror.environment({ ...workerEnvironment(project, mirror.index, ''), ...command.env }),
    FAULTLINE_SCRATCH: undefined,
    ...env,
  };
  return runShell(command.line, project, { ...rest, env: mirror.guarded(variables) });
}
