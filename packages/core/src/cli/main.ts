// The process round a command: signals, closed pipes, errors and the exit code.
import { inspect } from 'node:util';
import { isUserError } from '@faultline/plugin-kit';
import { dispatch } from './dispatch.js';

const EXIT_FAULT = 4;
const EXIT_INTERRUPTED = 130;
/** How long an interrupted command has to write its partial report. */
const GRACE_MS = 1800;
/** Under `npx` or `npm run`, one Ctrl-C arrives twice: from the terminal, and passed on by npm. */
const ECHO_MS = 300;

export async function main(args: string[]): Promise<never> {
  const signal = interruption();
  // A reader such as `head` may leave early. The run's reports and exit code still count.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

  const code = await new Promise<number>((resolve) => {
    const fail = (error: unknown): void => resolve(signal.aborted ? EXIT_INTERRUPTED : explain(error));
    process.on('uncaughtException', fail);
    process.once('beforeExit', () =>
      fail(new Error('The command stopped before its end, with nothing left to wait for.')),
    );
    dispatch(args, signal).then(resolve, fail);
  });
  await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))));
  process.exit(signal.aborted ? EXIT_INTERRUPTED : code);
}

function interruption(): AbortSignal {
  const controller = new AbortController();
  let firstAt = 0;
  const interrupt = (): void => {
    if (controller.signal.aborted) {
      if (performance.now() - firstAt > ECHO_MS) process.exit(EXIT_INTERRUPTED);
      return;
    }
    firstAt = performance.now();
    setTimeout(() => process.exit(EXIT_INTERRUPTED), GRACE_MS);
    controller.abort();
  };
  for (const name of ['SIGINT', 'SIGTERM', process.platform === 'win32' ? 'SIGBREAK' : 'SIGHUP'])
    process.on(name, interrupt);
  return controller.signal;
}

const SYSTEM_ADVICE: Record<string, string> = {
  ENOSPC: 'The disk is full. Make room, then go on with --resume.',
  EDQUOT: 'The disk quota is used up. Make room, then go on with --resume.',
  EACCES: 'Check the permissions of that path.',
  EROFS: 'That file system is read-only.',
  EMFILE: 'Raise the limit on open files, or lower --concurrency.',
};

/** Prints an error and gives its exit code. */
function explain(error: unknown): number {
  if (isUserError(error)) {
    process.stderr.write(`${error.message}\n`);
    return error.exitCode;
  }
  const { code = '', message, stack } = (error ?? {}) as NodeJS.ErrnoException;
  // An error's other properties are left out, since they may hold a URL with its password.
  const fault = `${stack ?? inspect(error)}\nThis is a fault in Faultline or a plugin. Please report it, with the log that --fileLogLevel debug writes.`;
  process.stderr.write(`${Object.hasOwn(SYSTEM_ADVICE, code) ? `${message}\n${SYSTEM_ADVICE[code]}` : fault}\n`);
  return EXIT_FAULT;
}
