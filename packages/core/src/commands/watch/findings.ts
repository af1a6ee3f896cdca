// What watch mode has to tell: the survivors of the files being worked on, and what the last save has done to them.
import type { MutantResult, Report } from '@faultline/api';
import { causeSentence, isUndetected, mutantsOf, type ReportedMutant, testsOf } from '@faultline/plugin-kit/report';
import type { LiveProgress, ResultDetails } from '../../live/live-engine.js';

export interface Survivor extends ReportedMutant {
  /** Its cause, in words. */
  sentence: string;
  /** It is being judged again, and this is its last verdict. */
  isStale: boolean;
  /** The last save has brought it. */
  isNew: boolean;
}

export interface Kill {
  result: MutantResult;
  source: string;
  /** Absent for a timeout, and for a failure outside any test. */
  testName?: string;
}

export class Findings {
  /** Absent while nothing runs. */
  progress: LiveProgress | 'starting' | undefined = 'starting';
  /** What must be mended before there can be verdicts. */
  problem: string | undefined;
  saved: string[] = [];
  /** By id, the mutants that were undetected before the last save. */
  readonly kills = new Map<string, Kill>();
  /** Shows the survivors of all files, and not just of those being worked on. */
  showsAll = false;
  /** Only files with this in their names are judged and shown. */
  pattern = '';
  /** Latest first. */
  #workedOn: string[] = [];
  readonly #undetected = new Map<string, { result: MutantResult; tests: ResultDetails['tests'] }>();
  readonly #new = new Set<string>();

  noteChanges(names: string[]): void {
    if (names.length === 0) return;
    [this.saved, this.showsAll] = [names, false];
    this.kills.clear();
    this.#new.clear();
    this.#workedOn = [...new Set([...names, ...this.#workedOn])];
  }

  noteResult(result: MutantResult, { source, tests, isFirst }: ResultDetails): void {
    const { id, fileName, status, killedBy } = result;
    const wasUndetected = this.#undetected.delete(id);
    const isKill = wasUndetected && this.saved.length > 0 && (status === 'Killed' || status === 'Timeout');
    if (isKill) this.kills.set(id, { result, source, testName: tests.get(killedBy?.[0] ?? '')?.name });
    if ((isFirst || isKill) && !this.#workedOn.includes(fileName))
      this.#workedOn.splice(this.saved.length, 0, fileName);
    if (!isUndetected(result)) return;
    this.#undetected.set(id, { result, tests });
    if (!this.kills.delete(id) && !wasUndetected && isFirst) this.#new.add(id);
  }

  /** Of the report's files, in the order in which they are shown. Absent: all. */
  workedOnIn({ files }: Report): string[] | undefined {
    const names = this.#workedOn.filter((name) => Object.hasOwn(files, name));
    return this.showsAll || this.pattern || names.length === 0 ? undefined : names;
  }

  isWanted(fileName: string): boolean {
    return fileName.toLowerCase().includes(this.pattern.toLowerCase());
  }

  /** Those that are to be shown. A survivor stays in its place while it is judged again. */
  survivorsIn(report: Report): Survivor[] {
    const names = this.workedOnIn(report) ?? Object.keys(report.files).filter((name) => this.isWanted(name));
    const files = Object.fromEntries(names.map((name) => [name, report.files[name]!]));
    const tests = testsOf(report);
    return mutantsOf({ ...report, files }).flatMap((mutant) => {
      const last = mutant.status === 'Pending' ? this.#undetected.get(mutant.id) : undefined;
      const shown = last ? { ...mutant, status: last.result.status, cause: last.result.cause } : mutant;
      if (!isUndetected(shown) || this.kills.has(shown.id)) return [];
      const sentence = causeSentence(shown, last?.tests ?? tests);
      return { ...shown, sentence, isStale: last !== undefined, isNew: this.#new.has(shown.id) };
    });
  }

  /** Call when all verdicts are in. */
  forgetAllBut({ files }: Report): void {
    const ids = new Set(Object.values(files).flatMap(({ mutants }) => mutants.map(({ id }) => id)));
    for (const id of this.#undetected.keys()) if (!ids.has(id)) this.#undetected.delete(id);
  }
}
