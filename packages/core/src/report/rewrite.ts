// Writes a report that a command has changed back to where it came from.
import type { Report } from '@faultline/api';
import { writeFileAtomic } from '@faultline/plugin-kit';
import type { Setup } from '../setup.js';
import { lastReportPath } from './read-report.js';
import { Reporters } from './reporters.js';

/** Other reporters print, upload or need what only a run has. */
const REWRITTEN = ['html', 'markdown', 'sarif'];

/** The last run's report has other forms, which follow it. */
export async function rewriteReport(setup: Setup, file: string, report: Report): Promise<void> {
  writeFileAtomic(file, JSON.stringify(report));
  const names = setup.options.reporters.filter((name) => REWRITTEN.includes(name));
  if (file !== lastReportPath(setup.options) || names.length === 0) return;
  const { calculateMutationTestMetrics } = await import('mutation-testing-metrics');
  const reporters = await Reporters.create({ ...setup, options: { ...setup.options, reporters: names } });
  await reporters.deliver(report, calculateMutationTestMetrics(report)).finally(() => reporters.wrapUp());
}
