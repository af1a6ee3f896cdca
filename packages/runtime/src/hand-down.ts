// Has the Node processes and threads that this one starts load a file first, and gives that file a value to go by.
import childProcess from 'node:child_process';
import path from 'node:path';
import threads from 'node:worker_threads';
import { intercept } from './intercept.js';

/** Set to `off` for a process that is to be left alone. */
export const HANDOVER_VARIABLE = 'FAULTLINE_TRIAL';

export type Environment = Record<string, string | undefined>;

export interface Preload {
  file: string;
  variable: string;
}

/** Its variable holds a `Handover`. */
export const TRIAL: Preload = { file: path.join(__dirname, 'preload.js'), variable: HANDOVER_VARIABLE };

export function withPreload(env: Environment, { file, variable }: Preload, value: string): Environment {
  const [flag, given] = [flagFor(file), env.NODE_OPTIONS ?? ''];
  // Under Yarn's Plug'n'Play, the file can be read only once Yarn's own has been loaded.
  const flags = process.versions.pnp ? `${given} ${flag}` : `${flag} ${given}`;
  return { ...env, NODE_OPTIONS: given.includes(flag) ? given : flags.trim(), [variable]: value };
}

export function flagFor(file: string): string {
  return `--require ${JSON.stringify(file)}`;
}

/** In the file that was handed down. */
export function handedValue({ variable }: Preload): string | undefined {
  return process.env[variable] ?? (threads.getEnvironmentData(variable) as string | undefined);
}

/** Nothing is handed down while `valueOf` gives nothing. */
export function handDown(preload: Preload, valueOf: () => string | undefined): void {
  const extend = (env: Environment, value: string): Environment =>
    env[HANDOVER_VARIABLE] === 'off' ? env : withPreload(env, preload, value);

  intercept(childProcess.ChildProcess.prototype, 'spawn', (original, child, args) => {
    const options = args[0] as { envPairs?: string[] };
    const value = options.envPairs && valueOf();
    if (value) {
      const given = Object.fromEntries(options.envPairs!.map((pair) => pair.split(/(?<=.)=(.*)/s, 2)));
      options.envPairs = Object.entries(extend(given, value)).map(([name, text]) => `${name}=${text}`);
    }
    return Reflect.apply(original, child, args);
  });
  for (const name of ['spawnSync', 'execFileSync', 'execSync']) {
    intercept(childProcess, name, (original, self, given) => {
      const value = valueOf();
      if (!value) return Reflect.apply(original, self, given);
      const args = given.slice(0, given.findLastIndex((arg) => arg != null) + 1);
      const last = args.at(-1);
      const hasOptions = args.length > 1 && typeof last === 'object' && !Array.isArray(last);
      const options = (hasOptions ? args.pop() : {}) as { env?: Environment };
      return Reflect.apply(original, self, [...args, { ...options, env: extend(options.env ?? process.env, value) }]);
    });
  }
  threads.Worker = new Proxy(threads.Worker, {
    construct(original, [file, options]: [string, threads.WorkerOptions?], target): threads.Worker {
      const value = valueOf();
      if (!value) return Reflect.construct(original, [file, options], target);
      const isShared = options?.env === threads.SHARE_ENV;
      // A thread that shares the environment gets both through other doors.
      if (isShared) threads.setEnvironmentData(preload.variable, value);
      const more = isShared
        ? { execArgv: [...(options?.execArgv ?? []), '--require', preload.file] }
        : { env: extend((options?.env as Environment) ?? process.env, value) };
      return Reflect.construct(original, [file, { ...options, ...more }], target);
    },
  });
}
