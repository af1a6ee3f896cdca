// Narrows a run to what has changed: the files to instrument, the test files to run, and the mutants to test.
import type { FaultlineOptions, Location, Mutant } from '@faultline/api';
import type { InstrumentedMutant } from '@faultline/instrumenter';
import { SourceText } from '@faultline/plugin-kit';
import type { Baseline } from '../../engine/baseline/baseline.js';
import type { Engine } from '../../engine/engine.js';
import { isCode, isInert, isSettings } from '../../project/inputs/kinds.js';
import type { Snapshot } from '../../project/inputs/snapshot.js';
import type { Source } from '../../project/sources/find-sources.js';
import type { Planned } from '../../engine/plan.js';
import { changedLines } from '../../project/git/changed-lines.js';
import type { Lines } from '../../project/git/patch.js';
import { Relations } from './relations.js';
import { Uses } from './uses.js';

export class Changes {
  /** Those that are worth instrumenting. */
  readonly sources: Source[];
  /** The sources for which all test files that can matter are run. Known once the baseline is recorded. */
  targets: ReadonlySet<string> = new Set();
  readonly #lines: Map<string, Lines[]>;
  readonly #relations: Relations;
  /** The sources that changed files may reach, should those turn out to be test files. */
  readonly #reachable: Set<string>;
  #changedTests = new Set<string>();

  constructor(
    private readonly options: FaultlineOptions,
    private readonly snapshot: Snapshot,
    sources: Source[],
  ) {
    const names = new Set(sources.map(({ name }) => name));
    const mayMatter = (name: string): boolean =>
      names.has(name) || (isCode(name) && !isInert(name) && !isSettings(name) && !/(^|\/)node_modules\//.test(name));
    this.#lines = changedLines(snapshot.root, options.since!, mayMatter);
    this.#relations = new Relations(options, snapshot, names);
    const others = options.changedLinesOnly
      ? []
      : [...this.#lines.keys()].filter((name) => !names.has(name) && mayMatter(name));
    this.#reachable = this.#relations.sourcesOf(others.filter((name) => this.#relations.mayBeTest(name)));
    this.sources = sources.filter(({ name }) => this.#lines.get(name)?.length || this.#reachable.has(name));
    for (const { name, content } of this.sources) this.#lines.set(name, asInScript(this.#lines.get(name), content));
  }

  readonly isOnChangedLine = (fileName: string, { start, end }: Location): boolean =>
    this.#lines.get(fileName)?.some(([first, last]) => start.line <= last && end.line >= first) ?? false;

  /** Before the baseline. */
  readonly mayTake = ({ fileName, location }: Mutant): boolean =>
    this.#reachable.has(fileName) || this.isOnChangedLine(fileName, location);

  /** `take` needs to know which of the changed files are tests. */
  noteTestFiles(all: readonly string[]): void {
    this.#changedTests = new Set(all.filter((file) => !this.options.changedLinesOnly && this.#lines.has(file)));
  }

  /** Those on changed lines, and those that the changed tests use. */
  take(planned: readonly Planned[]): Planned[] {
    const changed = this.#changedTests;
    const isRun = ({ routes }: Planned): boolean =>
      routes.some(({ tests }) => tests.some(({ file }) => changed.has(file)));
    const isLoaded = ({ routes }: Planned): boolean =>
      routes.some(
        ({ unit, tests, isStatic }) => (isStatic || tests.length === 0) && unit.files.some((file) => changed.has(file)),
      );
    const project = {
      textOf: (name: string) => this.snapshot.textOf(name),
      loadedBy: (name: string) =>
        changed.has(name) ? this.#relations.sourcesOf([name]) : this.#relations.loadedBy([name]),
    };
    const uses = new Uses(
      project,
      changed,
      planned.filter(isRun).map(({ mutant }) => mutant),
    );
    return planned.filter(
      (one) =>
        this.isOnChangedLine(one.mutant.fileName, one.mutant.location) ||
        isRun(one) ||
        (isLoaded(one) && uses.includes(one.mutant)),
    );
  }

  async recordBaseline(
    engine: Engine,
    mutants: readonly Mutant[],
    wanted: readonly InstrumentedMutant[],
  ): Promise<Baseline> {
    let isCutSuite = false;
    const chooseTestFiles = (all: string[], sharedProcess: boolean): string[] => {
      this.noteTestFiles(all);
      const edited = mutants.filter(({ fileName, location }) => this.isOnChangedLine(fileName, location));
      this.targets = new Set([
        ...edited.map(({ fileName }) => fileName),
        ...this.#relations.sourcesOf([...this.#changedTests]),
      ]);
      const chosen = this.#relations.testFilesFor(this.targets, all, sharedProcess);
      isCutSuite = sharedProcess && chosen.length < all.length;
      return chosen;
    };
    try {
      return await engine.recordBaseline({ wanted, chooseTestFiles });
    } catch (error) {
      // Test files that share a process may need each other.
      if (!isCutSuite || (error as { exitCode?: number }).exitCode !== 3) throw error;
      return engine.recordBaseline({ wanted });
    }
  }
}

/** Git ends a line at a line feed only; JavaScript knows more ways. */
function asInScript(lines: Lines[] = [], content: string): Lines[] {
  if (!/\r(?!\n)|[\u2028\u2029]/.test(content)) return lines;
  const text = new SourceText(content);
  const feeds = [-1, ...[...content.matchAll(/\n/g)].map(({ index }) => index)];
  const lineAt = (offset = content.length): number => text.positionOf(offset).line;
  return lines.map(([first, last]) => [lineAt((feeds[first - 1] ?? -1) + 1), lineAt(feeds[last])]);
}
