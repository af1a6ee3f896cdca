// The `risk` reporter.
import type { PluginDescriptor } from '@faultline/api';
import { fileOption, optionSection, reporterPlugin } from '@faultline/plugin-kit/report';
import { riskReporter } from './risk-reporter.js';

export const faultlineOptionsSchema = {
  properties: {
    riskReporter: optionSection('Settings for the `risk` reporter.', {
      fileName: fileOption('Where to write the figures of each function.', 'reports/mutation/risk.json'),
      htmlFileName: fileOption('Where to write the page.', 'reports/mutation/risk.html'),
      top: { description: 'How many functions to print.', type: 'integer', minimum: 0, default: 10 },
      exclude: {
        description: 'Globs of files to leave out, such as generated code.',
        type: 'array',
        items: { type: 'string', minLength: 1 },
        default: [],
      },
      ceiling: { description: "Fail when a function's risk is above this.", type: 'number', minimum: 1 },
    }),
  },
};

export const faultlinePlugins: PluginDescriptor[] = [{ ...reporterPlugin('risk', riskReporter), needs: ['coverage'] }];
