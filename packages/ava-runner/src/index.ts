import type { PluginDescriptor } from '@faultline/api';
import { lazyRunner } from '@faultline/plugin-kit';

export const faultlinePlugins: PluginDescriptor[] = [
  lazyRunner('ava', async (options) => new (await import('./ava-runner.js')).AvaRunner(options)),
];
