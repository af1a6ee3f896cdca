// Runs in `bun test`, ahead of the project's own preloads. It marks where each test starts and ends.
import { createRequire } from 'node:module';
import { board, order, tell, tellSteps } from './preload.js';

type Loader = { onLoad(filter: { filter: RegExp }, load: () => { contents: string; loader: 'js' }): void };

declare const Bun: { main: string; plugin(plugin: { name: string; setup(loader: Loader): void }): void };

const hooks = createRequire(import.meta.url)('bun:test') as Record<string, (hook: () => void) => void>;

if (order.listsFiles) {
  const load = (): ReturnType<Parameters<Loader['onLoad']>[1]> => {
    tell('file', Bun.main);
    return { contents: '', loader: 'js' };
  };
  Bun.plugin({ name: 'faultline', setup: (loader) => loader.onLoad({ filter: /\.[cm]?[jt]sx?$/ }, load) });
}

function mark(kind: 'started' | 'ended'): void {
  tellSteps();
  tell(kind, Bun.main);
  board.takeReach();
  board.renewBudget(0);
}

hooks.beforeEach!(() => mark('started'));
hooks.afterEach!(() => mark('ended'));
// `bun test` ends its process without the event `exit`.
hooks.afterAll!(tellSteps);
