// The copies of the project that tests run in: one for each worker, made when it is first needed.
import fs from 'node:fs';
import path from 'node:path';
import type { FaultlineOptions, Logger } from '@faultline/api';
import { messageOf } from '@faultline/plugin-kit';
import { remove } from './copy.js';
import { Layout } from './layout.js';
import { Mirror } from './mirror.js';
import { TreeReader } from '../project/reader.js';
import { planOf } from '../options/suites/suite.js';
import { prepare } from './prepare.js';
import { claimScratch } from './scratch.js';
import { workspaceRoot } from '../support/workspace.js';

export type { Mirror };

export interface Mirrors {
  /** The free mirror with the lowest index, as it was first made. */
  acquire(): Promise<Mirror>;
  release(mirror: Mirror): void;
  /**
   * Takes these files from the project again, or from `overrides`, while no trial runs. False if that takes new
   * mirrors, as it does after a build.
   */
  update(names: readonly string[], overrides: ReadonlyMap<string, string>): boolean;
  /** Of all mirrored files, relative to the project. */
  fileNames: string[];
  /** Holds all the mirrors. */
  folder: string;
  /** `failed` keeps the mirrors for a look, unless `cleanTempDir` is `always`. */
  dispose(failed?: boolean): Promise<void>;
}

/** `overrides` holds the instrumented text of files, by their names relative to the project. */
export async function createMirrors(
  options: FaultlineOptions,
  log: Logger,
  overrides: ReadonlyMap<string, string>,
  signal?: AbortSignal,
): Promise<Mirrors> {
  const project = fs.realpathSync.native(options.root);
  const scratch = claimScratch(project);
  const { folder } = scratch;
  const ended = new AbortController();

  function dispose(failed = false): Promise<void> {
    if (ended.signal.aborted) return Promise.resolve();
    ended.abort();
    try {
      if (options.cleanTempDir === 'always' || (options.cleanTempDir && !failed)) remove(folder);
      else log.info('The mirrors are kept in %s until the next run.', folder);
    } catch (error) {
      log.warn('Could not remove %s: %s', folder, messageOf(error));
    }
    return Promise.resolve(scratch.release());
  }

  try {
    const places = { project, workspace: workspaceRoot(project), temp: path.dirname(folder) };
    const layout = new Layout(new TreeReader(places, options, log), path.join(folder, '0'), overrides.keys());
    const { preparation } = planOf(options);
    const blueprint = {
      folder,
      places,
      layout,
      buildCommand: preparation.length > 0 ? undefined : options.buildCommand,
      signal: AbortSignal.any([ended.signal, signal ?? []].flat()),
    };
    const first = new Mirror(0, blueprint, layout.with(overrides));
    const prepared = await prepare(first, preparation, options, log);
    let tree = await first.build();
    blueprint.buildCommand ??= prepared;
    const free = [first];
    const used = new Set<Mirror>();
    let count = 1;
    return {
      folder,
      fileNames: [...layout.files().keys()].sort(),
      dispose,
      update(names, texts) {
        if (blueprint.buildCommand) return false;
        const edits = names.flatMap((name) => layout.reread(name, texts.get(name)) ?? []);
        for (const { applyTo } of edits) tree = applyTo(tree);
        for (const mirror of new Set([first, ...used])) mirror.update(edits);
        return edits.length === names.length;
      },
      release: (mirror) => void (free.includes(mirror) || free.push(mirror)),
      acquire: () =>
        Promise.resolve().then(() => {
          const mirror = free.sort((a, b) => a.index - b.index).shift() ?? new Mirror(count++, blueprint, tree);
          if (used.has(mirror)) mirror.reset();
          used.add(mirror);
          return mirror;
        }),
    };
  } catch (error) {
    // Only a failed build leaves something worth a look.
    await dispose((error as { exitCode?: number }).exitCode === 3);
    throw error;
  }
}
