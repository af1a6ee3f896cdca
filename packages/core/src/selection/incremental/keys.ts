// What a verdict rests on, as digests: one by whole files, and one by functions. It holds while either is the same. They
// are worked out from today's baseline, so that a new test, a new import or a file that now hides another changes them
// just as an edit does.
import type { InstrumentedFile } from '@faultline/instrumenter';
import type { Baseline } from '../../engine/baseline/baseline.js';
import { causeOf } from '../../engine/cause.js';
import { NO_TEST, type Unit } from '../../engine/unit.js';
import type { Engine } from '../../engine/engine.js';
import { digestOf } from '../../support/digest.js';
import { isCode } from '../../project/inputs/kinds.js';
import type { Judgement } from '../../engine/judgement.js';
import type { Planned } from '../../engine/plan.js';
import type { TrialRecord } from '../../engine/trial.js';
import { shareAmong } from '../../workers/trial-worker.js';
import { type Footing, footingOf, type Project, readUnseen } from './footing.js';
import { FunctionKeys, type Ground } from './function-keys.js';
import { findIslands } from './islands.js';
import { Rest, through } from './rest.js';

type Verdict = Omit<Judgement, 'mutantId'>;

/** A verdict, with what it rests on. */
export interface Entry extends Verdict {
  /** Going by whole files. */
  key: string;
  /** Going by functions, where that can be done. */
  functionKey?: string;
  /** If its trials could tell: the bodies that they entered, and the same tests with no mutant did not. */
  entered?: string[];
  /** For a survivor that several units reach: the start of the finest key that it would have with each alone. */
  unitKeys?: string[];
}

const UNIT_KEY_LENGTH = 16;

/** In the order of the stored file. */
export function verdictIn({
  status,
  killedBy,
  detectedIn,
  inputs,
  testsCompleted,
  statusReason,
  cause,
}: Verdict): Verdict {
  return { status, killedBy, detectedIn, inputs, testsCompleted, statusReason, cause };
}

export class Keys {
  readonly #footings = new Map<Unit, Footing>();
  readonly #islands = new Map<Unit, Footing[]>();
  readonly #digests = new Map<Footing, string>();
  readonly #functions: FunctionKeys;

  constructor(
    private readonly project: Project,
    private readonly baseline: Baseline,
    files: readonly InstrumentedFile[],
    private readonly foundation: string,
  ) {
    for (const unit of baseline.units) this.#footings.set(unit, footingOf(project, unit, baseline.isPartial));
    this.#functions = new FunctionKeys(project, files);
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

  /** For a verdict that these trials have just given. Without them, it rests on whole files. */
  entryOf(planned: Planned, verdict: Verdict, records?: readonly TrialRecord[], rest?: Rest): Entry {
    const now = records && this.#functions.enteredBy(this.#groundsOf(planned, verdict), records);
    // A kill rests on its own unit alone.
    const before = rest && verdict.status !== 'Killed' ? rest.earlier.entered : [];
    return this.#entryOf(planned, verdict, now && before && [...new Set([...now, ...before])].sort());
  }

  /** The entry for the files as they are now, if it holds for them. */
  renewed(planned: Planned, entry: Entry): Entry | undefined {
    const key = this.#fileKeyOf(planned, entry);
    if (key === entry.key) return entry;
    const verdict = (): Entry => ({ ...entry, key, cause: causeOf(planned, entry.status) });
    if (entry.functionKey && entry.functionKey === this.#functionKeyOf(planned, entry, entry.entered)) return verdict();
    // Fewer units may reach it than before.
    const isSurvived = this.restOf(planned, entry)?.planned.routes.length === 0;
    return isSurvived ? this.#entryOf(planned, verdict(), entry.entered) : undefined;
  }

  restOf(planned: Planned, entry: Entry): Rest | undefined {
    const { routes } = planned;
    const killing = routes.find(({ unit }) => entry.status === 'Killed' && unit.files[0] === entry.detectedIn);
    if (killing) return new Rest(planned, [killing, ...routes.filter((route) => route !== killing)]);
    if (entry.status !== 'Survived') return undefined;
    const known = new Set(entry.unitKeys ?? [(entry.functionKey ?? entry.key).slice(0, UNIT_KEY_LENGTH)]);
    const keys = this.#unitKeysOf(planned, entry, entry.entered);
    const open = routes.filter((_, at) => !known.has(keys[at]!));
    return open.length < routes.length ? new Rest(planned, open, entry) : undefined;
  }

  #entryOf(planned: Planned, verdict: Verdict, entered: Entry['entered']): Entry {
    const { status, ...others } = verdictIn(verdict);
    const isDivisible = status === 'Survived' && planned.routes.length > 1;
    return {
      status,
      key: this.#fileKeyOf(planned, verdict),
      functionKey: this.#functionKeyOf(planned, verdict, entered),
      entered,
      unitKeys: isDivisible ? this.#unitKeysOf(planned, verdict, entered).sort() : undefined,
      ...others,
    };
  }

  #unitKeysOf(planned: Planned, verdict: Verdict, entered: Entry['entered']): string[] {
    return planned.routes.map((route) => {
      const alone = through(planned, [route]);
      return (this.#functionKeyOf(alone, verdict, entered) ?? this.#fileKeyOf(alone, verdict)).slice(
        0,
        UNIT_KEY_LENGTH,
      );
    });
  }

