import type { LogLevel } from './logger.js';
import type { SyntaxPath } from './mutation.js';
import type { QuarantinedTest } from './report.js';

export type Shortcut = 'infection' | 'virtualTime' | 'stuckLoops' | 'unrelatedTests';

/** Options after validation, with their defaults filled in. `docs/options.md` describes each. */
export interface FaultlineOptions {
  /** The project's folder, absolute. For a runner, that folder in its mirror. */
  root: string;
  /** The config file that was read, absolute. */
  configFile?: string;
  plugins: string[];
  logLevel: LogLevel;
  fileLogLevel: LogLevel;
  allowConsoleColors: boolean;

  /** Absent: the sources are detected. */
  mutate?: string[];
  ignorePatterns: string[];
  mutator: MutatorOptions;
  ignoreRules: (IgnoreRule | IgnorePreset)[];
  ignorers: string[];
  ignoreStatic: boolean;
  mutantSources: string[];
  mutantsFile?: string;
  /** The plugins that `faultline suggest` asks for tests, in order. */
  proposers: string[];
  checkers: string[];
  checkerNodeArgs: string[];
  disableTypeChecks: boolean | string;

  testRunner: string;
  testRunnerNodeArgs: string[];
  /** Globs. Empty: the framework's own choice. */
  testFiles: string[];
  /** The package.json script that says how the tests are run. Absent: `test`. */
  testScript?: string | false;
  buildCommand?: string;
  coverageAnalysis: 'perTest' | 'all' | 'off';
  isolation: 'warm' | 'cold';
  /** Packages that trials which only look for a likely killer need not evaluate anew. */
  keptPackages?: string[];
  /** Ways of saving time that are not to be used. None of them changes a verdict. */
  disableShortcuts?: Shortcut[];
  disableBail: boolean;
  quarantine: QuarantinedTest[];
  dryRunOnly: boolean;
  dryRunTimeoutMinutes: number;
  allowEmpty: boolean;

  /** Absent: one worker for each processor at hand, and more while they mostly wait. */
  concurrency?: number;
  timeoutMS: number;
  timeoutFactor: number;
  /** The steps that a test may take beyond a multiple of its unmutated ones. Absent: 100 million. */
  stepBudget?: number;
  /** Megabytes of resident memory. */
  maxWorkerMemory: number;
  /** Trials after which a worker is replaced; 0 for no limit. */
  maxTestRunnerReuse: number;
  cleanTempDir: boolean | 'always';
  /** Absent: this machine's own workers. */
  executor?: string;

  resume: boolean;
  since?: string;
  changedLinesOnly?: boolean;
  incremental: boolean;
  incrementalFile: string;
  force: boolean;
  /** `i/n`, from 1. */
  shard?: string;

  reporters: string[];
  thresholds: Thresholds;
  /** Fail for an undetected mutant that is not in `faultline.accepted.json`. */
  failOnNew?: boolean;
  history?: string;
  /** With `history`: fail when the score falls by more points than this. */
  maxScoreDrop?: number;
  /** Where to write an SVG badge of the score. */
  badge?: string;

  /** Plugins' own options. */
  [option: string]: unknown;
}

export interface Thresholds {
  high: number;
  low: number;
  break: number | null;
}

export interface MutatorOptions {
  level: 'basic' | 'standard' | 'advanced';
  excludedMutations: string[];
  /** Babel parser plugins, in place of those chosen by the file's name. */
  plugins: unknown[] | null;
}

/** The name of a ready-made set of rules. */
export type IgnorePreset = 'logging' | 'error-messages' | 'development' | 'hook-dependencies' | 'api-docs';

/** Ignores the mutants within code that meets every condition given. */
export interface IgnoreRule {
  /** A call's callee; `*` stands for any part of a name. */
  callee?: string | string[];
  /** The name of an object's or class's property, or of one that is assigned to. */
  property?: string | string[];
  /** An esquery selector over Babel's tree. */
  selector?: string;
  /** A regular expression over the source text. */
  code?: string | RegExp;
  test?(path: SyntaxPath): boolean | string | undefined;
  /** Globs of the files that the rule is limited to. */
  files?: string | string[];
  mutators?: string[];
  reason?: string;
}

/** What a config file, or a caller of `runMutationTest`, gives. */
export interface FaultlineConfig extends Partial<KnownOptions> {
  mutator?: Partial<MutatorOptions>;
  thresholds?: Partial<Thresholds>;
  /** A number, or a share of the processors such as `"50%"`. */
  concurrency?: number | string;
  [option: string]: unknown;
}

type KnownOptions = {
  [
    Name in keyof FaultlineOptions as string extends Name
      ? never
      : Exclude<Name, 'mutator' | 'thresholds' | 'concurrency'>
  ]: FaultlineOptions[Name];
};
