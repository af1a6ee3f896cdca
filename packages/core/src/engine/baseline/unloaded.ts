// Looks into source files that no test loaded: their mutants are uncovered, unless the tests get at them another way.
import path from 'node:path';
import type { FaultlineOptions, SourceFile } from '@faultline/api';
import { type InstrumentedFile, withoutTypeChecks } from '@faultline/instrumenter';
import { optionsError } from '@faultline/plugin-kit';
import { SWITCHBOARD_NAME } from '@faultline/runtime/switchboard';
import { oneLine } from '../../support/text.js';
import { shareAmong, type TrialWorker, type Workers } from '../../workers/trial-worker.js';
import type { TrialRunner } from '../trial-runner.js';
import type { Baseline } from './baseline.js';
import { failuresIn } from './failures.js';

const THROW = 'throw new Error("Faultline is looking for this file.");';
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

/**
 * Names of the files that the tests run where reach cannot be seen: they notice when the file throws. One that was seen
 * to load may be loaded there too, as in a page and its web worker, so it throws only where there is no switchboard.
 */
export async function findHidden(
  workers: Workers,
  runner: TrialRunner,
  baseline: Baseline,
  files: readonly InstrumentedFile[],
): Promise<Set<string>> {
  const isNoticed = async (worker: TrialWorker, throwing: SourceFile[]): Promise<boolean> => {
    for (const unit of baseline.units.filter(({ suite }) => suite?.capabilities.partialReach)) {
      const run = await runner
        .runPlain(worker, unit, { start: 'cold', plainSource: { files: throwing }, bail: true })
        .catch(() => undefined);
      if (!run || failuresIn(run, ({ id }) => unit.quarantined.has(id)).length > 0) return true;
    }
    return false;
  };
  const unloaded = unloadedFiles(files, baseline).map(({ name, content }) => ({
    name,
    content: content.replace(/^(#!.*\n)?/, `$1${THROW}\n`),
  }));
  const loaded = files
    .filter(({ name, mutants, loadSite }) => mutants.length > 0 && SCRIPT.test(name) && baseline.counts.has(loadSite!))
    .map(({ name, content }) => {
      const throwing = `${content}\n;if (typeof ${SWITCHBOARD_NAME} === "undefined") ${THROW}\n`;
      return { name, content: withoutTypeChecks({ name, content: throwing }) };
    });
  const areSeen = loaded.length > 1 && !(await isNoticed(await workers.worker(0), loaded));
  const hidden = await shareAmong(workers, areSeen ? unloaded : [...unloaded, ...loaded], async (file, worker) =>
    (await isNoticed(worker, [file])) ? file.name : [],
  );
  return new Set(hidden.flat());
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
