// What a trial can change about its process, besides globals: listeners, the working directory, the exit code.
import { builtInsOf, GlobalState } from './globals.js';
import type { AnyFunction } from './intercept.js';
import { clearTimeline, nodeObjects } from './node-state.js';

const emitter: NodeJS.EventEmitter = process;
const [cwd, chdir] = [process.cwd.bind(process), process.chdir.bind(process)];
let globals: GlobalState | undefined;

/** Taken at the first trial, after the framework has set itself up. */
export function processGlobals(): GlobalState {
  return (globals ??= new GlobalState({ ...builtInsOf(globalThis), ...nodeObjects() }));
}

/** Call when the dependencies will be loaded anew in this process, as in a new sandbox. */
export function expectNewDependencies(): void {
  globals?.startOver();
}

export class ProcessState {
  private readonly folder = cwd();
  private readonly argv = [...process.argv];
  private readonly members = { env: process.env, exit: process.exit, cwd: process.cwd, nextTick: process.nextTick };
  private readonly writes = [process.stdout.write, process.stderr.write] as const;
  private readonly listeners = new Map(emitter.eventNames().map((event) => [event, emitter.rawListeners(event)]));

  addedListeners(event: string | symbol): AnyFunction[] {
    const before = this.listeners.get(event) ?? [];
    return emitter.rawListeners(event).filter((listener) => !before.includes(listener)) as AnyFunction[];
  }

  restore(): void {
    for (const event of emitter.eventNames()) {
      for (const listener of this.addedListeners(event)) emitter.removeListener(event, listener);
    }
    for (const [event, listeners] of this.listeners) {
      const present = emitter.rawListeners(event);
      for (const listener of listeners) if (!present.includes(listener)) emitter.on(event, listener as AnyFunction);
    }
    Object.assign(process, this.members);
    process.argv = this.argv;
    process.exitCode = undefined;
    clearTimeline();
    [process.stdout.write, process.stderr.write] = this.writes;
    try {
      if (cwd() !== this.folder) chdir(this.folder);
    } catch {
      // The folder is gone; the mirror's repair brings it back.
    }
  }
}
