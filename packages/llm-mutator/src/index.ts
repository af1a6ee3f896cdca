// The two mutant sources. What they need, Babel above all, is loaded only when one is asked for mutants.
import type { FaultlineOptions, Logger, MutantSource, PluginDescriptor } from '@faultline/api';
import { resolveSettings } from '@faultline/plugin-kit/model';

export { llmOptionsSchema as faultlineOptionsSchema, type LlmOptions } from '@faultline/plugin-kit/model';

function createLlmSource(options: FaultlineOptions, logger: Logger): MutantSource {
  const settings = resolveSettings(options, process.env);
  return { propose: async (context) => (await import('./llm-source.js')).proposeFromModel(context, settings, logger) };
}
createLlmSource.inject = ['options', 'logger'] as const;

function createFileSource(options: FaultlineOptions, logger: Logger): MutantSource {
  return { propose: async (context) => (await import('./mutants-file.js')).proposeFromFile(context, options, logger) };
}
createFileSource.inject = ['options', 'logger'] as const;

export const faultlinePlugins: readonly PluginDescriptor<'MutantSource'>[] = [
  { kind: 'MutantSource', name: 'llm', needs: ['reach'], factory: createLlmSource },
  { kind: 'MutantSource', name: 'mutants-file', factory: createFileSource },
];
