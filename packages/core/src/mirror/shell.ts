// Runs one of the project's own commands in a mirror, as a package script would be run.
import { spawn, spawnSync } from 'node:child_process';
import { pathFor } from '@faultline/plugin-kit/script';

export interface ShellResult {
  /** Null if it was ended by a signal. */
  exitCode: number | null;
  timedOut: boolean;
  /** The end of what it printed. */
  output: string;
}

export interface ShellOptions {
  env?: NodeJS.ProcessEnv;
  timeoutMs?: number;
  signal?: AbortSignal;
}

const KEPT_OUTPUT = 8000;
const isWindows = process.platform === 'win32';
/** Descriptor 3 closes when this process ends, even by SIGKILL; the command's whole group then ends too. */
const GUARDED = '(read _ <&3; kill -9 0) >/dev/null 2>&1 & exec /bin/sh -c "$1" 3<&-';

export function runShell(
  command: string,
  cwd: string,
  { env, timeoutMs, signal }: ShellOptions = {},
): Promise<ShellResult> {
  const given = { ...process.env, ...env };
  const variables = { ...given, ...pathFor(cwd, given) };
  const child = isWindows
    ? spawn(command, { cwd, env: variables, shell: true, stdio: ['ignore', 'pipe', 'pipe'] })
    : spawn('/bin/sh', ['-c', GUARDED, 'sh', command], {
        cwd,
        env: variables,
        detached: true,
        stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
      });

  const result: ShellResult = { exitCode: null, timedOut: false, output: '' };
  for (const stream of [child.stdout, child.stderr]) {
    stream
      ?.setEncoding('utf8')
      .on('data', (text: string) => (result.output = (result.output + text).slice(-KEPT_OUTPUT)));
  }
  const stop = (): void => endTree(child.pid);
  const giveUp = (): void => {
    result.timedOut = true;
    stop();
  };
  const timer = timeoutMs === undefined ? undefined : setTimeout(giveUp, timeoutMs);
  signal?.addEventListener('abort', stop);
  if (signal?.aborted) stop();

  return new Promise((resolve, reject) => {
    child.on('error', reject).on('close', () => resolve(result));
    child.on('exit', (exitCode) => {
      result.exitCode = exitCode;
      clearTimeout(timer);
      signal?.removeEventListener('abort', stop);
      if (!isWindows) stop();
      // A daemon that the command started may hold its output open for ever.
      setTimeout(() => child.stdio.forEach((stream) => stream?.destroy()), 500).unref();
    });
  });
}

function endTree(pid: number | undefined): void {
  if (pid === undefined) return;
  try {
    if (isWindows) spawnSync('taskkill', ['/pid', String(pid), '/t', '/f']);
    else process.kill(-pid, 'SIGKILL');
  } catch {
    // It has ended already.
  }
}
