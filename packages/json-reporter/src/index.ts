// The `json` and `event-recorder` reporters.
import type { PluginDescriptor } from '@faultline/api';
import { fileOption, optionSection, reporterPlugin, writeOutput } from '@faultline/plugin-kit/report';
import { eventRecorder } from './event-recorder.js';

export const faultlineOptionsSchema = {
  properties: {
    jsonReporter: optionSection('Settings for the `json` reporter.', {
      fileName: fileOption('Where to write the report.', 'reports/mutation/mutation.json'),
    }),
    eventReporter: optionSection('Settings for the `event-recorder` reporter.', {
      baseDir: fileOption('The folder that gets a JSON file for each event.', 'reports/mutation/events'),
    }),
  },
};

export const faultlinePlugins: PluginDescriptor[] = [
  reporterPlugin<{ jsonReporter: { fileName: string } }>('json', (context) => ({
    onReportReady: (report) => writeOutput(context, context.options.jsonReporter.fileName, JSON.stringify(report)),
  })),
  reporterPlugin('event-recorder', eventRecorder),
];
