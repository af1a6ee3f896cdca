// The project as the live engine holds it: its options, its instrumented files, its mirrors and its workers.
import type { SkippedFile } from '@faultline/api';
import type { InstrumentedFile } from '@faultline/instrumenter';
import { relativeName, testsError } from '@faultline/plugin-kit';
import { createMirrors, type Mirrors } from '../mirror/mirrors.js';
import { overridesFor } from '../mirror/overrides.js';
import { foundationOf } from '../project/inputs/foundation.js';
import { ImportGraph } from '../project/inputs/imports.js';
import { isInert, isSettings } from '../project/inputs/kinds.js';
import { Snapshot } from '../project/inputs/snapshot.js';
import { findSources, type FoundSources, type Source } from '../project/sources/find-sources.js';
import { type Collection, collectMutants, sitesTakenBy } from '../selection/mutants/collect.js';
import { findReached } from '../selection/mutants/reached.js';
import type { Setup } from '../setup.js';
import { oneLine } from '../support/text.js';
import { Pool } from '../workers/pool.js';
import type { Stamps } from './stamps.js';
import { Studies } from './studies.js';

/** Workers keep a counter for each site, used or not, so the sites are numbered anew once so many are out of use. */
const MOST_RETIRED_SITES = 2 ** 17;

interface Instrumented {
  source: Source;
  /** Absent for a file that was skipped. */
  file?: InstrumentedFile;
  collection: Omit<Collection, 'files'>;
}

export interface Lasting {
  /** The ids of the mutants whose switches a compiler has rejected. */
  rejected: ReadonlySet<string>;
  /** Ends every process. */
  signal: AbortSignal;
}

export class OpenProject {
  readonly snapshot: Snapshot;
  readonly studies = new Studies(this);
  /** The load sites of texts that have been replaced. No test should reach them. */
  readonly retiredSites: number[] = [];
  graph!: ImportGraph;
  pool!: Pool;
  #mirrors: Mirrors | undefined;
  #found!: FoundSources;
  readonly #instrumented = new Map<string, Instrumented>();
  #nextSite = 0;
  #foundation!: { testFiles: readonly string[]; digest: string };

