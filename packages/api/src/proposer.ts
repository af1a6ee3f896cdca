import type { Mutant, SourceFile } from './mutant.js';
import type { MutantSwitch } from './trial.js';

/** A mutant that the last report left undetected. */
export interface Survivor extends Mutant {
  /** The text of its file, to which `location` refers. */
  source: string;
  /** Why it survived, as a sentence. Empty if the report does not say. */
  cause: string;
  /** The tests that reach it, with the one that the cause names first. */
  tests: { name: string; file: string }[];
  /** Where a test for it could go, the likeliest first: the names of those test files that run code of its file. */
  testFiles: string[];
  /** It is reached outside any test, as while a file loads. */
  static: boolean;
  /** Absent for a mutant that can only be written into its file. */
  switch?: MutantSwitch;
}

export interface ProjectTestFile extends SourceFile {
  /** The name of the runner that runs it. */
  runner: string;
}

export interface ProposedTest {
  /** The test file at whose end it goes. */
  file: string;
  /** The name that `code` gives the test. No other test of the file may have it. */
  name: string;
  /** A top-level statement that declares one test. */
  code: string;
  /** Lines to put among the file's imports. A line that several tests need is added once. */
  imports?: string[];
  /** The survivors that it should kill. */
  mutantIds: string[];
}

export interface TestCheck {
  /** Those of `mutantIds` with which the test fails. It is kept if there are any. */
  killed: string[];
  /** Why it was not kept. */
  problem?: string;
}

export interface ExperimentRequest {
  file: string;
  /** Runs only the test of this name. It must have been among the results of an earlier run of the file. */
  only?: string;
  /** A survivor to run with. */
  mutantId?: string;
  /** The time after which the run is ended. Absent: what the options allow. */
  timeoutMs?: number;
}

export interface ExperimentResult {
  /** The names of the tests that passed. */
  passed: string[];
  /** One without a name belongs to no test, such as a file that fails to load. `isOverrun`: it did not end. */
  failures: { name?: string; message: string; isOverrun?: boolean }[];
}

/** Copies of the project with instrumented sources, in which nothing can change the user's files. */
export interface Experiment {
  /** Runs may be asked for side by side; each waits for a free worker. */
  run(request: ExperimentRequest): Promise<ExperimentResult>;
}

export interface ProposerContext {
  /** Those for which no earlier proposer has found a test. */
  survivors: readonly Survivor[];
  testFiles: readonly ProjectTestFile[];
  /** A folder that the proposer and the tests of its experiments can read and write. It is removed afterwards. */
  folder: string;
  /** Verifies tests, and keeps for the patch those that hold. A call starts processes, so give it many at once. */
  check(tests: readonly ProposedTest[]): Promise<TestCheck[]>;
  /** Lets `work` run tests in copies of the project that have these files, changed or new. */
  experiment<Result>(files: readonly SourceFile[], work: (experiment: Experiment) => Promise<Result>): Promise<Result>;
  /** Aborted when the command is interrupted. */
  signal: AbortSignal;
}

/** Proposes tests for `faultline suggest`, by handing them to `context.check`. */
export interface Proposer {
  propose(context: ProposerContext): Promise<void>;
}
