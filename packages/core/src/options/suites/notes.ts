// What the log says of a plan: what is run, and all that is not.
import path from 'node:path';
import { relativeName } from '@faultline/plugin-kit';
import { scriptsIn, type Step } from '@faultline/plugin-kit/script';
import { oneLine } from '../../support/text.js';
import { findOwnConfig, findStrykerConfig } from '../config-file.js';
import type { Reading } from './read-steps.js';
import { labelOf, type Suite, type TestPlan } from './suite.js';

const MOST_LISTED = 12;
/** Scripts that run the same tests in another way. */
const VARIANT = /watch|debug|update|cov|\bui\b|\bci\b|\bdev\b|mutat|stryker|faultline/;

export function listed(title: string, items: string[]): string[] {
  const shown = items.slice(0, MOST_LISTED).map((item) => oneLine(item));
  const more = items.length > MOST_LISTED ? ` and ${items.length - MOST_LISTED} more` : '';
  return items.length > 0 ? [`${title}: ${shown.join(', ')}${more}`.replace(/\.?$/, '.')] : [];
}

/** `reading` is that of the script with the name `script`. */
export function notesOn(
  root: string,
  { suites, preparation }: TestPlan,
  reading: Reading,
  script: string | false,
): string[] {
  const [first] = suites as [Suite];
  const isWholeScript = first.runner === 'command' && !first.step;
  const used = new Set([...suites.map(({ step }) => step), ...preparation]);
  const labels = (steps: Step[]): string[] => [
    ...new Set(steps.filter((step) => !used.has(step) && !isWholeScript).map(labelOf)),
  ];
  const leftOut = (areTests: boolean): Step[] =>
    reading.leftOut
      .filter(({ kind }) => (kind === 'tests' || kind === 'end-to-end') === areTests)
      .map(({ step }) => step);
  const tests = [...reading.suites.flatMap(({ step }) => step ?? []), ...leftOut(true)];
  const others = [...reading.preparation, ...leftOut(false)];

  const read = new Set([script, ...[...tests, ...others].map((step) => step.script)]);
  // A runner that no script starts runs what the framework would by itself, as such a script most likely does.
  const isSame = (name: string): boolean => !first.step && (name.includes('unit') || name.endsWith(first.runner));
  const scripts = Object.keys(scriptsIn(root)).filter(
    (name) => /^test[:_-]/.test(name) && !read.has(name) && !VARIANT.test(name) && !isSame(name),
  );
  const folders = new Set(suites.map(({ folder }) => path.join(root, folder)).filter((folder) => folder !== root));
  const configs = [...folders].flatMap((folder) => findOwnConfig(folder) ?? findStrykerConfig(folder) ?? []);
  return [
    ...listed('Running first, in the mirror', preparation.map(labelOf)),
    ...listed('Steps that are left out', labels(others)),
    ...listed('Tests that are not run', labels(tests)),
    ...listed('Test scripts that are not run', scripts),
    ...listed(
      "Only the root's config is read, and not",
      configs.map((file) => relativeName(root, file)),
    ),
  ];
}
