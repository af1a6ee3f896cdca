// Writes the place of each survivor to a text file.
import fs from 'node:fs/promises';
import path from 'node:path';
import type { FaultlineOptions, Logger, Report, Reporter } from '@faultline/api';
import { tokens } from 'typed-inject';

export class SurvivorsReporter implements Reporter {
  static readonly inject = tokens('logger', 'options');

  constructor(
    private readonly log: Logger,
    private readonly options: FaultlineOptions,
  ) {}

  async onReportReady(report: Report): Promise<void> {
    const lines = Object.entries(report.files).flatMap(([name, { mutants }]) =>
      mutants
        .filter(({ status }) => status === 'Survived')
        .map(({ location, replacement }) => `${name}:${location.start.line} ${replacement}\n`),
    );
    const file = path.resolve(this.options.root, this.options.survivorsFile as string);
    await fs.mkdir(path.dirname(file), { recursive: true });
    await fs.writeFile(file, lines.join(''));
    this.log.info('Wrote %d survivors to %s.', lines.length, file);
  }
}
