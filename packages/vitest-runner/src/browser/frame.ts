// One trial in a test frame of Vitest's browser mode. It is the first of the frame's modules.
import { clearStorage } from '@faultline/runtime/site-storage';
import { Switchboard, SWITCHBOARD_NAME } from '@faultline/runtime/switchboard';
import { TrialLog } from '@faultline/runtime/trial-log';
import type { RunnerTestFile as File } from 'vitest';
import { observe, type RunnerHooks } from '../agent/hooks.js';
import { Observer } from '../agent/observer.js';
import { type FrameOrder, KEY } from './protocol.js';

interface Runner {
  config: { includeTaskLocation?: boolean; testTimeout: number; hookTimeout: number };
  importFile(...args: unknown[]): Promise<unknown>;
  onTaskUpdate(packs: unknown[], events: unknown[]): Promise<void>;
}

declare const document: { getElementById(id: string): { textContent: string; remove(): void } };
declare const __vitest_browser_runner__: object;

const element = document.getElementById(KEY);
const { request, label, slack } = JSON.parse(element.textContent) as FrameOrder;
element.remove();

const board = new Switchboard();
// Tests can fake the frame's clock.
const log = new TrialLog(request, board, { now: performance.now.bind(performance) });
const observer = new Observer(log, request.files[0]!, label);
const cleared = clearStorage(new URL('../clear', import.meta.url));
Object.defineProperty(globalThis, SWITCHBOARD_NAME, { value: board });
board.set({ mutant: request.mutant, recordReach: request.detail === 'reach', stepBudget: request.limits?.steps });

let current: Runner | undefined;
// Vitest puts its runner here once it has made it. The browser mode takes no custom one.
Object.defineProperty(__vitest_browser_runner__, 'runner', {
  get: () => current,
  set: (runner: Runner & RunnerHooks) => attach((current = runner)),
});

function attach(runner: Runner & RunnerHooks): void {
  const { config, importFile } = runner;
  config.includeTaskLocation ||= request.detail !== 'failures';
  config.testTimeout *= slack;
  config.hookTimeout *= slack;
  runner.importFile = (...args): Promise<unknown> =>
    cleared.then(() => request.files.length > 0 && importFile.apply(runner, args));
  const report = (file: File): Promise<void> => {
    const result = log.result();
    return runner.onTaskUpdate([[file.id, file.result, Object.assign(file.meta, { [KEY]: result })]], []);
  };
  observe(runner, () => observer, report);
}
