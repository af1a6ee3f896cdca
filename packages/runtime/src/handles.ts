// Knows what a trial has opened in Node, and closes it as the end of a plain run's process would.
import { AsyncLocalStorage, createHook } from 'node:async_hooks';
import dgram from 'node:dgram';
import channels from 'node:diagnostics_channel';
import fs from 'node:fs';
import net from 'node:net';
import { PerformanceObserver } from 'node:perf_hooks';
import threads from 'node:worker_threads';
import { callerFile } from './caller.js';
import { type AnyFunction, intercept } from './intercept.js';

type Close = () => unknown;

const { unwatchFile } = fs;
let active: Handles | undefined;

export function trackHandles(): void {
  /** Calls `note` after each call of a method that is made in a trial. */
  const after = (
    owner: object,
    name: string,
    note: (handles: Handles, self: never, args: never[], result: never) => void,
  ): void =>
    intercept(owner, name, (original, self, args) => {
      const result: unknown = Reflect.apply(original, self, args);
      if (active) note(active, self as never, args as never[], result as never);
      return result;
    });

  after(net.Server.prototype, 'listen', ({ servers }, server) => servers.add(server));
  after(net.Socket.prototype, 'connect', ({ sockets }, socket) => sockets.add(socket));
  intercept(net.Server.prototype, 'emit', (_, server, args) => {
    if (args[0] === 'connection' && args[1] instanceof net.Socket && active?.servers.has(server as net.Server))
      active.sockets.add(args[1]);
    // Whichever is there now, since tests replace that of all emitters.
    return Reflect.apply(Object.getPrototypeOf(net.Server.prototype).emit, server, args);
  });
  after(dgram.Socket.prototype, 'bind', (handles, socket: dgram.Socket) =>
    handles.addSource(socket, () => socket.close()),
  );
  after(fs, 'watch', (handles, _, __, watcher: fs.FSWatcher) => handles.addSource(watcher, () => watcher.close()));
  after(fs, 'watchFile', (handles, _, [file], watcher) => handles.addSource(watcher, () => unwatchFile(file!)));

  after(PerformanceObserver.prototype, 'observe', (handles, it: PerformanceObserver) =>
    handles.add(it, () => it.disconnect()),
  );
  let enablingStorage = false;
  after(Object.getPrototypeOf(createHook({})), 'enable', (handles, hook: ReturnType<typeof createHook>) => {
    // Node shares one hook among all storages, and switches it off itself.
    if (!enablingStorage) handles.add(hook, () => hook.disable());
  });
  // Before Node 24, each storage that was ever used slows down every promise.
  intercept(AsyncLocalStorage.prototype, '_enable', (enable, self) => {
    const storage = self as AsyncLocalStorage<unknown>;
    active?.add(storage, () => storage.disable());
    enablingStorage = true;
    enable.call(storage);
    enablingStorage = false;
  });
  for (const prototype of channelPrototypes()) {
    after(prototype, 'subscribe', (handles, it: channels.Channel, [listener]) =>
      handles.add({}, () => it.unsubscribe(listener!)),
    );
    after(prototype, 'bindStore', (handles, it: channels.Channel, [store]) =>
      handles.add({}, () => it.unbindStore(store!)),
    );
  }

  type Port = { close(): void };
  const portsOf = {
    MessageChannel: (made: Record<string, Port>) => [made.port1!, made.port2!],
    BroadcastChannel: (made: Port) => [made],
  };
  for (const [name, ports] of Object.entries(portsOf)) {
    const tracked = new Proxy(threads[name as keyof typeof portsOf] as unknown as AnyFunction, {
      construct(original, args, target): object {
        const made = Reflect.construct(original, args, target) as never;
        const owner = active && callerFile();
        for (const port of ports(made)) active?.add(port, () => port.close(), owner);
        return made;
      },
    });
    for (const holder of [threads, globalThis]) Object.assign(holder, { [name]: tracked });
  }
}

/** A channel changes its class while it has subscribers. */
function channelPrototypes(): object[] {
  const channel = channels.channel(Symbol('faultline'));
  const quiet = Object.getPrototypeOf(channel) as object;
  channel.subscribe(Boolean);
  const heard = Object.getPrototypeOf(channel) as object;
  channel.unsubscribe(Boolean);
  return [quiet, heard];
}

export class Handles {
  readonly servers = new Set<net.Server>();
  readonly sockets = new Set<net.Socket>();
  readonly #others = new Map<object, { close: Close; owner?: string }>();
  /** Those through which something outside this process can end a test's wait. */
  readonly #sources = new Set<object>();

  /** `staysLoaded` tells the files whose handles must be left open, such as a compiler's. */
  constructor(private readonly staysLoaded: (file: string) => boolean) {
    active = this as Handles;
  }

  add(handle: object, close: Close, owner?: string): void {
    this.#others.set(handle, { close, owner });
  }

  addSource(handle: NodeJS.EventEmitter, close: Close): void {
    this.add(handle, close);
    this.#sources.add(handle);
  }

  /** Whether any of them could have news within this time, though it may not hold the event loop. */
  mayWakeWithin(ms: number): boolean {
    const own = this.#ownSockets();
    const mayWake = (socket: net.Socket): boolean => !own.has(socket) || (socket.timeout || Infinity) < ms;
    return this.#sources.size > 0 || this.#openSockets().some(mayWake);
  }

  /** By kind of resource, how many hold the event loop though only this process could bring them news. */
  countSelfContained(): Record<string, number> {
    const holdsLoop = (it: object): boolean =>
      (it as { _handle?: { hasRef?(): boolean } })._handle?.hasRef?.() === true;
    return {
      TCPServerWrap: [...this.servers].filter(holdsLoop).length,
      TCPSocketWrap: [...this.#ownSockets()].filter(holdsLoop).length,
    };
  }

  /** May be called again, for what the closing has made the code under test open. Returns whether it has closed a socket. */
  close(): boolean {
    const others = [...this.#others.values()].filter(({ owner }) => !owner || !this.staysLoaded(owner));
    const closers: Close[] = [
      ...[...this.servers].filter(({ listening }) => listening).map((server) => () => server.close()),
      ...this.#openSockets().map((socket) => () => socket.on('error', () => undefined).destroy()),
      ...others.map(({ close }) => close),
    ];
    const hadSockets = closers.length > others.length;
    for (const all of [this.servers, this.sockets, this.#others, this.#sources]) all.clear();
    for (const close of closers) {
      try {
        close();
      } catch {
        // The test has closed it already.
      }
    }
    return hadSockets;
  }

  deactivate(): void {
    active = undefined;
  }

  #openSockets(): net.Socket[] {
    for (const socket of this.sockets) if (socket.destroyed) this.sockets.delete(socket);
    return [...this.sockets];
  }

  /** Those whose other end is in this process too. */
  #ownSockets(): Set<net.Socket> {
    const connected = this.#openSockets().filter(({ connecting, remotePort }) => !connecting && remotePort);
    const ends = new Set(connected.map(({ localPort, remotePort }) => `${localPort} ${remotePort}`));
    return new Set(connected.filter(({ localPort, remotePort }) => ends.has(`${remotePort} ${localPort}`)));
  }
}
