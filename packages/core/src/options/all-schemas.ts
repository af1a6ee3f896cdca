import type { FaultlineConfig } from '@faultline/api';
import { catalogue } from '../plugins/catalogue.js';
import { Registry } from '../plugins/registry.js';
import type { Schema } from '../support/json-schema.js';
import { gather } from './gather.js';

/** The schemas of every plugin that the project could use. */
export async function allSchemas(config: FaultlineConfig): Promise<Schema[]> {
  const { root, values } = await gather(config);
  const registry = await Registry.open(root, [values.plugins ?? [], values.appendPlugins ?? []].flat().map(String));
  const own = await Promise.all(catalogue.map((entry) => registry.own(entry.package).catch(() => undefined)));
  return [...own, ...registry.added].flatMap((module) => (module?.schema ? [module.schema] : []));
}