  #fileKeyOf(planned: Planned, verdict: Verdict): string {
    const { mutant, routes } = planned;
    return digestOf([
      this.foundation,
      [mutant.location, mutant.replacement.replaceAll('\r\n', '\n')],
      this.project.snapshot.digestOfAll([mutant.fileName, ...this.#extraInputsOf(verdict)]),
      this.#groundsOf(planned, verdict)
        .map(({ footing }) => this.#digestOf(footing))
        .sort(),
      routes.flatMap(({ tests }) => tests.map(({ id }) => id)).sort(),
    ]);
  }

  #functionKeyOf(planned: Planned, verdict: Verdict, entered: Entry['entered']): string | undefined {
    const key = entered && this.#functions.keyOf(planned, this.#groundsOf(planned, verdict), entered);
    const extra = verdict.inputs && this.project.snapshot.digestOfAll(this.#extraInputsOf(verdict));
    return key && digestOf([this.foundation, planned.mutant.replacement, key, extra]);
  }

  #extraInputsOf({ inputs = [] }: Verdict): string[] {
    const { graph } = this.project;
    const extra = [...graph.closure(inputs)];
    return readUnseen(this.project, extra) ? [...extra, ...graph.allActive] : extra;
  }

  #groundsOf({ mutant, routes }: Planned, { status, detectedIn, killedBy = [], inputs = [] }: Verdict): Ground[] {
    const isSettledByOne = status === 'Killed' && !this.project.options.disableBail;
    const detecting = routes.filter(({ unit }) => isSettledByOne && unit.files[0] === detectedIn);
    const killer = detecting.length > 0 ? (killedBy[0] ?? NO_TEST) : undefined;
    return (detecting.length > 0 ? detecting : routes).map((route) => {
      const { unit, tests } = route;
      // What only a mutant loads may belong to any island.
      const islands = inputs.some(isCode) ? [] : (this.#islands.get(unit) ?? []);
      const files = (): string[] =>
        [...tests, ...killedBy.flatMap((id) => unit.testsById.get(id) ?? [])].map(({ file }) => file);
      const island = islands.find((one) => [mutant.fileName, ...files()].every((name) => one.inputs.has(name)));
      return { route, study: this.baseline.studies.get(unit)!, footing: island ?? this.#footings.get(unit)!, killer };
    });
  }

  #digestOf(footing: Footing): string {
    if (!this.#digests.has(footing))
      this.#digests.set(footing, digestOf([footing.testFiles, this.project.snapshot.digestOfAll(footing.inputs)]));
    return this.#digests.get(footing)!;
  }
}
