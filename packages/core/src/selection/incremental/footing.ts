// The files on which a unit's unmutated runs rest.
import path from 'node:path';
import type { FaultlineOptions } from '@faultline/api';
import type { Unit } from '../../engine/unit.js';
import type { ImportGraph } from '../../project/inputs/imports.js';
import type { Snapshot } from '../../project/inputs/snapshot.js';

export interface Project {
  options: FaultlineOptions;
  snapshot: Snapshot;
  graph: ImportGraph;
}

export interface Footing {
  testFiles: string[];
  inputs: ReadonlySet<string>;
  /** Its tests may read files unseen, so it rests on all of them. */
  isOpaque?: boolean;
}

export function footingOf(project: Project, { files, inputs }: Unit, isPartial: boolean): Footing {
  const { options, graph } = project;
  const seen = [...graph.closure([...inputs, ...files, ...files.flatMap(snapshotsOf)])];
  const isTracked = files.every((file) => inputs.includes(file));
  const isOpaque = isPartial || !isTracked || Boolean(options.buildCommand) || readUnseen(project, seen);
  return { testFiles: files, inputs: new Set(isOpaque ? [...seen, ...graph.allActive] : seen), isOpaque };
}

export function readUnseen({ graph }: Project, names: string[]): boolean {
  return names.some((name) => graph.of(name).startsProcesses || graph.of(name).hasHiddenImport);
}

/** A framework may read these before the trial begins. */
function snapshotsOf(testFile: string): string[] {
  const { dir, base } = path.posix.parse(testFile);
  return [path.posix.join(dir, '__snapshots__', `${base}.snap`), `${testFile}.snapshot`];
}
