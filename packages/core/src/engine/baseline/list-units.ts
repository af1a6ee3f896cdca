// Asks each suite's runner for its test files, and groups them into units.
import type { FaultlineOptions } from '@faultline/api';
import { testsError } from '@faultline/plugin-kit';
import { nameOf, planOf } from '../../options/suites/suite.js';
import { shareAmong, type Workers } from '../../workers/trial-worker.js';
import type { UnitFiles } from '../unit.js';

export interface ListSettings {
  options: FaultlineOptions;
  /** Leaves out test files that cannot matter. It gets all of them, in order, and whether any share a process. */
  chooseTestFiles?(testFiles: string[], sharedProcess: boolean): string[] | Promise<string[]>;
}

export async function listUnits(workers: Workers, { options, chooseTestFiles }: ListSettings): Promise<UnitFiles[]> {
  const { suites } = planOf(options);
  const listed = await shareAmong(workers, suites, async (suite, worker) => {
    const index = suites.indexOf(suite);
    const files = await worker.listTestFiles(index);
    return { files, suite: { index, runner: suite.runner, capabilities: worker.capabilities } };
  });
  const all = [...new Set(listed.flatMap(({ files }) => files))];
  if (all.length === 0 && !options.allowEmpty) throw noTests(options);
  const isShared = listed.some(({ suite }) => suite.capabilities.sharedProcess);
  const chosen = new Set((await chooseTestFiles?.(all, isShared)) ?? all);

  const names = new Set<string>();
  return listed.flatMap(({ files: own, suite }) => {
    const kept = own.filter((file) => chosen.has(file));
    const { sharedProcess, sharingFiles = [] } = suite.capabilities;
    const lists = new Map((sharedProcess ? [kept] : sharingFiles).flatMap((list) => list.map((file) => [file, list])));
    const groups = [...new Set(kept.map((file) => lists.get(file) ?? [file]))];
    return groups.map((files) => {
      const whole = suites.length > 1 ? `the suite "${nameOf(suites[suite.index]!)}"` : 'the whole suite';
      const several = sharedProcess || !files[0] ? whole : `${files[0]} and the files that share its process`;
      const plain = files.length === 1 && files[0] ? files[0] : several;
      const name = names.has(plain) ? `${plain} (suite ${suite.index + 1})` : plain;
      names.add(name);
      return { name, files, suite };
    });
  });
}

export function noTests(options: FaultlineOptions): Error {
  const { testFiles } = options;
  const runners = [...new Set(planOf(options).suites.map(({ runner }) => runner))].join(' and the ');
  const where =
    testFiles.length > 0
      ? `in "testFiles" (${testFiles.join(', ')}). Check those patterns`
      : 'in this project. Check its config, or name the files with "testFiles"';
  return testsError(`The ${runners} runner found no tests to run ${where}.`);
}
