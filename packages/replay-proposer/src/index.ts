// The `replay` proposer. What it needs, Babel above all, is loaded only when it is asked for tests.
import type { FaultlineOptions, Logger, PluginDescriptor, Proposer } from '@faultline/api';
import type { ReplayOptions } from './options.js';

export { faultlineOptionsSchema } from './options.js';

function createProposer(options: FaultlineOptions, logger: Logger): Proposer {
  const own = options.replayProposer as ReplayOptions;
  return { propose: async (context) => (await import('./propose.js')).proposeByReplay(context, own, logger) };
}
createProposer.inject = ['options', 'logger'] as const;

export const faultlinePlugins: readonly PluginDescriptor<'Proposer'>[] = [
  { kind: 'Proposer', name: 'replay', factory: createProposer },
];
