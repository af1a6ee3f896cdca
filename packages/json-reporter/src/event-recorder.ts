// Writes each event that reporters get to a numbered file, for those who write or debug a reporter.
import fs from 'node:fs';
import path from 'node:path';
import type { Reporter } from '@faultline/api';
import { fileError, writeFileAtomic } from '@faultline/plugin-kit';
import type { ReporterContext } from '@faultline/plugin-kit/report';

export function eventRecorder({ options }: ReporterContext<{ eventReporter: { baseDir: string } }>): Reporter {
  const folder = path.resolve(options.root, options.eventReporter.baseDir);
  let count = 0;
  const record =
    (name: keyof Reporter) =>
    (event: unknown): void => {
      if (!count) removeEvents(folder);
      writeFileAtomic(path.join(folder, `${String(count++).padStart(5, '0')}-${name}.json`), JSON.stringify(event));
    };
  return {
    onBaselineReady: record('onBaselineReady'),
    onPlanReady: record('onPlanReady'),
    onMutantTested: record('onMutantTested'),
    onReportReady: record('onReportReady'),
  };
}

/** The folder may hold the user's own files too. */
function removeEvents(folder: string): void {
  try {
    const names = fs.existsSync(folder) ? fs.readdirSync(folder) : [];
    for (const name of names) if (/^\d{5,}-on\w+\.json$/.test(name)) fs.rmSync(path.join(folder, name));
  } catch (error) {
    throw fileError('write to', folder, error);
  }
}
