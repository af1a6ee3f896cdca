import type { PluginDescriptor } from '@faultline/api';
import { lazyRunner } from '@faultline/plugin-kit';

export { faultlineOptionsSchema } from './options.js';

export const faultlinePlugins: PluginDescriptor[] = [
  lazyRunner('tap', async (options) => (await import('./tap-runner.js')).tapRunner(options)),
];
