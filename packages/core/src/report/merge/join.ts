// Joins reports into one. Test ids are each report's own, so they are given anew.
import type { FileCoverage, Report, RunDetails } from '@faultline/api';
import { optionsError } from '@faultline/plugin-kit';
import { byLocation, sourceDigestOf } from '../build.js';
import { withTestIds } from '../test-ids.js';
import { joinDetails } from './join-details.js';
import { nameIn, type Part } from './parts.js';

type FileResult = Report['files'][string];
type MutantResult = FileResult['mutants'][number];

export function joinReports(parts: readonly Part[]): Pick<Report, 'files' | 'testFiles' | 'faultline'> {
  const joiner = new Joiner();
  for (const part of parts) joiner.add(part);
  const files = [...joiner.files].sort(([a], [b]) => (a < b ? -1 : 1));
  for (const [, { mutants }] of files) mutants.sort(byLocation);
  const runs = parts.flatMap(({ report: { faultline }, folder }) => (faultline ? [{ ...faultline, folder }] : []));
  const digests = new Set(parts.map(({ report, folder }) => `${folder}${report.faultline?.sourceDigest ?? '?'}`));
  const sourceDigest =
    digests.size === 1 && runs[0]?.folder === ''
      ? runs[0].sourceDigest
      : sourceDigestOf(files.map(([name, { source }]) => ({ name, content: source })));
  const hasCoverage = runs.some(({ coverage }) => coverage);
  return {
    files: Object.fromEntries(files),
    testFiles: Object.fromEntries(joiner.testFiles),
    faultline: {
      version: 1,
      sourceDigest,
      allKillers: parts.every(({ report }) => report.faultline?.allKillers) || undefined,
      ...joinDetails(runs),
      coverage: hasCoverage ? Object.fromEntries(joiner.coverage) : undefined,
      functions: hasCoverage ? Object.fromEntries(joiner.functions) : undefined,
    },
  };
}

class Joiner {
  readonly files = new Map<string, FileResult>();
  readonly testFiles = new Map<string, NonNullable<Report['testFiles']>[string]>();
  readonly coverage = new Map<string, FileCoverage>();
  readonly functions = new Map<string, NonNullable<RunDetails['functions']>[string]>();
  /** By what they are, whatever their ids. */
  readonly #tests = new Map<string, string>();
  readonly #mutants = new Map<string, MutantResult>();
  /** The file of the mutant that has each id. */
  readonly #owners = new Map<string, string>();
  readonly #firstSeenIn = new Map<string, string>();

  add(part: Part): void {
    const { files, faultline } = part.report;
    const testIds = this.#addTests(part);
    for (const [given, file] of Object.entries(files)) {
      const name = nameIn(part, given);
      if (!this.files.has(name)) this.files.set(name, { ...file, mutants: [] });
      this.#checkSame(part, name, this.files.get(name)!.source, file.source);
      for (const mutant of file.mutants)
        this.#addMutant(
          name,
          withTestIds(mutant, (id) => testIds.get(id)),
        );
    }
    for (const [given, counts] of Object.entries(faultline?.coverage ?? {})) {
      const name = nameIn(part, given);
      this.coverage.set(name, highest(counts, this.coverage.get(name)));
      const functions = (faultline?.functions?.[given] ?? []).map(({ bodyMutantId: id, ...rest }) => ({
        ...rest,
        bodyMutantId: id && this.#idFor(name, id),
      }));
      this.functions.set(name, functions);
    }
  }

  #addTests(part: Part): Map<string, string> {
    const ids = new Map<string, string>();
    for (const [given, { source, tests }] of Object.entries(part.report.testFiles ?? {})) {
      const name = nameIn(part, given);
      if (!this.testFiles.has(name)) this.testFiles.set(name, { source, tests: [] });
      const joined = this.testFiles.get(name)!;
      this.#checkSame(part, name, joined.source, source);
      const twins = new Map<string, number>();
      for (const test of tests) {
        twins.set(test.name, (twins.get(test.name) ?? 0) + 1);
        const key = JSON.stringify([name, test.name, twins.get(test.name)]);
        if (!this.#tests.has(key)) {
          joined.tests.push({ ...test, id: String(this.#tests.size) });
          this.#tests.set(key, String(this.#tests.size));
        }
        ids.set(test.id, this.#tests.get(key)!);
      }
    }
    return ids;
  }

  /** Where runs overlap, a mutant counts once, and as detected if any run's tests detect it. */
  #addMutant(name: string, mutant: MutantResult): void {
    const key = JSON.stringify([name, mutant.location, mutant.mutatorName, mutant.replacement]);
    const known = this.#mutants.get(key);
    if (known) {
      if (rankOf(mutant) > rankOf(known)) Object.assign(known, { statusReason: undefined }, mutant, { id: known.id });
      return;
    }
    mutant.id = this.#idFor(name, mutant.id);
    this.#mutants.set(key, mutant);
    this.files.get(name)!.mutants.push(mutant);
  }

  /** Packages with a file in common have ids in common, and other tools number their mutants. */
  #idFor(name: string, given: string): string {
    let id = given;
    for (let n = 2; (this.#owners.get(id) ?? name) !== name; n++) id = `${given}-${n}`;
    this.#owners.set(id, name);
    return id;
  }

  #checkSame({ file }: Part, name: string, known?: string, text?: string): void {
    if (!this.#firstSeenIn.has(name)) this.#firstSeenIn.set(name, file);
    if (!known || !text || known.replaceAll('\r\n', '\n') === text.replaceAll('\r\n', '\n')) return;
    throw optionsError(
      `${this.#firstSeenIn.get(name)} and ${file} are reports of different source: ${name} differs. Make all of them from one commit.`,
    );
  }
}

function rankOf({ status }: MutantResult): number {
  return ['Pending', 'Ignored', 'RuntimeError', 'NoCoverage', 'Survived', 'Timeout', 'Killed', 'CompileError'].indexOf(
    status,
  );
}

/** Every shard counts the same unmutated run, so a sum would count it many times. */
function highest(one: FileCoverage, other = one): FileCoverage {
  const most = <Place extends { count: number }>(places: Place[], others: Place[] = []): Place[] =>
    places.map((place, at) => ({ ...place, count: Math.max(place.count, others[at]?.count ?? 0) }));
  return {
    statements: most(one.statements, other.statements),
    functions: most(one.functions, other.functions),
    branches: one.branches.map((branch, at) => ({ ...branch, arms: most(branch.arms, other.branches[at]?.arms) })),
  };
}
