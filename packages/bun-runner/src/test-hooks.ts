// Runs in `bun test`, ahead of the project's own preloads. It marks where each test starts and ends.
import { createRequire } from 'node:module';
import type { Runaways } from '@faultline/runtime/runaways';
import { board, order, settings, tell, tellSteps } from './preload.js';

type Loader = { onLoad(filter: { filter: RegExp }, load: () => { contents: string; loader: 'js' }): void };

declare const Bun: { main: string; plugin(plugin: { name: string; setup(loader: Loader): void }): void };

const require = createRequire(import.meta.url);
const hooks = require('bun:test') as Record<string, (hook: () => void) => void>;

if (order.listsFiles) {
  const load = (): ReturnType<Parameters<Loader['onLoad']>[1]> => {
    tell('file', Bun.main);
    return { contents: '', loader: 'js' };
  };
  Bun.plugin({ name: 'faultline', setup: (loader) => loader.onLoad({ filter: /\.[cm]?[jt]sx?$/ }, load) });
}

let runaways: Runaways | undefined;
if (order.runaway) {
  // Few trials need it, and every one would pay for loading it.
  const loaded = require('@faultline/runtime/runaways') as { Runaways: typeof Runaways };
  runaways = new loaded.Runaways(board, order.runaway);
  board.set({ ...settings, stepBudget: undefined, isOutOfCpu: () => runaways!.isOver() });
}

function mark(kind: 'started' | 'ended'): void {
  tellSteps();
  tell(kind, Bun.main);
  board.takeReach();
  board.renewBudget(0);
  runaways?.restart();
}

hooks.beforeEach!(() => mark('started'));
hooks.afterEach!(() => mark('ended'));
// `bun test` ends its process without the event `exit`.
hooks.afterAll!(tellSteps);
