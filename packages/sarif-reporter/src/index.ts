// The `sarif` reporter.
import type { PluginDescriptor } from '@faultline/api';
import { fileOption, optionSection, reporterPlugin, writeOutput } from '@faultline/plugin-kit/report';
import { sarifLog, type SarifOptions } from './log.js';

export const faultlineOptionsSchema = {
  properties: {
    sarifReporter: optionSection('Settings for the `sarif` reporter.', {
      fileName: fileOption('Where to write the log.', 'reports/mutation/mutation.sarif'),
      level: { description: 'The level of a survivor.', enum: ['error', 'warning', 'note'], default: 'warning' },
      noCoverageLevel: {
        description: 'The level of a mutant that no test reaches; `off` leaves those out.',
        enum: ['error', 'warning', 'note', 'off'],
        default: 'note',
      },
    }),
  },
};

export const faultlinePlugins: PluginDescriptor[] = [
  reporterPlugin<{ sarifReporter: SarifOptions }>('sarif', (context) => ({
    onReportReady(report) {
      const { root, sarifReporter } = context.options;
      writeOutput(context, sarifReporter.fileName, JSON.stringify(sarifLog(report, root, sarifReporter)));
    },
  })),
];
