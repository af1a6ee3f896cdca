// The workers as one call of `judge` sees them: its signal ends the work, and leaves the processes alive.
import type { Pool } from '../workers/pool.js';
import type { Order, TrialOutcome, Workers } from '../workers/trial-worker.js';
import type { Worker } from '../workers/worker.js';
import type { Studies } from './studies.js';

/** A trial that is no longer wanted gets this long to end, since a new process takes about as long to start. */
const GRACE_MS = 700;

export function lentWorkers(pool: Pool, studies: Studies, signal: AbortSignal): Workers {
  const run = async (worker: Worker, order: Order): Promise<TrialOutcome> => {
    signal.throwIfAborted();
    const isFirstRun = order.start === 'session' && order.request.trackInputs;
    const start = isFirstRun && studies.startsWarm(order.unitFiles, order.suite) ? 'warm' : order.start;
    let [timer, isKilled]: [NodeJS.Timeout | undefined, boolean] = [undefined, false];
    const onAbort = (): void => void (timer = setTimeout(() => ((isKilled = true), worker.kill()), GRACE_MS));
    signal.addEventListener('abort', onAbort);
    const [ended] = await Promise.allSettled([worker.run({ ...order, start })]);
    signal.removeEventListener('abort', onAbort);
    clearTimeout(timer);
    if (isKilled) await worker.stop();
    signal.throwIfAborted();
    if (ended.status === 'rejected') throw ended.reason;
    return ended.value;
  };
  const worker = async (index: number): Promise<Worker> => {
    const own = await pool.worker(index);
    return withMembers(own, { run: (order) => run(own, order) });
  };
  return withMembers(pool, { worker });
}

function withMembers<Target extends object>(target: Target, members: Partial<Target>): Target {
  return new Proxy(target, {
    get(_, name) {
      const value: unknown = Reflect.get(Object.hasOwn(members, name) ? members : target, name);
      return typeof value === 'function' ? value.bind(target) : value;
    },
  });
}
