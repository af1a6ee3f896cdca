/** Lines and columns count from 1, as in reports. Columns are UTF-16 units. */
export interface Position {
  line: number;
  column: number;
}

/** `end` is exclusive. */
export interface Location {
  start: Position;
  end: Position;
}

export interface SourceFile {
  /** Relative to the project's root, with forward slashes. */
  name: string;
  content: string;
}

/** Writing `replacement` over `location` gives exactly the program that is tested. */
export interface ProposedMutant {
  /** Relative to the project's root, with forward slashes. */
  fileName: string;
  location: Location;
  mutatorName: string;
  replacement: string;
  /** Plain text for the report. */
  description?: string;
}

export interface Mutant extends ProposedMutant {
  /** Stays the same when other code changes. */
  id: string;
}

export type MutantStatus =
  'Killed' | 'Survived' | 'NoCoverage' | 'Timeout' | 'CompileError' | 'RuntimeError' | 'Ignored' | 'Pending';

export interface Verdict {
  status: MutantStatus;
  statusReason?: string;
  /** Reached outside any test: while a file loads, or in a hook that runs once. */
  static?: boolean;
  /** Ids of tests in the report. */
  coveredBy?: string[];
  killedBy?: string[];
  testsCompleted?: number;
}

export interface MutantResult extends Mutant, Verdict {}
