// What a verdict rests on, as one digest. It is worked out from today's baseline, so that a new test, a new import or
// a file that now hides another changes it just as an edit does.
import path from 'node:path';
import type { FaultlineOptions } from '@faultline/api';
import type { Baseline } from '../../engine/baseline/baseline.js';
import type { Unit } from '../../engine/unit.js';
import type { Engine } from '../../engine/engine.js';
import { digestOf } from '../../support/digest.js';
import type { ImportGraph } from '../../project/inputs/imports.js';
import { isCode } from '../../project/inputs/kinds.js';
import type { Snapshot } from '../../project/inputs/snapshot.js';
import type { Judgement } from '../../engine/judgement.js';
import type { Planned } from '../../engine/plan.js';
import { shareAmong } from '../../workers/trial-worker.js';
import { findIslands, type Island } from './islands.js';

interface Footing extends Island {
  /** Its tests may read files unseen, so it rests on all of them. */
  isOpaque: boolean;
}

export interface Project {
  options: FaultlineOptions;
  snapshot: Snapshot;
  graph: ImportGraph;
}

export class Keys {
  readonly #footings = new Map<Unit, Footing>();
  readonly #islands = new Map<Unit, Island[]>();
  readonly #digests = new Map<Island, string>();

  constructor(
    private readonly project: Project,
    baseline: Baseline,
    private readonly foundation: string,
  ) {
    for (const unit of baseline.units) this.#footings.set(unit, footingOf(project, unit, baseline.isPartial));
  }

  get isOpaque(): boolean {
    return [...this.#footings.values()].some(({ isOpaque }) => isOpaque);
  }

  get inputs(): string[] {
    return [...this.#footings.values()].flatMap(({ inputs }) => [...inputs]);
  }

  /** Looks for test files that are independent of the others in their process. */
  async divide(engine: Engine, planned: readonly Planned[]): Promise<void> {
    const units = new Set(planned.flatMap(({ routes }) => routes.map(({ unit }) => unit)));
    const suites = [...units].filter(
      (unit) => unit.files.length > 1 && !unit.coldReason && !this.#footings.get(unit)!.isOpaque,
    );
    await shareAmong(engine.workers, suites, async (unit, worker) => {
      const { inputs } = this.#footings.get(unit)!;
      this.#islands.set(unit, await findIslands(this.project, { runner: engine.runner, worker, unit }, inputs));
    });
  }

  keyOf(
    { mutant, routes }: Planned,
    { status, detectedIn, killedBy = [], inputs = [] }: Omit<Judgement, 'mutantId'>,
  ): string {
    const { options, snapshot, graph } = this.project;
    const isSettledByOne = status === 'Killed' && !options.disableBail;
    const detecting = routes.filter(({ unit }) => isSettledByOne && unit.files[0] === detectedIn);
    const digests = (detecting.length > 0 ? detecting : routes).map(({ unit, tests }) => {
      const files = [...tests, ...killedBy.flatMap((id) => unit.testsById.get(id) ?? [])].map(({ file }) => file);
      // What only a mutant loads may belong to any island.
      const islands = inputs.some(isCode) ? [] : (this.#islands.get(unit) ?? []);
      const island = islands.find((one) => [mutant.fileName, ...files].every((name) => one.inputs.has(name)));
      return this.#digestOf(island ?? this.#footings.get(unit)!);
    });
    const extra = [...graph.closure(inputs)];
    return digestOf([
      this.foundation,
      [mutant.location, mutant.replacement.replaceAll('\r\n', '\n')],
      snapshot.digestOfAll([mutant.fileName, ...extra, ...(readUnseen(this.project, extra) ? graph.allActive : [])]),
      digests.sort(),
      routes.flatMap(({ tests }) => tests.map(({ id }) => id)).sort(),
    ]);
  }

  #digestOf(island: Island): string {
    if (!this.#digests.has(island))
      this.#digests.set(island, digestOf([island.testFiles, this.project.snapshot.digestOfAll(island.inputs)]));
    return this.#digests.get(island)!;
  }
}

/** The files on which a unit's unmutated runs rest. */
export function footingOf(project: Project, { files, inputs }: Unit, isPartial: boolean): Footing {
  const { options, graph } = project;
  const seen = [...graph.closure([...inputs, ...files, ...files.flatMap(snapshotsOf)])];
  const isTracked = files.every((file) => inputs.includes(file));
  const isOpaque = isPartial || !isTracked || Boolean(options.buildCommand) || readUnseen(project, seen);
  return { testFiles: files, inputs: new Set(isOpaque ? [...seen, ...graph.allActive] : seen), isOpaque };
}

function readUnseen({ graph }: Project, names: string[]): boolean {
  return names.some((name) => graph.of(name).startsProcesses || graph.of(name).hasHiddenImport);
}

/** A framework may read these before the trial begins. */
function snapshotsOf(testFile: string): string[] {
  const { dir, base } = path.posix.parse(testFile);
  return [path.posix.join(dir, '__snapshots__', `${base}.snap`), `${testFile}.snapshot`];
}
