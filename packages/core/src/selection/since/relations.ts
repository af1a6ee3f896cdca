// Which test files can reach which sources, as far as their text tells. In doubt, a test file can reach all.
import type { FaultlineOptions } from '@faultline/api';
import { setUpFiles } from '../../project/inputs/foundation.js';
import { ImportGraph } from '../../project/inputs/imports.js';
import { isSettings } from '../../project/inputs/kinds.js';
import { affectsOtherFiles, declaresTests } from '../../project/inputs/sharing.js';
import type { Snapshot } from '../../project/inputs/snapshot.js';

const EXPORTS = /\bexports?\b/;
const TEST_NAME = /(^|[/._-])(tests?|specs?|e2e)([/._-]|$)|(Test|Spec)s?\./;

export class Relations {
  readonly #graph: ImportGraph;
  readonly #setUps: string[];
  readonly #reach = new Map<string, ReadonlySet<string>>();

  constructor(
    private readonly options: FaultlineOptions,
    private readonly snapshot: Snapshot,
    private readonly sources: ReadonlySet<string>,
  ) {
    this.#graph = new ImportGraph(snapshot);
    const mocks = snapshot.names.filter((name) => /^(src\/)?__mocks__\//.test(name));
    this.#setUps = [...setUpFiles(options, snapshot, this.#graph), ...mocks];
  }

  /** Only the runner can tell for sure, and it starts after the sources are instrumented. */
  mayBeTest(name: string): boolean {
    return !name.startsWith('../') || TEST_NAME.test(name) || this.options.testFiles.length > 0;
  }

  sourcesOf(testFiles: string[]): Set<string> {
    if (testFiles.length === 0) return new Set();
    return new Set([...this.#ambient(testFiles), ...testFiles.flatMap((file) => [...this.#reachOf(file)])]);
  }

  /** Keeps the order of `all`. */
  testFilesFor(targets: ReadonlySet<string>, all: string[], sharedProcess: boolean): string[] {
    if (targets.size === 0) return [];
    const isTarget = (name: string): boolean => targets.has(name);
    if (this.#ambient(all).some(isTarget)) return all;
    const reaches = (file: string): boolean => [...this.#reachOf(file)].some(isTarget);
    if (!sharedProcess) return all.filter(reaches);
    const shared = new Set(this.sharedAmong(all));
    const loadsTarget = (file: string): boolean => [...this.loadedBy([file])].some(isTarget);
    return [...shared].some(loadsTarget) ? all : all.filter((file) => shared.has(file) || reaches(file));
  }

  /** Of test files that share a process, those that the others may need: helpers, root hooks and globals. */
  sharedAmong(testFiles: string[]): string[] {
    const textOf = (name: string): string => this.snapshot.textOf(name);
    return testFiles.filter(
      (file) => !declaresTests(textOf(file)) || [...this.#graph.closure([file])].map(textOf).some(affectsOtherFiles),
    );
  }

  /** The sources that any test may use without importing them: what set-up files load, and plain scripts. */
  #ambient(testFiles: string[]): string[] {
    if (this.options.buildCommand) return [...this.sources];
    const loaded = this.loadedBy(this.#setUps.filter((name) => !testFiles.includes(name)));
    return [...this.sources].filter((name) => loaded.has(name) || !EXPORTS.test(this.snapshot.textOf(name)));
  }

  #reachOf(testFile: string): ReadonlySet<string> {
    if (!this.#reach.has(testFile)) {
      const loaded = this.loadedBy([testFile]);
      // A test file that imports no source at all has some other way to it.
      this.#reach.set(testFile, loaded.size > 0 ? loaded : this.sources);
    }
    return this.#reach.get(testFile)!;
  }

  loadedBy(files: string[]): ReadonlySet<string> {
    const closure = [...this.#graph.closure(files)];
    const isUnsure = closure.some((name) => !isSettings(name) && this.#graph.of(name).isUnsure);
    return isUnsure ? this.sources : new Set(closure.filter((name) => this.sources.has(name)));
  }
}
