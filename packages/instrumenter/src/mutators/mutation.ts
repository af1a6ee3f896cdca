// A mutant before it has an id and a place in the instrumented code, and the choice among such.
import type { Script } from '../syntax/parse.js';
import { byPlace, type Path, type Span } from '../syntax/tree.js';
import type { Level } from './mutator.js';

export interface Hosting {
  host: Path;
  /** What runs in the host's place when the mutant is on. Empty for a statement that is left out. */
  code: string;
  /** The code declares the same names for the code round it as the host does. */
  keepsNames?: boolean;
}

export interface Mutation extends Span {
  /** Absent, as `path` is, for a change that no script holds all of. */
  script?: Script;
  /** The smallest node that holds the change. */
  path?: Path;
  mutatorName: string;
  /** To be written over the span. */
  replacement: string;
  /** A built-in mutant's code, without the guards that `replacement` has against its neighbours. */
  code?: string;
  /** Absent for a mutant that is not built in, which every level has. */
  level?: Level;
  /** It removes a statement, which is worth a mutant only where the statement has no other. */
  isLastResort?: boolean;
  /** Where a mutant that is not built in can be switched. */
  hosting?: Hosting;
  description?: string;
  ignoreReason?: string;
}

const RANK: Record<Level, number> = { basic: 0, standard: 1, advanced: 2 };

export function isAtLevel({ level = 'basic' }: Mutation, wanted: Level): boolean {
  return RANK[level] <= RANK[wanted];
}

export function inOrder(mutations: readonly Mutation[]): Mutation[] {
  return mutations.toSorted((a, b) => byPlace(a, b) || (a.path?.depth ?? 0) - (b.path?.depth ?? 0));
}

/** Leaves out each last resort whose statement has another standard mutant to test. Takes and gives them in order. */
export function dropNeedless(mutations: readonly Mutation[]): Mutation[] {
  const kept: Mutation[] = [];
  const hasRival = ({ end, ignoreReason }: Mutation): boolean => {
    for (let index = kept.length - 1; index >= 0 && kept[index]!.start < end; index--) {
      const inner = kept[index]!;
      const counts = inner.ignoreReason === undefined || ignoreReason !== undefined;
      if (counts && inner.level && isAtLevel(inner, 'standard')) return true;
    }
    return false;
  };
  for (const mutation of mutations.toReversed()) if (!mutation.isLastResort || !hasRival(mutation)) kept.push(mutation);
  return kept.reverse();
}
