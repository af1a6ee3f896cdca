// The undetected mutants that one test is likely to kill together, with the groups that matter most first.
import { byPosition, isUndetected, type ReportedMutant } from './walk.js';

export interface SurvivorGroup {
  /** The one to write the test for: the first, which holds or guards the others. */
  lead: ReportedMutant;
  /** All of them, in order of place. */
  mutants: ReportedMutant[];
}

/**
 * A group is a mutant with those inside it, a condition with the block that it guards, or a stretch of lines that no
 * test runs. Mutants that are detected, or ignored, are in none. Those that are accepted as known come last.
 */
export function survivorGroups(mutants: readonly ReportedMutant[]): SurvivorGroup[] {
  const undetected = mutants.filter(isUndetected);
  return [false, true].flatMap((isKnown) => ranked(undetected.filter(({ accepted }) => Boolean(accepted) === isKnown)));
}

function ranked(mutants: ReportedMutant[]): SurvivorGroup[] {
  const groups: SurvivorGroup[] = [];
  let furthest: ReportedMutant | undefined;
  for (const mutant of mutants.sort(byPlace)) {
    const joins = furthest !== undefined && belongsWith(mutant, furthest);
    if (joins) groups.at(-1)!.mutants.push(mutant);
    else groups.push({ lead: mutant, mutants: [mutant] });
    if (!joins || byPosition(mutant.location.end, furthest!.location.end) > 0) furthest = mutant;
  }
  const weights = new Map(groups.map((group) => [group, weightOfGroup(group)]));
  return groups.sort((one, other) => weights.get(other)! - weights.get(one)!);
}

function byPlace(one: ReportedMutant, other: ReportedMutant): number {
  if (one.fileName !== other.fileName) return one.fileName < other.fileName ? -1 : 1;
  return byPosition(one.location.start, other.location.start) || byPosition(other.location.end, one.location.end);
}

function belongsWith(mutant: ReportedMutant, earlier: ReportedMutant): boolean {
  const [{ start }, { end }] = [mutant.location, earlier.location];
  if (mutant.fileName !== earlier.fileName) return false;
  if (byPosition(start, end) < 0) return true;
  if (start.line > end.line + 1) return false;
  if (mutant.status === 'NoCoverage' && earlier.status === 'NoCoverage') return true;
  return /^\s*\)\s*$/.test(mutant.source.slice({ start: end, end: start }));
}

/** Each piece of code counts once, or a regular expression with its dozen variants would outweigh any logic. */
function weightOfGroup({ mutants }: SurvivorGroup): number {
  const weights = new Map<string, number>();
  for (const mutant of mutants) {
    const { start, end } = mutant.location;
    const place = [start.line, start.column, end.line, end.column].join();
    weights.set(place, Math.max(weights.get(place) ?? 0, weightOf(mutant)));
  }
  return [...weights.values()].reduce((sum, weight) => sum + weight);
}

/** A wrong value that got past a test is a certain gap. Code that nothing runs shows in any coverage report. */
function weightOf({ status, cause }: ReportedMutant): number {
  if (status === 'NoCoverage') return 1;
  return cause?.kind === 'assertion' && cause.mutant !== undefined ? 3 : 2;
}
