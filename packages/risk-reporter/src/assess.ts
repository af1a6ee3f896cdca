// The figures of each function, riskiest first.
import { createRequire } from 'node:module';
import type { FileCoverage, FunctionInfo, Report } from '@faultline/api';
import { byPosition, tally } from '@faultline/plugin-kit/report';
import type Picomatch from 'picomatch';
import { adviceFor } from './advice.js';
import { bandOf, crapOf } from './crap.js';
import type { FunctionRisk } from './function-risk.js';
import { distribute, isSamePlace } from './ownership.js';

export function assess(report: Report, exclude: string[]): FunctionRisk[] {
  const picomatch = createRequire(import.meta.url)('picomatch') as typeof Picomatch;
  // A folder's name stands for all that is in it.
  const globs = exclude.map((glob) => glob.replaceAll('\\', '/').replace(/\/$/, ''));
  const matchers = globs.map((glob) => {
    const positive = glob.replace(/^!(?!\()/, '');
    return { excludes: positive === glob, matches: picomatch([positive, `${positive}/**`], { dot: true }) };
  });
  return Object.entries(report.faultline?.functions ?? {})
    .filter(([file]) => !matchers.findLast(({ matches }) => matches(file))?.excludes)
    .flatMap(([file, functions]) => assessFile(report, file, functions))
    .sort(riskiestFirst);
}

function assessFile(report: Report, file: string, functions: FunctionInfo[]): FunctionRisk[] {
  const mutants = report.files[file]?.mutants ?? [];
  const counts = report.faultline?.coverage?.[file];
  const ownMutants = distribute(functions, mutants, 'inner');
  const ownStatements = distribute(functions, counts?.statements ?? [], 'outer');
  const survivorIds = new Set(mutants.filter(({ status }) => status === 'Survived').map(({ id }) => id));
  return functions.map((info) => {
    const { name, location, complexity, bodyMutantId } = info;
    const { killed, timeout, survived, noCoverage, score } = tally(ownMutants.get(info)!);
    const coverage = counts ? coverageOf(info, ownStatements.get(info)!, counts) : null;
    const mutationScore = score === null ? null : score / 100;
    const crap = coverage === null ? null : crapOf(complexity, coverage);
    const mutationCrap = mutationScore === null ? null : crapOf(complexity, mutationScore);
    const figures = {
      file,
      name,
      line: location.start.line,
      column: location.start.column,
      endLine: location.end.line,
      complexity,
      coverage,
      crap,
      band: crap === null ? null : bandOf(crap),
      mutationScore,
      mutationCrap,
      mutationBand: mutationCrap === null ? null : bandOf(mutationCrap),
      pseudoTested: bodyMutantId !== undefined && survivorIds.has(bodyMutantId),
      mutants: { detected: killed + timeout, survived, noCoverage },
    };
    return { ...figures, advice: adviceFor(figures, ownMutants.get(info)!) };
  });
}

/** The share of its own statements that ran. One without any is covered if it ran at all. */
function coverageOf({ location }: FunctionInfo, own: FileCoverage['statements'], file: FileCoverage): number | null {
  if (own.length) return own.filter(({ count }) => count > 0).length / own.length;
  // Counters may start at a function's name or at its body. A class field's initialiser has only a statement's.
  const entry =
    file.functions.findLast((counted) => !byPosition(counted.location.end, location.end)) ??
    file.statements.find((counted) => isSamePlace(counted.location, location));
  return entry ? Number(entry.count > 0) : null;
}

function riskiestFirst(one: FunctionRisk, other: FunctionRisk): number {
  const missed = ({ mutants }: FunctionRisk): number => mutants.survived + mutants.noCoverage;
  return (
    (other.mutationCrap ?? 0) - (one.mutationCrap ?? 0) ||
    missed(other) - missed(one) ||
    Number(one.file > other.file) - Number(one.file < other.file) ||
    byPosition(one, other)
  );
}
