// `--incremental`: gives a run the verdicts that still hold, and keeps the run's own for the next.
import path from 'node:path';
import type { Logger, Report, RunDetails } from '@faultline/api';
import { relativeName } from '@faultline/plugin-kit';
import { isPartial } from '@faultline/plugin-kit/report';
import type { Baseline } from '../../engine/baseline/baseline.js';
import type { Engine } from '../../engine/engine.js';
import { digestOf } from '../../support/digest.js';
import { foundationOf, optionsText } from '../../project/inputs/foundation.js';
import { ImportGraph } from '../../project/inputs/imports.js';
import { isCode, isInert } from '../../project/inputs/kinds.js';
import type { Snapshot } from '../../project/inputs/snapshot.js';
import { assembleReport, sourceDigestOf } from '../../report/build.js';
import type { Setup } from '../../setup.js';
import type { Source } from '../../project/sources/find-sources.js';
import { type Judgement, stillHolds } from '../../engine/judgement.js';
import type { Planned } from '../../engine/plan.js';
import type { TrialRecord } from '../../engine/trial.js';
import { readStored, type Stored, writeStored } from './file.js';
import type { Project } from './footing.js';
import { Keys } from './keys.js';
import { type LastRun, type Observed, pack, unpack } from './last-run.js';
import { Paths } from './paths.js';
import type { Rest } from './rest.js';
import { Verdicts } from './verdicts.js';

export class Store {
  readonly #project: Project;
  readonly #log: Logger;
  readonly #file: string;
  readonly #stored: Stored;
  readonly #paths: Paths;
  readonly #verdicts = new Verdicts();
  /** The ids of the mutants that have a verdict for the files as they are, from this run's trials or an earlier run's. */
  readonly #judged = new Set<string>();
  readonly #rests = new Map<string, Rest | undefined>();
  #run: { keys: Keys; open: Map<string, Planned>; testFiles: string[]; factsOf: Engine['factsOf'] } | undefined;

  constructor(
    { options, snapshot, getLogger }: Setup & { snapshot: Snapshot },
    private readonly sources: readonly Source[],
  ) {
    this.#log = getLogger('incremental');
    this.#project = { options, snapshot, graph: new ImportGraph(snapshot) };
    this.#file = path.resolve(options.root, options.incrementalFile);
    this.#paths = new Paths(snapshot);
    this.#stored = readStored(this.#file, this.#log);
  }

