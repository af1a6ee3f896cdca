// Runs StrykerJS on a prepared project, and compares its report with ours.
import fs from 'node:fs';
import path from 'node:path';
import { benchFolder, npmInstall, stampOf, writeFiles } from './corpus.mjs';
import { measure, mutantsIn } from './measure.mjs';

const RUNNERS = {
  jest: () => ({ testRunner: 'jest' }),
  vitest: () => ({ testRunner: 'vitest' }),
  mocha: ({ spec }) => ({ testRunner: 'mocha', mochaOptions: { spec } }),
  jasmine: () => ({ testRunner: 'jasmine', jasmineConfigFile: 'spec/support/jasmine.json' }),
  'node-test': ({ spec }) => ({ testRunner: 'tap', tap: { testFiles: spec, nodeArgs: ['--test-reporter=tap'] } }),
};

/** StrykerJS gets a copy of its own, so that neither tool finds the other in the project. */
export function prepareStryker(entry, project) {
  const folder = path.join(benchFolder, '.stryker', entry.name);
  const runner = RUNNERS[entry.runner](entry);
  if (!fs.existsSync(path.join(folder, 'node_modules/.bin/stryker')) || stampOf(folder) !== stampOf(project)) {
    fs.rmSync(folder, { recursive: true, force: true });
    fs.cpSync(project, folder, { recursive: true, verbatimSymlinks: true });
    const version = ['tap', 'jasmine'].includes(runner.testRunner) ? '10.0.0' : '10.1.1';
    npmInstall(
      folder,
      '--save-dev',
      '--legacy-peer-deps',
      ...['core', `${runner.testRunner}-runner`].map((name) => `@stryker-mutator/${name}@${version}`),
    );
  }
  const config = { ...runner, mutate: entry.mutate, coverageAnalysis: 'perTest', concurrency: 2, reporters: ['json'] };
  writeFiles(folder, { 'stryker.config.json': JSON.stringify(config) });
  return folder;
}

/** With `reuse`, the figures of the last run on this machine are taken if there are any. */
export async function measureStryker(folder, { reuse, flags = [] }) {
  const kept = path.join(folder, 'reports/figures.json');
  const read = (file) => JSON.parse(fs.readFileSync(file, 'utf8'));
  if (!reuse || !fs.existsSync(kept))
    fs.writeFileSync(kept, JSON.stringify(await measure(['stryker', 'run', ...flags], folder)));
  return { ...read(kept), report: read(path.join(folder, 'reports/mutation/mutation.json')) };
}

/** How many of their mutants are among ours, and on how many of those one tool's tests notice what the other's do not. */
export function compareReports(ours, theirs) {
  const plain = (text) => text.replace(/[\s(),;]/g, '').replace(/['"`]/g, '"');
  const placeOf = ({ file, mutatorName, location: { start, end } }) =>
    [file, mutatorName, start.line, start.column, end.line, end.column].join();
  const ourPlaces = new Map();
  for (const mutant of mutantsIn(ours))
    ourPlaces.set(placeOf(mutant), [...(ourPlaces.get(placeOf(mutant)) ?? []), mutant]);
  const pairs = mutantsIn(theirs).flatMap((their) => {
    const candidates = ourPlaces.get(placeOf(their)) ?? [];
    const our =
      candidates.find(({ replacement }) => plain(replacement) === plain(their.replacement)) ??
      (candidates.length === 1 && candidates[0]);
    return our ? [{ our, their }] : [];
  });
  const kindOf = ({ status }) => ({ Timeout: 'Killed', NoCoverage: 'Survived' })[status] ?? status;
  return { shared: pairs.length, differing: pairs.filter(({ our, their }) => kindOf(our) !== kindOf(their)) };
}