  /** Takes `setup` over, even if it fails. */
  static async open(setup: Setup, lasting: Lasting): Promise<OpenProject> {
    const project = new OpenProject(setup, lasting);
    const { options, getLogger } = setup;
    try {
      project.#found = await findSources(options, getLogger());
      await project.#instrument(project.sources);
      const overrides = overridesFor(options, project.files);
      project.#mirrors = await createMirrors(options, getLogger('mirror'), overrides, lasting.signal);
      project.pool = await Pool.create(setup, project.#mirrors, lasting.signal);
      project.graph = new ImportGraph(project.snapshot);
      // Until the test files are known, a change to one that the settings name counts as a change to those.
      project.#foundation = { testFiles: [], digest: project.#foundationNow([]) };
      return project;
    } catch (error) {
      await project.close();
      throw error;
    }
  }

  private constructor(
    readonly setup: Setup,
    private readonly lasting: Lasting,
  ) {
    this.snapshot = new Snapshot(setup.options);
  }

  get options(): Setup['options'] {
    return this.setup.options;
  }

  get sources(): Source[] {
    return this.#found.sources;
  }

  get files(): InstrumentedFile[] {
    return [...this.#instrumented.values()].flatMap(({ file }) => file ?? []);
  }

  get skipped(): SkippedFile[] {
    const unparsed = [...this.#instrumented].flatMap(([name, { collection }]) =>
      collection.skipped.filter(({ file }) => file === name),
    );
    return [...this.#found.skipped, ...unparsed];
  }

  /** What mutant sources say is missing. */
  get gaps(): string[] {
    return [...new Set([...this.#instrumented.values()].flatMap(({ collection }) => collection.gaps))];
  }

  fileNamed(name: string): InstrumentedFile | undefined {
    return this.#instrumented.get(name)?.file;
  }

  readonly instrumentAgain: Collection['instrumentAgain'] = async (maySwitch, among = this.files) => {
    const again = among.map((file) => this.#instrumented.get(file.name)!.collection.instrumentAgain(maySwitch, [file]));
    return (await Promise.all(again)).flat();
  };

  /** A digest of what every verdict rests on. */
  foundationFor(testFiles: readonly string[]): string {
    if (this.#foundation.testFiles.join('\n') !== testFiles.join('\n'))
      this.#foundation = { testFiles, digest: this.#foundationNow(testFiles) };
    return this.#foundation.digest;
  }

  /** Call while no trial runs. False if the change takes new options, mirrors or workers: it must then be closed. */
  async takeIn(changed: readonly string[], before: Stamps, now: Stamps): Promise<boolean> {
    if (changed.length === 0) return true;
    const { options, snapshot } = this;
    const cameOrWent = changed.filter((name) => before.has(name) !== now.has(name));
    const config = this.graph.closure(options.configFile ? [relativeName(options.root, options.configFile)] : []);
    const isFundamental = (name: string): boolean => name.endsWith('/') || isSettings(name) || config.has(name);
    // A new name may be a test file, or hide another file from an import, which no runner would notice.
    if (!cameOrWent.every(isInert) || changed.some(isFundamental)) return false;
    if (this.#nextSite - this.files.reduce((sum, file) => sum + sitesTakenBy(file), 0) > MOST_RETIRED_SITES)
      return false;

    const found = await findSources(options, this.setup.getLogger());
    const outline = ({ sources }: FoundSources): string => JSON.stringify(sources.map(({ name }) => name));
    if (outline(found) !== outline(this.#found)) return false;
    this.#found = found;
    const edited = found.sources.filter(
      ({ name, content }) => content !== this.#instrumented.get(name)!.source.content,
    );
    // A source may have been saved since the stamps were taken.
    const names = [...new Set([...changed, ...edited.map(({ name }) => name)])];
    snapshot.renew(new Set(names), now.takenAt);
    if (cameOrWent.length > 0) this.graph = new ImportGraph(snapshot);
    else this.graph.forget(names);
    const replaced = edited.flatMap(({ name }) => this.fileNamed(name) ?? []);
    await this.#instrument(edited);

    const workers = await this.pool.all();
    if (!this.#mirrors!.update(names, overridesFor(options, this.files, new Set(names)))) return false;
    if (this.#foundation.digest !== this.#foundationNow(this.#foundation.testFiles)) return false;
    await Promise.all(workers.map((worker) => worker.forget(names)));
    this.studies.dropChanged(replaced);
    return true;
  }

  /** The tests would say the same, but seconds later, and at the cost of the workers' processes. */
  refuseBroken(names: readonly string[]): void {
    const broken = this.skipped.filter(({ file }) => names.includes(file) && this.studies.restOn(file));
    if (broken.length > 0) throw testsError(broken.map(({ file, reason }) => oneLine(`${file}: ${reason}`)).join('\n'));
  }

  async close(): Promise<void> {
    await this.pool?.dispose();
    await this.#mirrors?.dispose();
    await this.setup.dispose();
  }

  /** A new text gets sites that no text has had, so that what is known of the other files' sites stays true. */
  async #instrument(sources: Source[]): Promise<void> {
    if (sources.length === 0) return;
    const { rejected, signal } = this.lasting;
    const { files, ...collection } = await collectMutants(this.setup, signal, {
      found: { sources, skipped: [] },
      firstSite: this.#nextSite,
      outline: true,
      maySwitch: (id) => !rejected.has(id),
      findReached: (files) => findReached(this.setup, files, signal),
    });
    const byName = new Map(files.map((file) => [file.name, file]));
    for (const source of sources) {
      const retired = this.fileNamed(source.name)?.loadSite;
      if (retired !== undefined) this.retiredSites.push(retired);
      this.#instrumented.set(source.name, { source, file: byName.get(source.name), collection });
    }
    for (const file of files) this.#nextSite += sitesTakenBy(file);
  }

  #foundationNow(testFiles: readonly string[]): string {
    const watched = new Set([...testFiles, ...this.sources.map(({ name }) => name)]);
    return foundationOf(this.options, this.snapshot, this.graph, watched);
  }
}
