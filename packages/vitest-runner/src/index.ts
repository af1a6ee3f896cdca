import type { PluginDescriptor } from '@faultline/api';
import { lazyRunner } from '@faultline/plugin-kit';

export { faultlineOptionsSchema } from './options.js';

export const faultlinePlugins: PluginDescriptor[] = [
  lazyRunner('vitest', async (options) => new (await import('./vitest-runner.js')).VitestRunner(options)),
];
