import type { Checker, FaultlineOptions, Logger, PluginDescriptor } from '@faultline/api';
import { TypeScriptChecker } from './checker.js';

export { faultlineOptionsSchema } from './options.js';

function createChecker(options: FaultlineOptions, logger: Logger): Checker {
  return new TypeScriptChecker(options, logger);
}

export const faultlinePlugins: PluginDescriptor[] = [
  {
    kind: 'Checker',
    name: 'typescript',
    factory: Object.assign(createChecker, { inject: ['options', 'logger'] as const }),
  },
];
