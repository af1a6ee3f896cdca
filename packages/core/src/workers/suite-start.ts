// How a suite's runner is started in one mirror: where, with which variables, and with which options.
import path from 'node:path';
import type { FaultlineOptions, Logger } from '@faultline/api';
import { findTestFiles } from '@faultline/plugin-kit';
import { packageVariables, pathFor, resolveStep } from '@faultline/plugin-kit/script';
import type { Mirror } from '../mirror/mirrors.js';
import { labelOf, planOf, type Suite } from '../options/suites/suite.js';
import { override } from '../support/json-schema.js';
import { printable } from '../support/text.js';
import { workerEnvironment } from './environment.js';

export interface SuiteStart {
  cwd: string;
  env: Record<string, string>;
  options: FaultlineOptions;
}

const warnedOf = new WeakSet<Suite>();
const known = new WeakMap<Mirror, Map<Suite, SuiteStart>>();

/** The script's wrappers run once for each mirror, however often a process is started there. */
export function startOf(
  suite: Suite,
  mirror: Mirror,
  options: FaultlineOptions,
  scratch: string,
  log: Logger,
): SuiteStart {
  const starts = known.get(mirror) ?? new Map<Suite, SuiteStart>();
  known.set(mirror, starts);
  if (!starts.has(suite)) starts.set(suite, findStart(suite, mirror, options, scratch, log));
  return starts.get(suite)!;
}

function findStart(suite: Suite, mirror: Mirror, given: FaultlineOptions, scratch: string, log: Logger): SuiteStart {
  const { project } = mirror.folders;
  const { step, runner, folder } = suite;
  const cwd = path.join(project, folder);
  const inherited = mirror.environment(workerEnvironment(project, mirror.index, scratch));
  const outer = {
    ...inherited,
    ...pathFor(cwd, inherited),
    ...(step && packageVariables(path.join(project, step.packageFolder), step.script)),
    PWD: cwd,
  };
  const {
    testPlan: _,
    configFile,
    ...rest
  } = override({ ...given, ...(!runnerChooses(given) && { testFiles: [] }) }, suite.options);
  const options = {
    ...mirror.moved(rest),
    configFile,
    root: cwd,
    testRunner: runner,
    folders: mirror.folders,
    ...(suite.replacesScript && { testScript: false }),
  } as unknown as FaultlineOptions;
  // A command brings its variables and wrappers along.
  if (!step || runner === 'command') return { cwd, env: outer, options };

  const { failure, ...command } = resolveStep(step, project, outer);
  if (failure !== undefined && !warnedOf.has(suite)) {
    warnedOf.add(suite);
    const starter = step.wrappers.join(' or ') || 'the shell';
    log.warn(
      '%s',
      printable(
        `Running "${labelOf(step)}" as it is written, since ${starter} did not start it in the mirror.\n${failure}`.trim(),
      ),
    );
  }
  const testCommand = mirror.moved(command);
  // The runner decides which of these flags its own process needs.
  const { NODE_OPTIONS: __, ...variables } = testCommand.env;
  return { cwd, env: { ...outer, ...variables }, options: { ...options, testCommand } };
}

/** A lone suite's runner takes `testFiles` in place of its own choice. With several, each keeps those that are its own. */
function runnerChooses(options: FaultlineOptions): boolean {
  const { suites } = planOf(options);
  return suites.length === 1 && suites[0]!.folder === '.';
}

export function chosenTestFiles(files: string[], options: FaultlineOptions, mirror: Mirror): string[] {
  if (runnerChooses(options) || options.testFiles.length === 0) return files;
  const named = new Set(findTestFiles(mirror.folders.project, mirror.moved(options.testFiles)));
  return files.filter((file) => named.has(file));
}
