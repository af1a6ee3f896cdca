import type { PluginDescriptor } from '@faultline/api';
import { lazyRunner } from '@faultline/plugin-kit';

export const faultlinePlugins: PluginDescriptor[] = [
  lazyRunner('jasmine', async (options) => new (await import('./jasmine-runner.js')).JasmineRunner(options)),
];

export const faultlineOptionsSchema = {
  properties: {
    jasmineConfigFile: {
      description: "The path of Jasmine's config file. Default: the one that `jasmine` would read.",
      type: 'string',
    },
  },
};
