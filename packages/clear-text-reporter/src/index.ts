// The `clear-text` reporter.
import type { PluginDescriptor } from '@faultline/api';
import { colorsFor, print, reporterPlugin } from '@faultline/plugin-kit/report';
import type { ClearTextOptions } from './options.js';
import { reportLines } from './report.js';

export { faultlineOptionsSchema } from './options.js';

export const faultlinePlugins: PluginDescriptor[] = [
  reporterPlugin<{ clearTextReporter: ClearTextOptions }>('clear-text', ({ options }) => ({
    onReportReady(report) {
      const colors = colorsFor(process.stdout, options.allowConsoleColors && options.clearTextReporter.allowColor);
      return print(reportLines(report, { ...options.clearTextReporter, root: options.root, colors }));
    },
  })),
];
