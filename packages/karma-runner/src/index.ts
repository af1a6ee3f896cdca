import type { PluginDescriptor } from '@faultline/api';
import { lazyRunner } from '@faultline/plugin-kit';

export { faultlineOptionsSchema } from './options.js';

export const faultlinePlugins: PluginDescriptor[] = [
  lazyRunner('karma', async (options, logger) => new (await import('./karma-runner.js')).KarmaRunner(options, logger)),
];
