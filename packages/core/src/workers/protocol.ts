// What the main process and a worker process say to each other.
import type {
  CheckResult,
  FaultlineOptions,
  LogLevel,
  MirrorControl,
  Mutant,
  RunnerCapabilities,
  TrialRequest,
  TrialResult,
} from '@faultline/api';
import type { PluginAddress } from '../plugins/create-at.js';

/** What the watchdog allows a call, counting all of the worker's descendants. */
export interface Allowance {
  cpuMs: number;
  /** Time in which no process of the worker wanted a processor. */
  waitMs: number;
}

export type Breach = 'cpu' | 'wall' | 'memory';

/** The watchdog's last words, on standard error: the worker's main thread may be unable to send any. */
export const BREACH_MARK = '\nfaultline-watchdog:';

export interface TrialReply {
  result: TrialResult;
  /** Time spent opening a session for it. */
  openMs: number;
  /** That session went on where the last one left off. */
  isReused: boolean;
  /** The process has grown too much to go on for long. */
  hasGrown: boolean;
  residentBytes: number;
}

export interface WorkerMethods {
  startRunner(address: PluginAddress<'TestRunner'>, options: FaultlineOptions): Promise<RunnerCapabilities>;
  listTestFiles(): Promise<string[]>;
  /** With `opening`, a new session is opened first. */
  runTrial(
    request: TrialRequest,
    opening: { files: string[]; fresh: boolean } | null,
    allowance: Allowance,
  ): Promise<TrialReply>;
  /** Gives whether the process can go on after these files have changed. */
  forget(files: string[]): Promise<boolean>;
  startChecker(address: PluginAddress<'Checker'>, options: FaultlineOptions): Promise<'all' | 'survivors'>;
  group(mutants: Mutant[]): Promise<string[][]>;
  check(mutants: Mutant[]): Promise<Record<string, CheckResult>>;
  /** Answers a request to reset or keep the mirror. */
  noteMirrorReady(problem: string | null): Promise<void>;
  dispose(): Promise<void>;
}

export interface Call {
  id: number;
  method: keyof WorkerMethods;
  args: unknown[];
}

export interface SentError {
  name: string;
  message: string;
  stack?: string;
  exitCode?: number | null;
}

export type LogMethod = Exclude<LogLevel, 'off'>;

export type FromWorker =
  | { id: number; value?: unknown; error?: SentError }
  | { mirror: keyof MirrorControl }
  | { log: [category: string | null, method: LogMethod, text: string] };

/** Given on the worker's command line, as JSON. */
export interface WorkerSettings {
  logMethods: LogMethod[];
  maxBytes: number | null;
  /** `NAME=value` in the environment of every process that the worker starts. */
  mark: string;
  /** Where those processes say what they use, if the system does not tell. */
  usageFolder?: string;
}
