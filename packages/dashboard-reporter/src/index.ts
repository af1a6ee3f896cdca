// The `dashboard` reporter. A failed upload is logged and does not fail the run.
import type { PluginDescriptor, Report } from '@faultline/api';
import { messageOf, optionsError } from '@faultline/plugin-kit';
import { mutantsOf, optionSection, reporterPlugin, tally, type ReporterContext } from '@faultline/plugin-kit/report';
import { buildOnCi } from './ci.js';
import { upload } from './upload.js';

interface DashboardOptions {
  dashboard: { project?: string; version?: string; module?: string; baseUrl: string; reportType: string };
}

export const faultlineOptionsSchema = {
  properties: {
    dashboard: optionSection('Settings for the `dashboard` reporter. The key comes from `STRYKER_DASHBOARD_API_KEY`.', {
      project: { description: 'Such as `github.com/owner/name`. Without it, taken from the CI.', type: 'string' },
      version: { description: 'The branch or tag. Without it, taken from the CI.', type: 'string' },
      module: { description: 'The part of the project, where each part has its own report.', type: 'string' },
      baseUrl: {
        description: "The address of the dashboard's API.",
        type: 'string',
        default: 'https://dashboard.stryker-mutator.io/api/reports',
      },
      reportType: {
        description: '`full` sends the report with its source code; `mutationScore` sends only the score.',
        enum: ['full', 'mutationScore'],
        default: 'full',
      },
    }),
  },
};

export const faultlinePlugins: PluginDescriptor[] = [
  reporterPlugin<DashboardOptions>('dashboard', (context) => {
    checkAddress(context.options.dashboard.baseUrl);
    return { onReportReady: (report) => publish(report, context) };
  }),
];

/** The message leaves the address out, since it may hold a password. */
function checkAddress(baseUrl: string): void {
  const url = URL.canParse(baseUrl) ? new URL(baseUrl) : undefined;
  if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password) return;
  throw optionsError('"dashboard.baseUrl" must be an http or https address with no user name or password in it.');
}

async function publish(report: Report, { options, logger }: ReporterContext<DashboardOptions>): Promise<void> {
  const { baseUrl, module, reportType } = options.dashboard;
  const build = buildOnCi(process.env);
  const project = options.dashboard.project || build.project;
  const version = options.dashboard.version || build.version;
  const key = process.env.STRYKER_DASHBOARD_API_KEY?.trim();
  const { score } = tally(mutantsOf(report));
  const skip = (reason: string): void => logger.warn('Nothing was sent to the dashboard: %s.', reason);

  if (report.faultline?.interrupted) return skip('the run was cut short');
  if (report.faultline?.shard) return skip('this is one shard. Use the reporter with "faultline merge"');
  if (!project || !version) return skip(`set "dashboard.${project ? 'version' : 'project'}", since no CI tells it`);
  if (!key) return skip('set STRYKER_DASHBOARD_API_KEY');
  if (reportType !== 'full' && score === null) return skip('there is no score');

  // The options and the run's details may hold what is private, and the dashboard shows neither.
  const { faultline: _details, config: _config, ...standard } = report;
  const body = reportType === 'full' ? standard : { mutationScore: score };
  try {
    const page = await upload({ baseUrl, project, version, module, key }, body);
    logger.info('Sent the report to the dashboard%s', page ? `: ${page}` : '.');
  } catch (error) {
    logger.error('Cannot send the report to %s: %s', new URL(baseUrl).origin, messageOf(error));
  }
}
