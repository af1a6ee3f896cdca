// The `bullmq` executor. BullMQ and the Redis client are loaded only when it is put to work.
import type { Executor, FaultlineOptions, Logger, PluginDescriptor } from '@faultline/api';
import { resolveSettings } from './settings.js';

export { faultlineOptionsSchema, type BullmqOptions } from './options.js';

function createExecutor(options: FaultlineOptions, logger: Logger): Executor {
  const settings = resolveSettings(options, process.env);
  /** Kept from call to call, so that one run names each kind of refused worker once. */
  const refused = new Set<string>();
  return {
    execute: async (execution) => (await import('./execute.js')).execute(execution, settings, logger, refused),
    serve: async (host) => (await import('./serve.js')).serve(host, settings, logger),
  };
}
createExecutor.inject = ['options', 'logger'] as const;

export const faultlinePlugins: readonly PluginDescriptor<'Executor'>[] = [
  { kind: 'Executor', name: 'bullmq', factory: createExecutor },
];
