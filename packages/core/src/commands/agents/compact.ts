// A report in few bytes, for a coding agent: what `faultline mcp` answers and `faultline survivors --json` prints.
import type { Report } from '@faultline/api';
import { optionsError } from '@faultline/plugin-kit';
import {
  causeSentence,
  counted,
  diffLines,
  mutantsOf,
  plainLine,
  type ReportedMutant,
  type ReportedTest,
  runNotes,
  survivorGroups,
  tally,
  testsOf,
} from '@faultline/plugin-kit/report';
import { isOnDisk } from '../../project/sources/on-disk.js';

const FORMAT_VERSION = 1;
const PAGE_SIZE = 20;
const [LONGEST_CODE, LONGEST_TEXT] = [80, 300];
const [MOST_TESTS, MOST_NOTED, MOST_LINES, CONTEXT_LINES] = [10, 3, 20, 3];

export interface CompactMutant {
  id: string;
  /** `file:line:column`. */
  at: string;
  status: string;
  original: string;
  replacement: string;
  cause?: string;
  /** Of the test that the cause names, or else of the first that reaches the mutant. */
  testFile?: string;
  /** The id of the survivor whose test is likely to kill this one too. */
  with?: string;
  /** It is recorded as a known survivor. */
  known?: true;
  /** The verdict is from before an edit. */
  stale?: true;
}

export interface Survivors {
  version: typeof FORMAT_VERSION;
  score: number | null;
  counts: Record<string, number>;
  warnings?: string[];
  page: number;
  pages: number;
  survivors: CompactMutant[];
}

export class CompactReport {
  readonly mutants: readonly ReportedMutant[];
  readonly #tests: ReadonlyMap<string, ReportedTest>;
  readonly #isCurrent = new Map<string, boolean>();

  constructor(
    private readonly root: string,
    private readonly report: Report,
  ) {
    this.mutants = mutantsOf(report);
    this.#tests = testsOf(report);
  }

  /** The counts are of the wanted mutants. With no `page`, all their survivors are on one. */
  survivors(isWanted: (mutant: ReportedMutant) => boolean, page?: number): Survivors {
    const wanted = this.mutants.filter(isWanted);
    const all = survivorGroups(wanted).flatMap(({ lead, mutants }) => mutants.map((mutant) => ({ mutant, lead })));
    const pages = page ? Math.max(1, Math.ceil(all.length / PAGE_SIZE)) : 1;
    if (page && page > pages)
      throw optionsError(`There is no page ${page}: the ${counted(all.length, 'survivor')} end on page ${pages}.`);
    const shown = page ? all.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE) : all;
    const { score, ...counts } = tally(wanted);
    const warnings = runNotes(this.report).flatMap(({ isWarning, text, items }) =>
      isWarning ? [text, ...items.slice(0, MOST_NOTED), ...(items.length > MOST_NOTED ? ['…'] : [])].join(' ') : [],
    );
    return {
      version: FORMAT_VERSION,
      // Rounded down, so that it is 100 only if nothing survives.
      score: score && Math.floor(score * 100 + 1e-6) / 100,
      counts: Object.fromEntries(Object.entries(counts).filter(([, count]) => count > 0)),
      warnings: warnings.length > 0 ? warnings : undefined,
      page: page ?? 1,
      pages,
      survivors: shown.map(({ mutant, lead }) => ({
        ...this.#brief(mutant),
        with: lead === mutant ? undefined : lead.id,
      })),
    };
  }

  details(mutant: ReportedMutant): object {
    const { source, location, statusReason, coveredBy = [] } = mutant;
    const first = Math.max(1, location.start.line - CONTEXT_LINES);
    const last = Math.min(source.lineCount, location.end.line + CONTEXT_LINES, first + MOST_LINES - 1);
    const code = Array.from({ length: last - first + 1 }, (_, index) => {
      const [start, end] = [first + index, first + index + 1].map((line) => ({ line, column: 1 }));
      return `${first + index}: ${plainLine(source.slice({ start: start!, end: end! }).trimEnd(), LONGEST_TEXT)}`;
    });
    return {
      version: FORMAT_VERSION,
      ...this.#brief(mutant),
      mutator: mutant.mutatorName,
      reason: statusReason && plainLine(statusReason, LONGEST_TEXT),
      diff: diffLines(mutant),
      code,
      killedBy: this.#named(mutant.killedBy),
      reachedBy: this.#named(coveredBy),
      moreTests: coveredBy.length > MOST_TESTS ? coveredBy.length - MOST_TESTS : undefined,
    };
  }

  #brief(mutant: ReportedMutant): CompactMutant {
    const { id, fileName, location, status, source, replacement = '', cause, coveredBy } = mutant;
    const testId = (cause?.kind === 'assertion' && cause.testId) || coveredBy?.[0];
    if (!this.#isCurrent.has(fileName))
      this.#isCurrent.set(fileName, isOnDisk(this.root, { name: fileName, content: source.text }));
    return {
      id,
      at: `${fileName}:${location.start.line}:${location.start.column}`,
      status,
      original: plainLine(source.slice(location), LONGEST_CODE),
      replacement: plainLine(replacement, LONGEST_CODE),
      cause: plainLine(causeSentence(mutant, this.#tests), LONGEST_TEXT) || undefined,
      testFile: this.#tests.get(testId ?? '')?.fileName || undefined,
      known: mutant.accepted === 'known' || undefined,
      stale: mutant.stale || !this.#isCurrent.get(fileName) || undefined,
    };
  }

  #named(ids: readonly string[] = []): { file: string; test: string }[] | undefined {
    const tests = ids.slice(0, MOST_TESTS).flatMap((id) => this.#tests.get(id) ?? []);
    if (tests.length === 0) return undefined;
    return tests.map(({ fileName, name }) => ({ file: fileName, test: plainLine(name, LONGEST_TEXT) }));
  }
}
