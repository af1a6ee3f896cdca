// Declares a reporter and its options, and writes its files.
import path from 'node:path';
import type { FactoryPlugin, FaultlineOptions, Logger, Reporter } from '@faultline/api';
import { writeFileAtomic } from '../files.js';
import { plainLine } from './text.js';

export interface ReporterContext<OwnOptions = object> {
  options: FaultlineOptions & OwnOptions;
  logger: Logger;
}

export function reporterPlugin<OwnOptions = object>(
  name: string,
  create: (context: ReporterContext<OwnOptions>) => Reporter,
): FactoryPlugin<'Reporter'> {
  const factory = (options: FaultlineOptions & OwnOptions, logger: Logger): Reporter => create({ options, logger });
  return { kind: 'Reporter', name, factory: Object.assign(factory, { inject: ['options', 'logger'] as const }) };
}

/** The schema of an object of options, whose members get their defaults even when it is not given. */
export function optionSection(description: string, properties: Record<string, object>): object {
  return { description, type: 'object', default: {}, additionalProperties: false, properties };
}

export function fileOption(description: string, defaultName: string): object {
  return { description, type: 'string', minLength: 1, default: defaultName };
}

/** Writes a file that is named relative to the project, and logs where it is. */
export function writeOutput({ options, logger }: ReporterContext, fileName: string, text: string): void {
  const file = path.resolve(options.root, fileName);
  writeFileAtomic(file, text);
  logger.info('Wrote %s', plainLine(path.relative('.', file)));
}
