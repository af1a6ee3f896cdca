import type { FaultlineOptions, PluginDescriptor } from '@faultline/api';
export async function adaptStrykerPlugin(
  _d: PluginDescriptor,
  _o: FaultlineOptions,
  build: (tokens: Record<string, unknown>) => Promise<unknown>,
): Promise<unknown> {
  return build({});
}
