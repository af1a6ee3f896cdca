// What Node remembers beside the members of its modules: settings, and the timeline. Even a sandbox shares these.
import dns from 'node:dns';
import events from 'node:events';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import { performance } from 'node:perf_hooks';
import util from 'node:util';
import { ignoringMembers } from './globals.js';

/** Node keeps its own books in these. */
const RESTLESS = /^(_events.*|_exiting|domain|ppid|channel|connected|_channel|_handleQueue|_pendingMessage)$/;

const { clearMarks, clearMeasures } = performance;

interface Setting {
  get(): unknown;
  set(value: never): void;
}

/** The objects to watch, by name, which tests can reach without loading a module. */
export function nodeObjects(): Record<string, object> {
  const { crypto, navigator } = globalThis as { crypto?: object; navigator?: object };
  return {
    process: ignoringMembers(process, (key) =>
      typeof key === 'symbol' ? Symbol.keyFor(key) === undefined : RESTLESS.test(key as string),
    ),
    ...{ argv: process.argv, env: process.env, versions: process.versions, performance },
    ...(crypto && { crypto }),
    ...(navigator && { navigator }),
    'events.prototype': events.prototype,
    inspect: util.inspect.defaultOptions,
    settings: asObject(settings()),
  };
}

export function clearTimeline(): void {
  clearMarks.call(performance);
  clearMeasures.call(performance);
}

/** State that lies behind accessors and functions, or in objects whose other members change all the time. */
function settings(): Record<string, Setting> {
  const umask = process.umask.bind(process);
  return {
    ...members('stdout', process.stdout, 'isTTY columns rows write'),
    ...members('stderr', process.stderr, 'isTTY columns rows write'),
    ...members('events', events, 'defaultMaxListeners captureRejections'),
    ...members('http', http, 'globalAgent'),
    ...members('http.globalAgent', http.globalAgent, 'maxSockets keepAlive'),
    ...members('https.globalAgent', https.globalAgent, 'maxSockets keepAlive'),
    resultOrder: { get: dns.getDefaultResultOrder, set: dns.setDefaultResultOrder },
    autoSelectFamily: { get: net.getDefaultAutoSelectFamily, set: net.setDefaultAutoSelectFamily },
    umask: { get: umask, set: umask },
  };
}

function members(name: string, owner: object, keys: string): Record<string, Setting> {
  const member = (key: string): Setting => {
    const before = Reflect.getOwnPropertyDescriptor(owner, key);
    return {
      get: () => Reflect.get(owner, key),
      set(value) {
        if (before?.set) Reflect.set(owner, key, value);
        else Reflect.defineProperty(owner, key, { configurable: true, writable: true, ...before, value });
      },
    };
  };
  return Object.fromEntries(keys.split(' ').map((key) => [`${name}.${key}`, member(key)]));
}

/** Makes the settings look like the plain members of an object. */
function asObject(table: Record<string, Setting>): object {
  return new Proxy(table, {
    get: (_, key: string) => table[key]!.get(),
    getOwnPropertyDescriptor: (_, key: string) => ({ value: table[key]!.get(), configurable: true }),
    defineProperty: (_, key: string, { value }) => (table[key]!.set(value as never), true),
  });
}
