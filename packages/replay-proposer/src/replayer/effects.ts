// Keeps calls with made-up arguments, and mutated code, from doing anything outside the process.
import { attempt } from './recorder.js';

type Members = Record<string, unknown>;

const WRITES =
  /^(appendFile|[lf]?(chmod|chown|utimes)|copyFile|cp|createWriteStream|f?truncate|link|mkdir|mkdtemp|rename|rm|rmdir|symlink|unlink|watch|watchFile|writeFile)(Sync)?$/;
const READS = /^(readFile|readdir|createReadStream|exists|access|l?stat)(Sync)?$/;
const TIMERS = { setTimeout: 'clearTimeout', setInterval: 'clearInterval', setImmediate: 'clearImmediate' };

export const builtIn = (name: string): Members => process.getBuiltinModule(name) as Members;

export class Effects {
  /** The code has reached for something outside, so what it gave is no pure result. */
  hasReachedOut = false;
  private isShut = false;
  private readonly undo: (() => void)[] = [];
  private readonly timers: (() => void)[] = [];
  /** Jest gives the tests a copy. */
  private readonly process = (builtIn('vm').runInThisContext as (code: string) => NodeJS.Process)('process');

  /** Make it before the project's modules load, since they may keep the functions that they find. */
  constructor() {
    const fs = builtIn('fs');
    const net = builtIn('net') as Record<string, { prototype: Members }>;
    const children = builtIn('child_process');
    for (const files of [fs, fs.promises as Members]) {
      this.refuse(files, WRITES);
      this.refuse(files, /^open(Sync)?$/, (_, [, flags]) =>
        typeof flags === 'number' ? flags % 4 > 0 : /[wa+]/.test(typeof flags === 'string' ? flags : ''),
      );
      this.refuse(files, READS, () => !(this.hasReachedOut = true));
    }
    this.refuse(children, /^(spawn|exec|fork)/);
    this.refuse((children.ChildProcess as { prototype: Members }).prototype, /^spawn$/);
    this.refuse(net.Socket!.prototype, /^connect$/);
    this.refuse(net.Socket!.prototype, /^_writev?$/, (socket) => (socket as Members).remoteAddress !== undefined);
    this.refuse(net.Server!.prototype, /^listen$/);
    this.refuse(builtIn('dgram'), /^createSocket$/);
    for (const dns of [builtIn('dns'), builtIn('dns/promises')]) this.refuse(dns, /^(lookup|resolve|reverse)/);
    this.refuse(builtIn('worker_threads'), /^Worker$/);
    for (const one of new Set([process, this.process])) this.refuse(one as never, /^(exit|kill|abort|chdir)$/);
    this.refuse(globalThis, /^fetch$/);
    this.refuse(
      ((globalThis as Members).Bun ?? {}) as Members,
      /^(\$|write|file|spawn|spawnSync|connect|listen|serve)$/,
    );
    (builtIn('module').syncBuiltinESMExports as () => void)();
  }

  /** Runs `work` with the outside shut off, the console silent, and stray errors ignored. */
  async shut(work: () => Promise<void>): Promise<void> {
    for (const name of ['log', 'info', 'warn', 'error', 'debug', 'trace'])
      this.replace(console as never, name, () => () => {});
    for (const [start, stop] of Object.entries(TIMERS)) {
      const clear = (globalThis as Members)[stop] as (timer: unknown) => void;
      this.replace(globalThis, start, (original) => (...args: unknown[]) => {
        const timer = Reflect.apply(original, globalThis, args);
        this.timers.push(() => clear(timer));
        return timer;
      });
    }
    for (const event of ['unhandledRejection', 'uncaughtException']) this.silence(event);
    this.isShut = true;
    try {
      await work();
    } finally {
      this.endTimers();
      await nextTurn();
      this.isShut = false;
      for (const undo of this.undo.splice(0).reverse()) undo();
    }
  }

  /** For the replayer's own files. */
  allowing<Result>(action: () => Result): Result {
    const { isShut } = this;
    this.isShut = false;
    try {
      return action();
    } finally {
      this.isShut = isShut;
    }
  }

  endTimers(): void {
    for (const clear of this.timers.splice(0)) clear();
  }

  private silence(event: string): void {
    const emitter = this.process as NodeJS.EventEmitter;
    const listeners = emitter.listeners(event) as (() => void)[];
    emitter.removeAllListeners(event).on(event, () => {});
    this.undo.push(() => {
      emitter.removeAllListeners(event);
      for (const listener of listeners) emitter.on(event, listener);
    });
  }

  private refuse(owner: Members, names: RegExp, isRefused = (_self: unknown, _args: unknown[]): boolean => true): void {
    const check = (self: unknown, args: unknown[]): void => {
      if (!this.isShut || !isRefused(self, args)) return;
      this.hasReachedOut = true;
      throw new Error('Faultline refuses this while it tries new inputs.');
    };
    for (const name of Object.getOwnPropertyNames(owner).filter((one) => names.test(one))) {
      this.replace(
        owner,
        name,
        (original) =>
          new Proxy(original, {
            apply: (target, self, args) => (check(self, args), Reflect.apply(target, self, args)),
            construct: (target, args, made) => (check(undefined, args), Reflect.construct(target, args, made)),
          }),
      );
    }
  }

  private replace(owner: Members, name: string, make: (original: () => unknown) => unknown): void {
    const original = owner[name];
    if (typeof original !== 'function') return;
    attempt(() => {
      owner[name] = make(original as () => unknown);
      this.undo.push(() => (owner[name] = original));
    });
  }
}

/** A framework's fake timers leave this one alone. */
export function nextTurn(): Promise<void> {
  const { port1, port2 } = new (builtIn('worker_threads').MessageChannel as typeof MessageChannel)();
  return new Promise((resolve) => {
    port1.once('message', () => resolve(port1.close()));
    port2.postMessage(0);
  });
}

/** Processor time, so that a busy machine finds the same tests. */
export function timeNow(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}
