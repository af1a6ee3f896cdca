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

/** The values that an expression had in the tests, shortened and written as JavaScript would write them. */
export interface SeenValues {
  expression: string;
  values: string[];
  /** It had further values. */
  more?: boolean;
}

/** Why no test detected a mutant. It holds only what was observed. */
export type SurvivalCause =
  /** No test runs the code. */
  | { kind: 'unreached' }
  /** Tests run the code, and the mutant always gave what the original gives. */
  | { kind: 'input'; seen: SeenValues[] }
  /**
   * Tests run the changed code, and none fails. `testId` is the test in which the mutant first gave another value,
   * or else the first that runs it. The two values are there if they were seen to differ.
   */
  | { kind: 'assertion'; testId?: string; original?: string; mutant?: string };

export interface Verdict {
  status: MutantStatus;
  statusReason?: string;
  /** Reached outside any test: while a file loads, or in a hook that runs once. */
  static?: boolean;
  /** Ids of tests in the report. */
  coveredBy?: string[];
  killedBy?: string[];
  testsCompleted?: number;
  /** For an undetected mutant. Its `testId` is that of a test in the report. */
  cause?: SurvivalCause;
}

export interface MutantResult extends Mutant, Verdict {}
