import type { PluginDescriptor } from '@faultline/api';
import { lazyRunner } from '@faultline/plugin-kit';

export { faultlineOptionsSchema } from './options.js';

export const faultlinePlugins: PluginDescriptor[] = [
  lazyRunner('mocha', async (options) => new (await import('./mocha-runner.js')).MochaRunner(options)),
];
