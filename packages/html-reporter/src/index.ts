// The `html` reporter.
import type { PluginDescriptor } from '@faultline/api';
import { fileOption, optionSection, reporterPlugin, writeOutput } from '@faultline/plugin-kit/report';
import { reportPage } from './page.js';

export const faultlineOptionsSchema = {
  properties: {
    htmlReporter: optionSection('Settings for the `html` reporter.', {
      fileName: fileOption('Where to write the page.', 'reports/mutation/mutation.html'),
    }),
  },
};

export const faultlinePlugins: PluginDescriptor[] = [
  reporterPlugin<{ htmlReporter: { fileName: string } }>('html', (context) => ({
    onReportReady: (report) => writeOutput(context, context.options.htmlReporter.fileName, reportPage(report)),
  })),
];
