import type { PluginDescriptor } from '@faultline/api';
import { lazyRunner } from '@faultline/plugin-kit';

export const faultlinePlugins: PluginDescriptor[] = [
  lazyRunner('command', async (options) => (await import('./command-runner.js')).commandRunner(options)),
];

export const faultlineOptionsSchema = {
  properties: {
    commandRunner: {
      description: 'Settings for the `command` runner.',
      type: 'object',
      default: {},
      additionalProperties: false,
      properties: {
        command: {
          description: 'A shell command that runs the tests, and exits with 0 only if they pass.',
          type: 'string',
          minLength: 1,
          default: 'npm test',
        },
      },
    },
  },
};
