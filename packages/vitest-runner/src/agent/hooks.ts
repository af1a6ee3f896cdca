// Ties an observer to the hooks of Vitest's test runner. It imports nothing, so that it can be served to a browser.
import type { RunnerTestFile as File } from 'vitest';
import type { Observer } from './observer.js';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- each hook gets a task of another kind
type Hook = (task: any, ...rest: unknown[]) => unknown;

export type RunnerHooks = Partial<Record<`on${string}`, Hook>>;

export function before(runner: RunnerHooks, name: `on${string}`, act: Hook): void {
  const original = runner[name];
  runner[name] = (...args): unknown => {
    const acting = act(args[0]);
    const proceed = (): unknown => original?.apply(runner, args);
    return acting instanceof Promise ? acting.then(proceed) : proceed();
  };
}

function after(runner: RunnerHooks, name: `on${string}`, act: Hook): void {
  const original = runner[name];
  runner[name] = async (...args): Promise<void> => {
    await original?.apply(runner, args);
    await act(args[0]);
  };
}

export function observe(
  runner: RunnerHooks,
  observer: () => Observer | undefined,
  onEnd: (file: File) => unknown,
): void {
  before(runner, 'onBeforeRunSuite', (suite) => observer()?.beforeSuite(suite));
  before(runner, 'onBeforeRunTask', (test) => observer()?.beforeTest(test));
  after(runner, 'onCollected', ([file]) => observer()?.collected(file));
  after(runner, 'onAfterRunTask', (test) => observer()?.afterTest(test));
  after(runner, 'onAfterRunSuite', (suite) => observer()?.afterSuite(suite));
  after(runner, 'onAfterRunFiles', ([file]) => {
    observer()?.afterFile(file);
    return onEnd(file);
  });
}
