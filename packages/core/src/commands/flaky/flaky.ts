// `faultline flaky`: names the tests that both pass and fail with no mutant.
import { randomInt } from 'node:crypto';
import { stripVTControlCharacters } from 'node:util';
import type { FaultlineConfig } from '@faultline/api';
import { testsError } from '@faultline/plugin-kit';
import { counted, percent, plainLine } from '@faultline/plugin-kit/report';
import { listUnits } from '../../engine/baseline/list-units.js';
import { isQuarantined } from '../../engine/baseline/quarantine.js';
import { Engine } from '../../engine/engine.js';
import { dependsOnOrder, hunt, type TestRecord } from './hunt.js';
import { setUp } from '../../setup.js';

interface FlakyOptions {
  /** In each of the two kinds of order. */
  runs?: number;
  seed?: number;
  signal: AbortSignal;
}

export async function flaky(
  config: FaultlineConfig,
  { runs = 10, seed = randomInt(1e6), signal }: FlakyOptions,
): Promise<number> {
  const setup = await setUp(config, 'run');
  const { options, getLogger } = setup;
  const print = (line: string): boolean => process.stdout.write(`${line}\n`);
  try {
    return await Engine.with(setup, [], signal, async (engine) => {
      const units = await listUnits(engine.workers, { options });
      print(
        `Running the tests ${counted(runs, 'time')} in their own order, and as often shuffled with --seed ${seed}.`,
      );
      const seeds = Array.from({ length: runs }, (_, run) => [undefined, seed + run]).flat();
      let done = 0;
      const records = await hunt(engine, units, seeds, () =>
        getLogger().debug('Run %d of %d is over.', ++done, seeds.length),
      );

      const unsteady = records.filter(
        (record) => failuresOf(record) > 0 && failuresOf(record) < record.attempts.length,
      );
      const isKnown = ({ test }: TestRecord): boolean => isQuarantined(test, options.quarantine);
      for (const record of unsteady) print(describe(record, await dependsOnOrder(engine, record), isKnown(record)));
      const found = unsteady.filter((record) => !isKnown(record)).length;
      const broken = records.filter((record) => failuresOf(record) === record.attempts.length && !isKnown(record));
      const brokenLines = broken.map((record) => `\n  ${titleOf(record)}\n    ${errorOf(record)}`).join('');
      if (broken.length > 0 && found === 0) throw testsError(`These fail in every run. Mend them first:${brokenLines}`);
      if (broken.length > 0) print(`\nThese fail in every run:${brokenLines}`);
      print(`\n${found ? counted(found, 'flaky test') : 'No flaky test'} among ${records.length - units.length}.`);
      return found > 0 ? 1 : 0;
    });
  } finally {
    await setup.dispose();
  }
}

function describe(record: TestRecord, isByOrder: boolean, isKnown: boolean): string {
  const [failed, total] = [failuresOf(record), record.attempts.length];
  const { seed } = record.attempts.find(({ error }) => error !== undefined)!;
  const where = seed === undefined ? "in the suite's own order" : `with --runs 1 --seed ${seed}`;
  return [
    `\n${titleOf(record)}${isKnown ? ' (in quarantine)' : ''}`,
    `  Failed ${failed} of ${total} times (${percent((100 * failed) / total, 0)}): ${errorOf(record)}`,
    isByOrder ? `  Order is the cause: it fails ${where}.` : '  Order is not the cause.',
  ].join('\n');
}

function failuresOf({ attempts }: TestRecord): number {
  return attempts.filter(({ error }) => error !== undefined).length;
}

function titleOf({ test }: TestRecord): string {
  return plainLine([test.file, test.name].filter(Boolean).join(' › '));
}

function errorOf({ attempts }: TestRecord): string {
  return plainLine(stripVTControlCharacters(attempts.find(({ error }) => error !== undefined)!.error!), 300);
}
