// The `progress`, `progress-append-only` and `dots` reporters. Like the log, they write to standard error.
import type { PluginDescriptor } from '@faultline/api';
import { colorsFor, reporterPlugin } from '@faultline/plugin-kit/report';
import { bar } from './bar.js';
import { dots, lines } from './plain.js';

export const faultlinePlugins: PluginDescriptor[] = [
  reporterPlugin('progress', ({ options }) =>
    process.stderr.isTTY && process.env.TERM !== 'dumb'
      ? bar(colorsFor(process.stderr, options.allowConsoleColors))
      : lines(),
  ),
  reporterPlugin('progress-append-only', lines),
  reporterPlugin('dots', ({ options }) => dots(colorsFor(process.stderr, options.allowConsoleColors))),
];
