// What a trial can change about its process: globals, Node's own modules, listeners, the working directory.
import Module, { syncBuiltinESMExports } from 'node:module';
import { builtInsOf, classesIn, GlobalState } from './globals.js';
import { type AnyFunction, intercept } from './intercept.js';
import { clearTimeline, nodeObjects } from './node-state.js';

const emitter: NodeJS.EventEmitter = process;
const [cwd, chdir] = [process.cwd.bind(process), process.chdir.bind(process)];
const MODULE_HOOKS = { Module, 'Module.prototype': Module.prototype, extensions: require.extensions };
const watchedExports = new Set<unknown>([Module, process]);
let globals: GlobalState | undefined;
let isInTrial = false;

/** Taken at the first trial, after the framework has set itself up. */
export function processGlobals(): GlobalState {
  return (globals ??= new GlobalState({ ...builtInsOf(globalThis), ...nodeObjects(), ...MODULE_HOOKS }));
}

/** The hooks into `require` that are in place now will outlive each trial. */
export function keepModuleHooks(): void {
  globals?.accept(Object.values(MODULE_HOOKS));
}

/** Each module of Node's is watched from the moment that a trial first gets hold of it. */
export function trackBuiltIns(): void {
  for (const [owner, name] of [[Module, '_load'] as const, [process, 'getBuiltinModule'] as const]) {
    intercept(owner, name, (load, self, args) => {
      const exported: unknown = Reflect.apply(load, self, args);
      if (isInTrial && !watchedExports.has(exported) && Module.isBuiltin(args[0] as string))
        watchExports(args[0] as string, exported);
      return exported;
    });
  }
}

export function watchExports(id: string, exported: unknown): void {
  if (!globals || Object(exported) !== exported || watchedExports.has(exported)) return;
  watchedExports.add(exported);
  const [name, { prototype, promises }] = [id.replace('node:', ''), exported as Record<string, object | undefined>];
  globals.add({
    [name]: exported as object,
    ...(prototype && { [`${name}.prototype`]: prototype }),
    ...(promises && { [`${name}.promises`]: promises }),
    ...classesIn(exported as object, `${name}.`),
  });
}

export class ProcessState {
  private readonly folder = cwd();
  private readonly listeners = new Map(emitter.eventNames().map((event) => [event, emitter.rawListeners(event)]));

  constructor() {
    isInTrial = true;
  }

  addedListeners(event: string | symbol): AnyFunction[] {
    const before = this.listeners.get(event) ?? [];
    return emitter.rawListeners(event).filter((listener) => !before.includes(listener)) as AnyFunction[];
  }

  restoreListeners(): void {
    for (const event of emitter.eventNames()) {
      for (const listener of this.addedListeners(event)) emitter.removeListener(event, listener);
    }
    for (const [event, listeners] of this.listeners) {
      const present = emitter.rawListeners(event);
      for (const listener of listeners) if (!present.includes(listener)) emitter.on(event, listener as AnyFunction);
    }
  }

  /** Call once the globals have been put back. `changed` names the members that had changed. */
  restore(changed: readonly string[]): void {
    isInTrial = false;
    this.restoreListeners();
    process.exitCode = undefined;
    clearTimeline();
    // An ES module's view of a built-in one may have been taken while a member was replaced.
    if (changed.some((name) => Module.isBuiltin(name.split('.')[0]!))) syncBuiltinESMExports();
    try {
      if (cwd() !== this.folder) chdir(this.folder);
    } catch {
      // The folder is gone; the mirror's repair brings it back.
    }
  }
}
