// Looks into source files that no test loaded: their mutants are uncovered, unless the tests get at them another way.
import path from 'node:path';
import type { FaultlineOptions } from '@faultline/api';
import type { InstrumentedFile } from '@faultline/instrumenter';
import { optionsError } from '@faultline/plugin-kit';
import { oneLine } from '../../support/text.js';
import { shareAmong, type Workers } from '../../workers/trial-worker.js';
import type { TrialRunner } from '../trial-runner.js';
import type { Baseline } from './baseline.js';
import { failuresIn } from './failures.js';

const BUILT = /(^|\/)(dist|build|out|lib|cjs|esm|bundles?)\//;
const SCRIPT = /\.[cm]?[jt]sx?$/;
const BUILD_ADVICE =
  'Set "buildCommand", so that it is built from the mutated source, or point the tests at the source.';

export function unloadedFiles(files: readonly InstrumentedFile[], { counts, units }: Baseline): InstrumentedFile[] {
  // A unit that fails on instrumented code may do so before any of it runs.
  const read = new Set(
    units.flatMap(({ coldReason, inputs }) => (coldReason?.kind === 'failsInstrumented' ? inputs : [])),
  );
  return files.filter(
    ({ name, loadSite, mutants }) =>
      mutants.length > 0 && loadSite !== undefined && !counts.has(loadSite) && !read.has(name),
  );
}

/** Names of those that the tests run where reach cannot be seen: they notice when the file throws. */
export async function findHidden(
  workers: Workers,
  runner: TrialRunner,
  { units }: Baseline,
  unloaded: InstrumentedFile[],
): Promise<Set<string>> {
  const hidden = new Set<string>();
  await shareAmong(workers, unloaded, async ({ name, content }, worker) => {
    const file = {
      name,
      content: content.replace(/^(#!.*\n)?/, '$1throw new Error("Faultline is looking for this file.");\n'),
    };
    for (const unit of units.filter(({ suite }) => suite?.capabilities.partialReach)) {
      const run = await runner
        .runPlain(worker, unit, { start: 'cold', plainSource: { file }, bail: true })
        .catch(() => undefined);
      if (!run || failuresIn(run, ({ id }) => unit.quarantined.has(id)).length > 0) return void hidden.add(name);
    }
  });
  return hidden;
}

/** Throws if no mutant could ever reach the tests. Returns notices for the files of which that seems true. */
export function explainUnloaded(
  options: FaultlineOptions,
  files: readonly InstrumentedFile[],
  unloaded: InstrumentedFile[],
  { units }: Baseline,
): string[] {
  if (unloaded.length === 0 || units.length === 0) return [];
  const known = new Set([...files.map(({ name }) => name), ...units.flatMap((unit) => unit.files)]);
  const loaded = [...new Set(units.flatMap(({ inputs }) => inputs))].filter(
    (name) => SCRIPT.test(name) && !known.has(name),
  );
  const sourceFolders = new Set(files.map(({ name }) => name.split('/')[0]));
  const built = loaded.filter(
    (name) => BUILT.test(name) && !name.startsWith('../') && !sourceFolders.has(name.split('/')[0]),
  );
  const builtByStem = new Map(built.map((name) => [stemOf(name), name]));
  const twinned = unloaded.find(({ name }) => builtByStem.has(stemOf(name)));

  if (unloaded.length < files.filter(({ mutants }) => mutants.length > 0).length) {
    return twinned
      ? [
          `The tests load ${builtByStem.get(stemOf(twinned.name))} but not ${twinned.name}. If that is built output, its mutants look uncovered. ${BUILD_ADVICE}`,
        ]
      : [];
  }
  const none = `The tests load none of the files to mutate, such as ${oneLine(unloaded[0]!.name)}`;
  if (built.length > 0)
    throw optionsError(
      `${none}. They load ${oneLine(twinned ? builtByStem.get(stemOf(twinned.name))! : built[0]!)}, which looks like built output. ${BUILD_ADVICE}`,
    );
  const advice =
    'If they should, check "mutate", and that no alias or absolute path leads the tests out of the mirror to the original files.';
  const isChosen =
    options.since !== undefined ||
    loaded.some((name) => sourceFolders.has(name.split('/')[0]) && !/config|\brc\b/.test(name));
  if (!isChosen) throw optionsError(`${none}. ${advice}`);
  return [`${none}. ${advice}`];
}

function stemOf(name: string): string {
  return path.posix.basename(name).split('.')[0]!;
}