  /** The last report, if a whole run is wanted and nothing that bears on it has changed. */
  unchangedReport(details: RunDetails, needsCoverage: boolean): Report | undefined {
    const { lastRun } = this.#stored;
    if (!lastRun || this.#project.options.force || isPartial({ faultline: details } as Report)) return undefined;
    if ((needsCoverage && !lastRun.details.coverage) || lastRun.digest !== this.#digestOf(lastRun)) return undefined;
    const last = this.#paths.restore(lastRun);
    const { files, tests } = unpack(last, this.sources);
    const coverage = needsCoverage ? {} : { coverage: undefined, functions: undefined };
    return assembleReport(this.#project.options, files, tests, {
      ...details,
      ...last.details,
      ...coverage,
      reused: last.tried,
    });
  }

  /** Returns the verdicts whose inputs have not changed, by mutant id. */
  async recall(engine: Engine, baseline: Baseline, open: readonly Planned[]): Promise<Map<string, Judgement>> {
    const testFiles = baseline.units.flatMap(({ files }) => files);
    const keys = new Keys(this.#project, baseline, engine.files, this.#foundationOf(testFiles));
    await keys.divide(engine, open);
    this.#run = { keys, open: new Map(open.map((one) => [one.mutant.id, one])), testFiles, factsOf: engine.factsOf };
    if (!this.#project.options.force) this.#verdicts.addStored(this.#paths.restore(this.#stored.verdicts));
    const recalled = new Map<string, Judgement>();
    for (const planned of open) {
      const { id } = planned.mutant;
      engine.killers.earlier.set(id, this.#verdicts.lastOf(id)?.killedBy ?? []);
      const holding = this.#verdicts.holdingFor(planned, keys, engine.factsOf);
      if (holding) this.#judged.add(holding.mutantId);
      if (holding) recalled.set(id, holding);
      else this.#rests.set(id, this.#verdicts.restOf(planned, keys));
    }
    return recalled;
  }

  restOf(mutantId: string): Rest | undefined {
    return this.#rests.get(mutantId);
  }

  add(judgement: Judgement, records?: readonly TrialRecord[]): void {
    const { keys, open } = this.#run!;
    const { mutantId } = judgement;
    this.#verdicts.add(open.get(mutantId)!, judgement, keys, records, this.restOf(mutantId));
    this.#judged.add(mutantId);
  }

  retract(mutantId: string): void {
    this.#judged.delete(mutantId);
  }

  /** A run of a part leaves the verdicts of the rest as they are, and so does one beside another run. */
  save(report: Report): void {
    if (!this.#run) return;
    const { keys, open, testFiles, factsOf } = this.#run;
    const now = readStored(this.#file, this.#log);
    const isWhole = !isPartial(report);
    const replaced = new Set(this.sources.flatMap(({ name, ranges }) => (isWhole && !ranges ? name : [])));
    const isKept = (name: string): boolean => !replaced.has(name) && this.#project.snapshot.isFile(name);
    const verdicts = new Map(Object.entries(now.verdicts).filter(([name]) => isKept(name)));
    for (const planned of open.values()) {
      const { id, fileName } = planned.mutant;
      const entry = this.#judged.has(id) && this.#verdicts.lastOf(id);
      if (!entry || !stillHolds(entry, planned, factsOf)) continue;
      if (!verdicts.has(fileName)) verdicts.set(fileName, {});
      verdicts.get(fileName)![id] = this.#paths.remove(entry);
    }
    const lastRun = isWhole ? this.#lastRunOf(report, keys, testFiles) : now.lastRun;
    const sorted = [...verdicts].map(([name, entries]) => [name, byName(Object.entries(entries))] as const);
    writeStored(this.#file, { verdicts: byName(sorted), lastRun });
  }

  #lastRunOf(report: Report, keys: Keys, testFiles: string[]): LastRun | undefined {
    const { snapshot, graph } = this.#project;
    const verdicts = [...this.#judged].map((id) => this.#verdicts.lastOf(id)!);
    // Other sources of mutants may give others next time, and an error deserves another try.
    const hasOtherSources = this.#project.options.mutantSources.some((name) => name !== 'builtin');
    if (hasOtherSources || verdicts.some(({ status }) => status === 'RuntimeError')) return undefined;
    const extra = [...graph.closure(verdicts.flatMap(({ inputs = [] }) => inputs))];
    const isOurs = (name: string): boolean => !name.startsWith('../') || snapshot.digestOf(name) !== undefined;
    const observed = {
      isOpaque: keys.isOpaque || extra.some((name) => graph.of(name).startsProcesses),
      testFiles,
      inputs: [...new Set([...keys.inputs, ...extra])].filter(isOurs).sort(),
    };
    return {
      digest: this.#digestOf(observed),
      ...observed,
      tried: verdicts.length,
      ...this.#paths.remove(pack(report)),
    };
  }

  #foundationOf(testFiles: string[]): string {
    const { options, snapshot, graph } = this.#project;
    return foundationOf(options, snapshot, graph, new Set([...testFiles, ...this.sources.map(({ name }) => name)]));
  }

  /** A file that nothing has read matters only by being new: as a test file, or by hiding one that was read. */
  #digestOf({ isOpaque, testFiles, inputs }: Observed): string {
    const { options, snapshot, graph } = this.#project;
    const topOf = (name: string): string => /^(\.\.\/)*[^/]*\//.exec(name)?.[0] ?? '';
    const folders = new Set(inputs.map(topOf).filter(Boolean));
    const active = snapshot.names.filter((name) => !isInert(name));
    const config = options.configFile ? graph.closure([relativeName(options.root, options.configFile)]) : [];
    return digestOf([
      this.#foundationOf(testFiles),
      optionsText(options, { choosing: true }),
      sourceDigestOf(this.sources),
      snapshot.digestOfAll([...inputs, ...config, ...(isOpaque || options.checkers.length > 0 ? active : [])]),
      active.filter((name) => isCode(name) || folders.has(topOf(name))),
    ]);
  }
}

function byName<Value>(entries: (readonly [string, Value])[]): Record<string, Value> {
  return Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
}
