import type { PluginDescriptor } from '@faultline/api';
import { lazyRunner } from '@faultline/plugin-kit';

export const faultlinePlugins: PluginDescriptor[] = [
  lazyRunner('bun', async (options) => new (await import('./bun-runner.js')).BunRunner(options)),
];
