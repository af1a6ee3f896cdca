// Sorts the steps of a test script into suites, what prepares them, and the rest.
import path from 'node:path';
import { lineOf, type Step } from '@faultline/plugin-kit/script';
import { readManifest } from '../../support/manifest.js';
import { byConfig, runnerStartedBy, type Detection } from '../detect-runner.js';
import { kindOf, type StepKind } from './step-kinds.js';
import { lineOfAll, type Suite, type TestPlan } from './suite.js';

export interface Reading extends TestPlan {
  /** Every step that is neither a suite nor preparation. */
  leftOut: { step: Step; kind: StepKind }[];
}

export function suiteOf({ testRunner, ...options }: Detection['options'], folder: string, step?: Step): Suite {
  return { runner: testRunner, folder, options, step };
}

/** `suites` is empty if no step of the project's own starts a framework that has a runner, and it has no packages. */
export async function readSteps(root: string, all: Step[]): Promise<Reading> {
  const steps = [...new Map(all.map((step) => [lineOf(step), step])).values()];
  const suites = new Map<Step, Suite>();
  const kinds = new Map<Step, StepKind>();
  const tested = new Set<string>();
  for (const step of steps) {
    const words = step.words.map(({ value }) => value);
    const options = step.isAside ? undefined : runnerStartedBy(words, path.join(root, step.folder));
    const kind = kindOf(step, root, tested.has(step.packageFolder));
    if (options) suites.set(step, suiteOf(options, step.folder, step));
    else if (kind === 'tests' && !step.isAside) suites.set(step, asCommand(step));
    else kinds.set(step, kind);
    if (suites.has(step)) tested.add(step.packageFolder);
  }
  // A package's test script that is known for nothing else must be its tests.
  for (const [step, kind] of [...kinds].reverse()) {
    const isOwnScript = step.packageFolder !== '.' && /^test\b/.test(step.script) && !step.isAside;
    if (kind !== 'unknown' || !isOwnScript || tested.has(step.packageFolder) || isCompiler(step)) continue;
    const folder = path.join(root, step.packageFolder);
    const found = byConfig(folder, await readManifest(folder));
    suites.set(step, found ? suiteOf(found.options, step.packageFolder) : asCommand(step));
    tested.add(step.packageFolder);
    kinds.delete(step);
  }

  const starts = steps.filter((step) => suites.has(step));
  const comesFirst = (step: Step): boolean => {
    const first = starts.find(({ packageFolder }) => packageFolder === step.packageFolder) ?? starts[0];
    const isBesideTests =
      step.parallelGroup !== undefined &&
      steps.some(
        (other) =>
          other.parallelGroup === step.parallelGroup && (suites.has(other) || kinds.get(other) === 'end-to-end'),
      );
    return first !== undefined && steps.indexOf(step) < steps.indexOf(first) && !step.isAside && !isBesideTests;
  };
  const early = [...kinds.keys()].filter((step) => /unknown|cleaning/.test(kinds.get(step)!) && comesFirst(step));
  const preparation = early.some((step) => kinds.get(step) === 'unknown') ? early : [];
  const leftOut = [...kinds].filter(([step]) => !preparation.includes(step)).map(([step, kind]) => ({ step, kind }));
  const isDoubtful = ({ step, kind }: Reading['leftOut'][number]): boolean =>
    kind === 'unknown' && !step.isAside && step.parallelGroup === undefined;
  return {
    suites: starts.map((step) => suites.get(step)!),
    preparation,
    leftOut,
    unknown: leftOut.filter(isDoubtful).map(({ step }) => step),
  };
}

function isCompiler({ words }: Step): boolean {
  return words[0]!.value === 'tsc';
}

/** The line finds its own way to its folder and its variables. */
function asCommand(step: Step): Suite {
  return { runner: 'command', folder: '.', options: { commandRunner: { command: lineOfAll([step]) } }, step };
}
