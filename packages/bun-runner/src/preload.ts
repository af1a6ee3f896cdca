// Runs first in every process and thread of Bun's that a trial starts. It holds the switchboard and the guard.
import type * as Fs from 'node:fs';
import { createRequire } from 'node:module';
import { handedOn } from '@faultline/runtime/outside-node';
import { Switchboard, SWITCHBOARD_NAME, type SwitchboardSettings } from '@faultline/runtime/switchboard';
import { guardFiles } from './guard-files.js';
import { type Event, type Order, ORDER_VARIABLE } from './protocol.js';

type Options = { env?: object; preload?: string[] };
type Spawn = (first: unknown, options?: Options) => unknown;
type Threads = { Worker: new (file: unknown, options?: Options) => object };

declare const Bun: Record<'spawn' | 'spawnSync', Spawn>;

const { [ORDER_VARIABLE]: given, BUN_OPTIONS } = process.env;
const require = createRequire(import.meta.url);
const { openSync, writeSync } = require('node:fs') as typeof Fs;
const { stringify } = JSON;

export const order = JSON.parse(given!) as Order;
export const board = new Switchboard();
const descriptor = openSync(order.eventFile, 'a');
let toldSteps = 0;

/** Written at once: a process that is killed gets no chance later. */
export function tell(...event: Event): void {
  writeSync(descriptor, `${stringify(event)}\n`);
}

export function tellSteps(): void {
  tell('steps', board.steps - toldSteps);
  toldSteps = board.steps;
}

Object.defineProperty(globalThis, SWITCHBOARD_NAME, { value: board, configurable: true });
export const settings: SwitchboardSettings = {
  ...order,
  onFirstReach: (site) => tell('reach', site),
  onHit: () => tell('hit'),
  onOverrun: (overrun) => tell('overrun', overrun),
};
board.set(settings);
process.on('exit', tellSteps);
guardFiles();

// A thread gets no preload of its parent's, and a process loses it with an environment of its own.
const carrying = (options?: Options): Options | undefined =>
  options?.env ? { ...options, env: handedOn({ BUN_OPTIONS, ...options.env, [ORDER_VARIABLE]: given }) } : options;

for (const owner of [globalThis, require('node:worker_threads')] as unknown as Threads[]) {
  owner.Worker = new Proxy(owner.Worker, {
    construct(original, [file, options]: [unknown, Options?], target): object {
      const preload = [import.meta.filename, options?.preload ?? []].flat();
      const env = typeof options?.env === 'object' ? carrying(options) : options;
      return Reflect.construct(original, [file, { ...env, preload }], target);
    },
  });
}
for (const name of ['spawn', 'spawnSync'] as const) {
  const original = Bun[name];
  Bun[name] = (first, options): unknown =>
    Array.isArray(first) ? original(first, carrying(options)) : original(carrying(first as Options));
}
