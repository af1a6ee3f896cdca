// The composition root: what every command starts from.
import type { FaultlineConfig, FaultlineOptions, GetLogger } from '@faultline/api';
import { createLog } from './support/log.js';
import { resolveOptions, type Purpose } from './options/resolve.js';
import { Plugins } from './plugins/plugins.js';
import { creationContext } from './project/creation-context.js';

export type { Plugins };

export interface Setup {
  options: FaultlineOptions;
  plugins: Plugins;
  getLogger: GetLogger;
  dispose(): Promise<void>;
}

/** `config` overrides the config file. Set-ups share nothing, so a process may have several at once. */
export async function setUp(
  config: FaultlineConfig = {},
  purpose: Purpose = 'run',
  writeLog?: (line: string) => void,
): Promise<Setup> {
  const { options, registry, notes, warnings } = await resolveOptions(config, purpose);
  const getLogger = createLog(options, writeLog);
  const log = getLogger('options');
  if (options.configFile) log.debug('Read %s.', options.configFile);
  for (const note of notes) log.info('%s', note);
  for (const warning of warnings) log.warn('%s', warning);
  const plugins = new Plugins(registry, creationContext(options, getLogger));
  return { options, plugins, getLogger, dispose: () => plugins.dispose() };
}
