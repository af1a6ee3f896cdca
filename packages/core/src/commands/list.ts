// `faultline list`: the mutants, with no test run.
import type { FaultlineConfig } from '@faultline/api';
import { SourceText } from '@faultline/plugin-kit';
import { oneLine } from '../support/text.js';
import { collectMutants } from '../selection/mutants/collect.js';
import { setUp } from '../setup.js';

const EXCERPT_LENGTH = 60;

export async function list(
  config: FaultlineConfig,
  { json, signal }: { json?: boolean; signal: AbortSignal },
): Promise<void> {
  const setup = await setUp(config, 'report');
  try {
    const { files } = await collectMutants(setup, signal);
    const mutants = files.flatMap((file) => {
      const text = new SourceText(file.content);
      return file.mutants.map(({ id, fileName, location, mutatorName, replacement, description, ignoreReason }) => ({
        id,
        fileName,
        location,
        mutatorName,
        original: text.slice(location),
        replacement,
        description,
        ignoreReason,
      }));
    });
    if (json) {
      process.stdout.write(`${JSON.stringify({ version: 1, mutants }, undefined, 2)}\n`);
      return;
    }
    const lines = mutants.map(
      ({ id, fileName, location: { start }, mutatorName, original, replacement, ignoreReason }) => {
        const change = `${oneLine(original, EXCERPT_LENGTH)} → ${oneLine(replacement, EXCERPT_LENGTH) || '(nothing)'}`;
        const ignored = ignoreReason === undefined ? '' : `  (ignored: ${oneLine(ignoreReason)})`;
        return `${id}  ${oneLine(fileName)}:${start.line}:${start.column}  ${oneLine(mutatorName)}  ${change}${ignored}\n`;
      },
    );
    process.stdout.write(lines.join(''));
  } finally {
    await setup.dispose();
  }
}
