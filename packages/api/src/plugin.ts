import type { Checker } from './checker.js';
import type { Executor } from './executor.js';
import type { GetLogger, Logger } from './logger.js';
import type { Ignorer, MutantSource, Mutator } from './mutation.js';
import type { FaultlineOptions } from './options.js';
import type { Proposer } from './proposer.js';
import type { Reporter } from './reporter.js';
import type { TestRunner } from './test-runner.js';

export interface PluginInterfaces {
  TestRunner: TestRunner;
  Checker: Checker;
  Reporter: Reporter;
  Ignore: Ignorer;
  Mutator: Mutator;
  MutantSource: MutantSource;
  Executor: Executor;
  Proposer: Proposer;
}

export type PluginKind = keyof PluginInterfaces;

/** What a factory or class can ask for, by listing tokens in its `inject` property. */
export interface PluginContext {
  logger: Logger;
  getLogger: GetLogger;
  options: FaultlineOptions;
}

/**
 * Work that a run does only if a plugin in use asks for it.
 * - `coverage`: a reporter gets `report.faultline.coverage` and `.functions`.
 * - `reach`: a mutant source is called after a baseline, so that `isWanted` leaves out unreached code.
 */
export type PluginNeed = 'coverage' | 'reach';

interface Described<Kind extends PluginKind> {
  kind: Kind;
  name: string;
  needs?: readonly PluginNeed[];
}

interface Injectable {
  inject?: readonly (keyof PluginContext | '$injector')[];
}

export interface ValuePlugin<Kind extends PluginKind> extends Described<Kind> {
  value: PluginInterfaces[Kind];
}

export interface FactoryPlugin<Kind extends PluginKind> extends Described<Kind> {
  factory: ((...injected: never[]) => PluginInterfaces[Kind]) & Injectable;
}

export interface ClassPlugin<Kind extends PluginKind> extends Described<Kind> {
  injectableClass: (new (...injected: never[]) => PluginInterfaces[Kind]) & Injectable;
}

export type PluginDescriptor<Kind extends PluginKind = PluginKind> = Kind extends PluginKind
  ? ValuePlugin<Kind> | FactoryPlugin<Kind> | ClassPlugin<Kind>
  : never;

/** What a plugin's module exports. Importing it must have no side effects, and should be quick. */
export interface PluginModule {
  faultlinePlugins: readonly PluginDescriptor[];
  /** A JSON schema (draft 7) whose `properties` are the options that the plugin adds, with their defaults. */
  faultlineOptionsSchema?: object;
}

/**
 * An error that the user can mend. It is shown as its message alone, and ends the run with `exitCode`:
 * 2 for bad options or input, 3 when the tests cannot pass unmutated. It is recognised by shape, not by class.
 */
export interface UserError extends Error {
  name: 'FaultlineError';
  exitCode: 2 | 3;
}
