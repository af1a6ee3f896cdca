import type { PluginDescriptor } from '@faultline/api';
import { lazyRunner } from '@faultline/plugin-kit';

export { faultlineOptionsSchema } from './options.js';

export const faultlinePlugins: PluginDescriptor[] = [
  lazyRunner('jest', async (options) => new (await import('./jest-runner.js')).JestRunner(options)),
];
