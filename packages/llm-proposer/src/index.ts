// The `llm` proposer. What it needs, Babel above all, is loaded only when it is asked for tests.
import type { FaultlineOptions, Logger, PluginDescriptor, Proposer } from '@faultline/api';
import { llmOptionsSchema, resolveSettings } from '@faultline/plugin-kit/model';

const rounds = {
  type: 'integer',
  minimum: 1,
  default: 3,
  description: 'How often the model may try for one survivor. From the second time on, it is told what went wrong.',
};

export const faultlineOptionsSchema: object = {
  type: 'object',
  properties: {
    ...llmOptionsSchema.properties,
    llmProposer: {
      type: 'object',
      description: 'Options of the `llm` proposer, beside those under `llm`.',
      additionalProperties: false,
      default: {},
      properties: { rounds },
    },
  },
};

function createProposer(options: FaultlineOptions, logger: Logger): Proposer {
  const settings = resolveSettings(options, process.env);
  const own = options.llmProposer as { rounds: number };
  return {
    propose: async (context) => (await import('./propose.js')).proposeFromModel(context, settings, own.rounds, logger),
  };
}
createProposer.inject = ['options', 'logger'] as const;

export const faultlinePlugins: readonly PluginDescriptor<'Proposer'>[] = [
  { kind: 'Proposer', name: 'llm', factory: createProposer },
];
