// Loaded first in each of Vitest's test processes and threads, outside any `vm` context.
import fs = require('node:fs');
import Module = require('node:module');
import runtime = require('@faultline/runtime');
import type { Briefing } from '../protocol.js' with { 'resolution-mode': 'import' };

/** The files in which Vitest measures how long a test took. */
const TIMEKEEPERS = /@vitest[\\/]runner[\\/]|vitest[\\/]dist[\\/]chunks[\\/]run\./;

const briefingFile = process.env.FAULTLINE_VITEST;
// Without it, this is a thread that a test has started with its parent's flags.
if (briefingFile) prepare(JSON.parse(fs.readFileSync(briefingFile, 'utf8')) as Briefing);

function prepare(briefing: Briefing): void {
  delete process.env.FAULTLINE_VITEST;
  // Projects choose a port or a database by it, and each of our workers has a Vitest that would say 1.
  const poolId = String(Number(process.env.FAULTLINE_WORKER ?? 0) + 1);
  const at = process.execArgv.indexOf(__filename);
  if (at > 0) process.execArgv.splice(at - 1, 2);
  (Module as { enableCompileCache?(): void }).enableCompileCache?.();
  // Vitest reports an uncaught error only if nobody else listens for it.
  runtime.installRuntime({ catchesErrors: false });
  const startUp = new runtime.StartUp(briefing.root, briefing);
  const takeClockBack = lendClock();
  Object.defineProperty(process, Symbol.for('faultline.vitest'), {
    async value(realm: object, load: (url: string) => Promise<never>): Promise<unknown> {
      process.env.VITEST_POOL_ID = poolId;
      const runner = await (await import('./agent.js')).makeRunner(briefing, startUp, realm, load);
      takeClockBack();
      return runner;
    },
  });
}

/** Vitest fails a test or hook that ended after its limit. It gets a clock that does not count other programs' time. */
function lendClock(): () => void {
  const { now } = performance;
  Object.defineProperty(now, 'bind', {
    configurable: true,
    value: (self: unknown) =>
      TIMEKEEPERS.test(new Error().stack?.split('\n')[2] ?? '')
        ? runtime.ownTime
        : Function.prototype.bind.call(now, self),
  });
  return () => void Reflect.deleteProperty(now, 'bind');
}
