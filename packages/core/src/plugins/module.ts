// Imports a plugin's module and reads what it declares.
import { fileURLToPath } from 'node:url';
import type { PluginDescriptor, PluginKind } from '@faultline/api';
import { messageOf, optionsError, readText } from '@faultline/plugin-kit';
import type { Schema, Values } from '../support/json-schema.js';

export interface LoadedModule {
  url: string;
  descriptors: readonly PluginDescriptor[];
  schema?: Schema;
  /** It exports `strykerPlugins`, and so expects StrykerJS's tokens and events. */
  forStryker: boolean;
}

export const KIND_NOUNS: Record<PluginKind, string> = {
  TestRunner: 'test runner',
  Checker: 'checker',
  Reporter: 'reporter',
  Ignore: 'ignorer',
  Mutator: 'mutator',
  MutantSource: 'mutant source',
  Executor: 'executor',
  Proposer: 'proposer',
};

export async function loadModule(url: string): Promise<LoadedModule> {
  const file = fileURLToPath(url);
  const namespace = await importFile(url, file);
  // Node does not see every export of a CommonJS module by name.
  const exported = (name: string): unknown => namespace[name] ?? (namespace.default as Values | undefined)?.[name];
  const forStryker = !exported('faultlinePlugins') && Boolean(exported('strykerPlugins'));
  const descriptors = exported(forStryker ? 'strykerPlugins' : 'faultlinePlugins') ?? [];
  if (!Array.isArray(descriptors))
    throw optionsError(`The plugins that ${file} exports must be an array of descriptors.`);
  descriptors.forEach((descriptor, index) => {
    const flaw = flawOf(descriptor);
    if (flaw) throw optionsError(`Plugin ${index + 1} of ${file} ${flaw}.`);
  });
  const schema = (exported('faultlineOptionsSchema') ?? exported('strykerValidationSchema')) as Schema | undefined;
  return { url, descriptors, schema, forStryker };
}

async function importFile(url: string, file: string): Promise<Values> {
  try {
    if (!/\.[cm]?ts$/.test(file)) return (await import(url)) as Values;
    const { compileAndImport } = await import('./compile.js');
    return (await compileAndImport(file, readText(file))) as Values;
  } catch (error) {
    const [reason = ''] = messageOf(error).split('\nRequire stack');
    const missing = /^Cannot find (?:package|module) '((?:@[\w.-]+\/)?\w[\w.-]*)['/]/.exec(reason)?.[1];
    const advice = missing
      ? `It needs ${missing}: add that to the project's dev dependencies.`
      : 'Mend or remove the plugin.';
    throw optionsError(`Cannot load the plugin ${file}: ${reason}\n${advice}`);
  }
}

function flawOf(descriptor: Values | undefined): string | undefined {
  if (typeof descriptor?.name !== 'string') return 'needs a "name"';
  if (!Object.hasOwn(KIND_NOUNS, String(descriptor.kind)))
    return `needs a "kind", one of: ${Object.keys(KIND_NOUNS).join(', ')}`;
  const canBeMade = descriptor.value || typeof (descriptor.factory ?? descriptor.injectableClass) === 'function';
  return canBeMade ? undefined : 'needs a "value", a "factory" or an "injectableClass"';
}

export function descriptorIn(module: LoadedModule, kind: PluginKind, name: string): PluginDescriptor | undefined {
  return module.descriptors.find((one) => one.kind === kind && one.name.toLowerCase() === name.toLowerCase());
}
