// The `coverage` reporter.
import type { PluginDescriptor, Reporter } from '@faultline/api';
import { reporterPlugin, type ReporterContext } from '@faultline/plugin-kit/report';
import { failedThresholds } from './gate.js';
import type { CoverageOptions } from './options.js';

export { faultlineOptionsSchema } from './options.js';

export const faultlinePlugins: PluginDescriptor[] = [{ ...reporterPlugin('coverage', create), needs: ['coverage'] }];

const NO_DATA =
  'the report holds no coverage. Use a runner that reports reach, and before a merge give each shard this reporter too.';

function create(context: ReporterContext<CoverageOptions>): Reporter {
  const { thresholds } = context.options.coverageReporter;
  return {
    async onReportReady(report) {
      const coverage = report.faultline?.coverage;
      if (!coverage) return context.logger.warn('No coverage was written: %s', NO_DATA);
      const { writeCoverage } = await import('./write.js');
      await writeCoverage(coverage, report, context);
    },
    checkGates({ faultline }) {
      if (faultline?.coverage) return failedThresholds(Object.values(faultline.coverage), thresholds);
      return Object.keys(thresholds).length ? [`"coverageReporter.thresholds" cannot be checked: ${NO_DATA}`] : [];
    },
  };
}
