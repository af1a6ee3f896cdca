// Which test files bear on a report's mutants now: those to run, and those that put an old verdict in doubt.
import type { Logger, Report } from '@faultline/api';
import { isDetected, type ReportedMutant, type ReportedTest, testsOf } from '@faultline/plugin-kit/report';
import type { Snapshot } from '../../project/inputs/snapshot.js';
import { findSources } from '../../project/sources/find-sources.js';
import { withMutants } from '../../report/build.js';
import { Relations } from '../../selection/since/relations.js';
import type { Setup } from '../../setup.js';
import { changedTestFiles } from './changed-tests.js';
import type { Choice } from './judge-again.js';

/** Below this, one baseline of more test files takes less than two, of which the second may not be needed. */
const QUICK_BASELINE_MS = 1500;
const SILENT = { debug() {}, info() {}, warn() {} } as unknown as Logger;

export class TestChoice {
  readonly #tests: Map<string, ReportedTest>;
  #listed: string[] = [];
  #changed: Set<string> | undefined;
  #relations: Relations | undefined;

  constructor(
    private readonly setup: Setup,
    private readonly snapshot: Snapshot,
    private readonly last: Report,
    private readonly edited: readonly string[],
  ) {
    this.#tests = testsOf(last);
  }

  /** Since the report was last written. */
  get changed(): Set<string> {
    const { setup, snapshot, last, edited } = this;
    return (this.#changed ??= changedTestFiles(setup.options, snapshot, last, { listed: this.#listed, edited }));
  }

  /** A stale mutant's `coveredBy`, and `staticReach`, are from before any of these changed. */
  get changedSinceRun(): Set<string> {
    return new Set([...(this.last.faultline!.changedTestFiles ?? []), ...this.changed]);
  }

  /** Those that reached the mutants, and those of the changed ones that import their files. */
  async choose(mutants: readonly ReportedMutant[], listed: string[], sharedProcess: boolean): Promise<Choice> {
    this.#listed = listed;
    if (this.setup.options.coverageAnalysis === 'off' || listed.includes('')) return { first: listed, all: listed };
    // Where all files share a process, the report names them all.
    const loadersOf = (mutant: ReportedMutant): string[] | undefined =>
      mutant.static && !sharedProcess ? this.last.faultline!.staticReach?.[mutant.fileName] : undefined;
    const reaching = new Set(mutants.flatMap((one) => [...this.#filesOf(one.coveredBy), ...(loadersOf(one) ?? [])]));
    const hasUnknownReach = (mutant: ReportedMutant): boolean =>
      (mutant.static ? !loadersOf(mutant) : mutant.status !== 'NoCoverage' && !mutant.coveredBy?.length) ||
      this.#filesOf(mutant.coveredBy).some((name) => !listed.includes(name));
    const changed = mutants.some((one) => one.stale || one.static) ? this.changedSinceRun : this.changed;
    // A listed file of which the report knows no test has not been seen to leave the mutants alone.
    const unsure = listed.filter((name) => changed.has(name) || !Object.hasOwn(this.last.testFiles ?? {}, name));
    const relations = await this.#relationsOf(mutants);
    const related = (some: readonly ReportedMutant[], among: string[]): string[] =>
      relations.testFilesFor(new Set(some.map(({ fileName }) => fileName)), among, sharedProcess);
    const unreached = listed.filter((name) => !reaching.has(name));
    const first = new Set([
      ...reaching,
      ...related(
        mutants,
        unsure.filter((name) => !reaching.has(name)),
      ),
      ...related(mutants.filter(hasUnknownReach), unreached),
      ...(sharedProcess ? relations.sharedAmong(unreached) : []),
    ]);
    const all = new Set([...first, ...(sharedProcess ? related(mutants, listed) : [])]);
    const isQuick = (this.last.faultline!.time?.stages.baseline ?? Infinity) < QUICK_BASELINE_MS;
    const inOrder = (names: Set<string>): string[] => listed.filter((name) => names.has(name));
    return { first: inOrder(isQuick ? all : first), all: inOrder(all) };
  }

  /** A kill rests on its killers' files. Any other verdict rests on all test files that can get at the mutant. */
  async withStaleMarks(report: Report): Promise<Report> {
    const changed = [...this.changed];
    const relations = changed.length > 0 ? await this.#relationsOf([]) : undefined;
    const mayReach = (name: string): boolean =>
      this.changed.has('') || relations!.testFilesFor(new Set([name]), changed, false).length > 0;
    const reachable = new Set(relations && Object.keys(report.files).filter(mayReach));
    const hasChanged = (ids?: string[]): boolean => this.#filesOf(ids).some((name) => this.changed.has(name));
    return withMutants(report, (mutant, file) => {
      const { status, killedBy, coveredBy } = mutant;
      if (status === 'Ignored' || status === 'Pending' || status === 'CompileError') return mutant;
      const isStale =
        isDetected(mutant) && killedBy?.length ? hasChanged(killedBy) : hasChanged(coveredBy) || reachable.has(file);
      return isStale ? { ...mutant, stale: true } : mutant;
    });
  }

  #filesOf(testIds: readonly string[] = []): string[] {
    return testIds.flatMap((id) => this.#tests.get(id)?.fileName ?? []);
  }

  async #relationsOf(mutants: readonly ReportedMutant[]): Promise<Relations> {
    if (!this.#relations) {
      const { options } = this.setup;
      const { sources } = await findSources(options, SILENT);
      const names = [
        ...sources.map(({ name }) => name),
        ...Object.keys(this.last.files),
        ...mutants.map(({ fileName }) => fileName),
      ];
      this.#relations = new Relations(options, this.snapshot, new Set(names));
    }
    return this.#relations;
  }
}
