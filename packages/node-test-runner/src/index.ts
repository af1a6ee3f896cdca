import type { PluginDescriptor } from '@faultline/api';
import { lazyRunner } from '@faultline/plugin-kit';

export const faultlinePlugins: PluginDescriptor[] = [
  lazyRunner('node-test', async (options) => new (await import('./node-test-runner.js')).NodeTestRunner(options)),
];
