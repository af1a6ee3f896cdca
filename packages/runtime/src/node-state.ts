// What Node's own modules remember: their members, which tests stub, and their settings. Even a sandbox shares these.
import childProcess from 'node:child_process';
import crypto from 'node:crypto';
import dns from 'node:dns';
import events from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import Module from 'node:module';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { performance } from 'node:perf_hooks';
import readline from 'node:readline';
import util from 'node:util';

const { clearMarks, clearMeasures } = performance;

interface Setting {
  get(): unknown;
  set(value: never): void;
}

/** The objects to watch, by name. Each costs time, so modules that are seldom stubbed are left out. */
export function nodeObjects(): Record<string, object> {
  return {
    ...{ childProcess, crypto, dns, events, fs, http, https, Module, net, os, path, performance, readline, util },
    'fs.promises': fs.promises,
    'dns.promises': dns.promises,
    inspect: util.inspect.defaultOptions,
    extensions: require.extensions,
    env: process.env,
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
    ...members('process', process, 'platform arch version execPath chdir kill hrtime uptime memoryUsage emitWarning'),
    ...members('stdout', process.stdout, 'isTTY columns rows'),
    ...members('stderr', process.stderr, 'isTTY columns rows'),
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
