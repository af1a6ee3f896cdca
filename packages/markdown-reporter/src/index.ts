// The `markdown` reporter: a summary for a pull request, and on GitHub Actions the job summary and annotations.
import fs from 'node:fs';
import type { PluginDescriptor, Report } from '@faultline/api';
import { messageOf } from '@faultline/plugin-kit';
import {
  fileOption,
  optionSection,
  reporterPlugin,
  repositoryNames,
  writeOutput,
  type ReporterContext,
} from '@faultline/plugin-kit/report';
import { annotations, lineLinks } from './github.js';
import { summaryOf } from './summary.js';

interface MarkdownOptions {
  markdownReporter: { fileName: string; maxBytes: number; jobSummary: boolean; maxAnnotations: number };
}

export const faultlineOptionsSchema = {
  properties: {
    markdownReporter: optionSection('Settings for the `markdown` reporter.', {
      fileName: fileOption('Where to write the summary.', 'reports/mutation/mutation.md'),
      maxBytes: {
        description: 'The greatest size of the summary. The default fits a comment on GitHub.',
        type: 'integer',
        minimum: 2000,
        maximum: 1_000_000,
        default: 65_000,
      },
      jobSummary: { description: 'On GitHub Actions, add it to the job summary.', type: 'boolean', default: true },
      maxAnnotations: {
        description: 'On GitHub Actions, how many lines to annotate. GitHub shows ten for a step.',
        type: 'integer',
        minimum: 0,
        default: 10,
      },
    }),
  },
};

export const faultlinePlugins: PluginDescriptor[] = [
  reporterPlugin<MarkdownOptions>('markdown', (context) => ({ onReportReady: (report) => publish(report, context) })),
];

function publish(report: Report, context: ReporterContext<MarkdownOptions>): void {
  const { fileName, maxBytes, jobSummary, maxAnnotations } = context.options.markdownReporter;
  const { GITHUB_ACTIONS, GITHUB_STEP_SUMMARY } = process.env;
  const nameInRepository = repositoryNames(context.options.root);
  const summary = summaryOf(report, maxBytes, lineLinks(nameInRepository));
  writeOutput(context, fileName, summary);
  if (GITHUB_ACTIONS) process.stdout.write(annotations(report, maxAnnotations, nameInRepository));
  if (!jobSummary || !GITHUB_STEP_SUMMARY) return;
  try {
    fs.appendFileSync(GITHUB_STEP_SUMMARY, `\n${summary}`);
  } catch (error) {
    context.logger.warn('Cannot add to the job summary that GITHUB_STEP_SUMMARY names: %s', messageOf(error));
  }
}
