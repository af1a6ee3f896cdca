// The parts of AVA that the runner drives. AVA has no API, and promises to keep none of them.
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { ProjectPackage } from '@faultline/plugin-kit';

export interface Task {
  title: string;
  metadata: { taskIndex: number };
}

export interface StateChange {
  type: string;
  title?: string;
  skip?: boolean;
  period?: number;
  err?: { message?: string; stack?: string; formattedError?: string } & Partial<
    Record<'formattedDetails' | 'values', Record<string, string>[]>
  >;
}

/** Holds and runs the tests of one file. */
export interface Runner {
  chain: (...args: unknown[]) => unknown;
  tasks: Record<'serial' | 'concurrent', Task[]> & Record<'afterAlways' | 'afterEachAlways', unknown[]>;
  emit(name: string, data?: unknown): unknown;
  start(): Promise<void>;
  runTest(task: Task, context: unknown): Promise<boolean>;
}

export interface Internals {
  /** Makes the runner that `import test from 'ava'` declares tests for from now on. */
  newRunner(options: object): Runner;
  /** What `registerCompletionHandler` adds to. Absent before AVA 6, which ends a file's thread with its last test. */
  completionHandlers?: (() => void)[];
}

/** Loads a module of AVA's by its path without the extension, which differs between versions. */
export async function importPart<Part>({ folder }: ProjectPackage, name: string): Promise<Part> {
  const file = ['.cjs', '.js'].map((extension) => path.join(folder, 'lib', name + extension)).find(fs.existsSync);
  if (!file) throw new Error(`it has no lib/${name}.js`);
  const exported = (await import(pathToFileURL(file).href)) as { default: Part };
  return (file.endsWith('.cjs') ? exported.default : exported) as Part;
}

export async function loadInternals(ava: ProjectPackage): Promise<Internals> {
  const { default: FileRunner } = await importPart<{ default: new (options: object) => Runner }>(ava, 'runner');
  const state = await importPart<Pick<Internals, 'completionHandlers'> & { refs: { runnerChain: unknown } }>(
    ava,
    'worker/state',
  );
  if (!['start', 'runTest'].every((name) => name in FileRunner.prototype)) throw new Error('its runner has changed');
  let current: Runner;
  // AVA's entry point stays loaded, and exports whatever it first finds here.
  state.refs.runnerChain = new Proxy(() => undefined, {
    apply: (_, self, args): unknown => Reflect.apply(current.chain, self, args),
    get: (_, key): unknown => current && Reflect.get(current.chain, key),
  });
  // It refuses to load in a process that has no parent to report to.
  const { send } = process;
  process.send = (): boolean => true;
  try {
    await importPart(ava, 'worker/main');
  } finally {
    process.send = send;
  }
  return { newRunner: (options) => (current = new FileRunner(options)), completionHandlers: state.completionHandlers };
}
