// The entry point of a worker process. It hosts one runner or one checker.
import Module from 'node:module';
import { format } from 'node:util';
import { Worker } from 'node:worker_threads';
import type { Checker, GetLogger, Logger, MirrorControl, TestRunner, TestSession } from '@faultline/api';
import { MemoryGrowth } from '@faultline/runtime/memory-growth';
import { endStartUp, takeWritten, USAGE_VARIABLE } from '@faultline/runtime/guard';
import { creationContext } from '../../project/creation-context.js';
import type { Call, FromWorker, LogMethod, WorkerMethods, WorkerSettings } from '../protocol.js';

const settings = JSON.parse(process.argv.pop()!) as WorkerSettings;
// Tests must not find a channel to a parent that a plain run does not have.
const send = process.send!.bind(process) as (message: FromWorker, done: () => void) => void;
const tell = (message: FromWorker): void => send(message, () => undefined);
delete process.send;
delete process.env.FAULTLINE_TRIAL;
if (settings.usageFolder) process.env[USAGE_VARIABLE] = settings.usageFolder;
const now = performance.now.bind(performance);
const residentBytes = process.memoryUsage.rss;
const compileCache = Module as { enableCompileCache?(): void; flushCompileCache?(): void };
compileCache.enableCompileCache?.();

/** The serial number of the running trial (0 for none), then its `Allowance`. */
const watched = new Float64Array(new SharedArrayBuffer(24));
const workerData = { ...settings, watched };
new Worker(new URL('./watchdog.js', import.meta.url), {
  workerData,
  execArgv: [],
  env: { FAULTLINE_TRIAL: 'off' },
}).unref();

const getLogger: GetLogger = (category) => {
  const logger: Record<string, unknown> = {};
  for (const method of ['trace', 'debug', 'info', 'warn', 'error', 'fatal'] as LogMethod[]) {
    const enabled = settings.logMethods.includes(method);
    logger[`is${method[0]!.toUpperCase()}${method.slice(1)}Enabled`] = (): boolean => enabled;
    logger[method] = (...values: unknown[]): void =>
      void (enabled && tell({ log: [category ?? null, method, format(...values)] }));
  }
  return logger as unknown as Logger;
};

const plugins = import('../../plugins/create-at.js');
let runner: TestRunner | undefined;
let checker: Checker | undefined;
let session: TestSession | undefined;
let trials = 0;
const memory = new MemoryGrowth();

const home = process.cwd();
let startUpInputs: string[] = [];
let onMirrorReady: (problem: string | null) => void;

async function askOfMirror(action: keyof MirrorControl): Promise<void> {
  tell({ mirror: action });
  const problem = await new Promise<string | null>((resolve) => (onMirrorReady = resolve));
  if (problem) throw new Error(problem);
  // The folder may have been made anew.
  if (action === 'reset') process.chdir(home);
  takeWritten();
}

async function closeSession(): Promise<void> {
  const closing = session;
  session = undefined;
  await closing?.close();
}

const methods: WorkerMethods = {
  async startRunner(address, options) {
    runner = await (await plugins).createPluginAt(address, creationContext(options, getLogger));
    const capabilities = await runner.init({ reset: () => askOfMirror('reset'), keep: () => askOfMirror('keep') });
    startUpInputs = endStartUp();
    // What the start has written is kept.
    takeWritten();
    compileCache.flushCompileCache?.();
    return capabilities;
  },
  listTestFiles: () => runner!.listTestFiles(),
  async runTrial(request, opening, allowance) {
    const start = now();
    const before = takeWritten();
    if (opening) {
      watched.set([++trials, Infinity, 300_000]);
      await closeSession();
      session = await runner!.open(opening.files, { fresh: opening.fresh });
      // What an environment has made for its session must outlast the first trial.
      takeWritten();
    }
    const openMs = now() - start;
    watched.set([++trials, allowance.cpuMs, allowance.waitMs]);
    try {
      const result = await session!.run(request);
      const written = [before, result.written ?? [], takeWritten()];
      result.written = written.includes('unknown') ? 'unknown' : written.flat();
      result.inputs &&= [...new Set([...result.inputs, ...startUpInputs])];
      if (request.trackEntries) result.textInputs = [...(result.textInputs ?? []), ...startUpInputs];
      const isReused = Boolean(opening && session!.isReused);
      const resident = residentBytes();
      return { result, openMs, isReused, hasGrown: memory.isTooGreat(resident), residentBytes: resident };
    } finally {
      watched[0] = 0;
    }
  },
  async forget(files) {
    if (!runner!.forget || files.some((file) => startUpInputs.includes(file))) return false;
    await closeSession();
    return runner!.forget(files);
  },
  async startChecker(address, options) {
    checker = await (await plugins).createPluginAt(address, creationContext(options, getLogger));
    await checker.init();
    return checker.scope?.() ?? 'all';
  },
  group: async (mutants) => (await checker!.group?.(mutants)) ?? mutants.map(({ id }) => [id]),
  check: (mutants) => checker!.check(mutants),
  noteMirrorReady: async (problem) => onMirrorReady(problem),
  async dispose() {
    await closeSession();
    await runner?.dispose?.();
    await checker?.dispose?.();
  },
};

process.on('message', async ({ id, method, args }: Call) => {
  try {
    tell({ id, value: await (methods[method] as (...args: unknown[]) => Promise<unknown>)(...args) });
  } catch (thrown) {
    const {
      name = 'Error',
      message = String(thrown),
      stack,
      exitCode,
    } = Object(thrown) as Error & { exitCode?: number };
    tell({ id, error: { name, message, stack, exitCode } });
  }
});
