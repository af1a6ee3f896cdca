// What a project's tests consist of, as plain data that travels with the options.
import type { FaultlineOptions } from '@faultline/api';
import { lineOf, programOf, shellLine, type Step } from '@faultline/plugin-kit/script';
import type { Values } from '../../support/json-schema.js';
import { oneLine } from '../../support/text.js';

/** One start of one framework. */
export interface Suite {
  runner: string;
  /** Where it runs, relative to the project, with forward slashes. */
  folder: string;
  /** What its runner gets on top of the run's options. */
  options: Values;
  /** The command that starts it, if a script has one. */
  step?: Step;
  /** It takes the place of the script's commands for its framework, whose flags it must not get. */
  replacesScript?: boolean;
  /** Its test files that import no file to mutate need not pass. */
  needsOnlyRelated?: boolean;
}

export interface TestPlan {
  /** At least one. */
  suites: Suite[];
  /** The steps that stand in for `buildCommand`. */
  preparation: Step[];
  /** The steps that were left out without being known for what they are. */
  unknown: Step[];
}

export function planFor(runner: string): TestPlan {
  return { suites: [{ runner, folder: '.', options: {} }], preparation: [], unknown: [] };
}

export function planOf(options: FaultlineOptions): TestPlan {
  return (options.testPlan as TestPlan | undefined) ?? planFor(options.testRunner);
}

/** For the log. It stops before any flag, whose value may be a secret. */
export function labelOf(step: Step): string {
  const folder = step.folder === '.' ? step.packageFolder : step.folder;
  const [program = '', next] = step.words.map(({ value }) => value);
  const name = [programOf(program), ...(next && /^([\w./*][\w./*:-]*|--test)$/.test(next) ? [next] : [])].join(' ');
  return oneLine(name, 60) + (folder === '.' ? '' : ` in ${oneLine(folder)}`);
}

export function nameOf({ runner, folder, step }: Suite): string {
  return step ? labelOf(step) : runner + (folder === '.' ? '' : ` in ${oneLine(folder)}`);
}

/** A line that runs the steps one after another from the project's folder, each with the programs of its own. */
export function lineOfAll(steps: Step[]): string {
  const lines = steps.map((step) => {
    const line = lineOf(step.folder === '.' ? step : withOwnPrograms(step));
    return step.surroundings.some(({ kind }) => kind === 'statement') && steps.length > 1 ? `(${line})` : line;
  });
  return lines.join(' && ');
}

function withOwnPrograms(step: Step): Step {
  const bin = `${step.packageFolder}/node_modules/.bin`;
  const text =
    process.platform === 'win32' ? `call set "PATH=%CD%/${bin};%PATH%"` : `PATH="$PWD"/${shellLine([bin])}:"$PATH"`;
  return { ...step, surroundings: [{ kind: 'statement', text }, ...step.surroundings] };
}
