// What the fronts of the live engine give it, and get from it.
import type { Location, Mutant, MutantResult, TestInfo } from '@faultline/api';

export interface Place {
  /** A file or a folder in the project, absolute or relative to its root. */
  path: string;
  /** Only the mutants that lie within it. Lines and columns count from 1, and the end is exclusive. */
  range?: Location;
}

/** Each member narrows the choice. With none, it is all that the options name. */
export interface Choice {
  places?: readonly Place[];
  ids?: readonly string[];
  /** A git ref, as for `--since`. */
  since?: string;
  filter?(mutant: Mutant): boolean;
  /** Runs the trials even of mutants whose verdicts still hold: of all chosen ones, or of some. */
  force?: boolean | ((mutant: Mutant) => boolean);
}

export interface DiscoveredFile {
  /** Relative to the project's root, with forward slashes. */
  name: string;
  /** Empty for a file that is gone, or is not one to mutate. */
  content: string;
  mutants: (Mutant & { ignoreReason?: string })[];
  /** Why it could have no mutants, as when it does not parse. */
  skipped?: string;
}

export interface ResultDetails {
  /** The text of the mutant's file, as it was judged. */
  source: string;
  /** The tests whose ids the result holds. Ids may differ from one call of `judge` to the next. */
  tests: ReadonlyMap<string, TestInfo>;
  /** It needed no trial in this call: an earlier verdict still holds, or no test reaches the mutant, or it is ignored. */
  isKnown: boolean;
  /** The last changes bear on it most directly, so it was among the first to be tried. */
  isFirst: boolean;
}

export interface LiveProgress {
  /** Units in the baseline, and mutants in the trials. */
  stage: 'baseline' | 'trials';
  done: number;
  total: number;
}

export interface LiveListener {
  /** The files that have changed, come or gone since the last call of `judge`, relative to the project. */
  onChanges?(names: string[]): void;
  /** Comes for each chosen mutant, and again if its verdict is corrected. */
  onResult?(result: MutantResult, details: ResultDetails): void;
  /**
   * For a listener that has this, the changed functions are tried in their likeliest test files before the others have
   * run with no mutant. `coveredBy` is not complete yet. `onResult` comes for these mutants too.
   */
  onEarlyKill?(result: MutantResult, details: ResultDetails): void;
  onProgress?(progress: LiveProgress): void;
}
