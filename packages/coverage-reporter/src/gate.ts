// Holds coverage against its thresholds.
import type { FileCoverage } from '@faultline/api';
import { MEASURES, type CoverageThresholds, type Measure } from './options.js';

/** For each thing that a measure counts, whether it ran. As in Istanbul, a line ran if a statement that starts on it did. */
const HITS: Record<Measure, (file: FileCoverage) => boolean[]> = {
  statements: ({ statements }) => statements.map(({ count }) => count > 0),
  functions: ({ functions }) => functions.map(({ count }) => count > 0),
  branches: ({ branches }) => branches.flatMap(({ arms }) => arms.map(({ count }) => count > 0)),
  lines({ statements }) {
    const lines = new Map<number, boolean>();
    for (const { location, count } of statements) {
      lines.set(location.start.line, lines.get(location.start.line) || count > 0);
    }
    return [...lines.values()];
  },
};

export function failedThresholds(files: FileCoverage[], thresholds: CoverageThresholds): string[] {
  return MEASURES.flatMap((measure) => {
    const least = thresholds[measure] ?? 0;
    const hits = files.flatMap(HITS[measure]);
    const covered = hits.filter(Boolean).length;
    if (!hits.length || (covered * 100) / hits.length >= least) return [];
    // Rounded down, as Istanbul does, so that it never looks equal to the threshold that it misses.
    const share = Math.floor((covered * 10_000) / hits.length) / 100;
    return `Coverage of ${measure} is ${share}% (${covered} of ${hits.length}), under the threshold of ${least}%.`;
  });
}
