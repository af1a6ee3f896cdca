import type { FileResult, MutantResult, MutationTestResult } from 'mutation-testing-report-schema/api';
import type { Location, SurvivalCause } from './mutant.js';

/** A report in mutation-testing-report-schema's format, with what that format has no place for under `faultline`. */
export interface Report extends MutationTestResult {
  files: Record<string, Omit<FileResult, 'mutants'> & { mutants: (MutantResult & MutantDetails)[] }>;
  /** Absent in reports of other tools. */
  faultline?: RunDetails;
}

/** What a report says of a mutant beyond the schema, which allows further fields. */
export interface MutantDetails {
  /** Why no test detected it. */
  cause?: SurvivalCause;
  /** It has an entry in `faultline.accepted.json`. An equivalent one that no test detects is Ignored. */
  accepted?: 'known' | 'equivalent';
  /** `faultline verify` saw a change that may bear on this verdict, and did not judge it again. */
  stale?: boolean;
}

/** An entry of `faultline.accepted.json`. `file` and `id` name the mutant; the code is shortened, and for readers. */
export interface AcceptedMutant {
  file: string;
  id: string;
  mutator?: string;
  original?: string;
  replacement?: string;
  /** Why it is equivalent. Without one, it is a known survivor. */
  reason?: string;
}

export interface RunDetails {
  version: 1;
  /** A digest of all the files to mutate, whichever of their mutants this report holds. */
  sourceDigest: string;
  /** When the run, or the last `faultline verify`, read the project. ISO 8601. */
  startedAt?: string;
  /** The option, if it was given. */
  mutate?: string[];
  /** For each file with a static survivor: the test files that reach its mutants outside any test. */
  staticReach?: Record<string, string[]>;
  /** After `faultline verify`: the test files that may do otherwise than they did in the run. */
  changedTestFiles?: string[];
  /** Entries of `faultline.accepted.json`: those whose mutants are no more, and with `since` those that the change adds. */
  accepted?: { gone: AcceptedMutant[]; added?: AcceptedMutant[] };
  /** The run was cut short: mutants without a verdict are Pending. */
  interrupted?: boolean;
  /** `digest` is of the mutants of all shards together. */
  shard?: { index: number; count: number; digest?: string };
  /** The git ref given to `--since`. */
  since?: string;
  /** Verdicts taken from the incremental file or the journal. */
  reused?: number;
  /** `killedBy` lists every test that kills a mutant, not just the first. */
  allKillers?: boolean;
  trials: TrialCounts;
  coldFiles: ColdFile[];
  flakyTests: FlakyTest[];
  quarantine: QuarantinedTest[];
  skippedFiles: SkippedFile[];
  /** Things about the run as a whole that a reader should know, such as an implausible share of timeouts. */
  notices: string[];
  time?: TimeProfile;
  /** By file name. Present when a reporter needs `coverage`. */
  coverage?: Record<string, FileCoverage>;
  functions?: Record<string, FunctionInfo[]>;
  /** With `history`: the earlier runs, oldest first. */
  history?: HistoryEntry[];
}

export interface TrialCounts {
  warm: number;
  cold: number;
  controls: number;
}

export interface ColdFile {
  /** A test file, or a few words for a suite that runs as one. */
  file: string;
  reason: string;
  trials: number;
}

export interface FlakyTest {
  file: string;
  name: string;
  message: string;
}

export interface QuarantinedTest {
  /** The test's full name. */
  test: string;
  file?: string;
  reason: string;
}

export interface SkippedFile {
  file: string;
  reason: string;
}

/** Milliseconds. */
export interface TimeProfile {
  /** Wall time of the stages, one after another. */
  stages: Record<'startUp' | 'instrumenting' | 'baseline' | 'trials', number>;
  /** The trials stage, summed over workers. */
  work: Record<'opening' | 'reloading' | 'tests' | 'controls' | 'cold' | 'timeouts', number>;
  /** The unmutated time of just the killer of each killed mutant and the reaching tests of each survivor. */
  floor: number;
  /** How many workers there were in the end. */
  workers?: number;
}

/** Counts from one unmutated run of the tests, at the places where Istanbul counts. */
export interface FileCoverage {
  statements: { location: Location; count: number }[];
  functions: { name: string; location: Location; count: number }[];
  branches: { type: string; location: Location; arms: { location: Location; count: number }[] }[];
}

export interface FunctionInfo {
  name: string;
  location: Location;
  /** Cyclomatic, as ESLint's `complexity` rule counts it. */
  complexity: number;
  /** The id of the mutant that takes away the whole body, if there is one. */
  bodyMutantId?: string;
}

export interface HistoryEntry {
  /** ISO 8601. */
  date: string;
  commit?: string;
  /** Null when no mutant counted. */
  score: number | null;
  counts: Record<'killed' | 'timeout' | 'survived' | 'noCoverage' | 'ignored' | 'errors', number>;
}
