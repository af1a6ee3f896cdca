// Whole runs of small projects under the tiny runner.
import path from 'node:path';
import { runMutationTest } from '../src/run.js';
import { folderWith, printedBy } from './command-support.js';

export const TINY = path.join(import.meta.dirname, 'tiny-runner.js');

/** Each of `names` is a function that returns true, with one mutant that makes it return false. */
export const sourceOf = (...names) => names.map((name) => `exports.${name} = () => true;\n`).join('');

/** `tests` holds each test's body by its name; `on` is the module. */
export const testsOf = (module, tests) =>
  [
    `const on = require('../${module}');`,
    ...Object.entries(tests).map(([name, body]) => `it('${name}', () => ${body});`),
  ].join('\n');

/** Two modules with nothing in common. */
export const PAIR = {
  'src/a.js': sourceOf('checked', 'called', 'unused'),
  'src/b.js': sourceOf('other', 'loose'),
  'test/a.test.js': testsOf('src/a.js', { checks: 'on.checked()', calls: 'void on.called()' }),
  'test/b.test.js': testsOf('src/b.js', { others: 'on.other()', loosely: 'void on.loose()' }),
};
export const PAIR_VERDICTS = {
  checked: 'Killed',
  called: 'Survived',
  unused: 'NoCoverage',
  other: 'Killed',
  loose: 'Survived',
};

export function tinyProject(files = PAIR, config = {}) {
  return folderWith({
    'package.json': {},
    '.gitignore': 'reports\n',
    'faultline.config.json': {
      ...{ testRunner: 'tiny', mutate: ['src/*.js'], reporters: [], concurrency: 1 },
      mutator: { excludedMutations: ['ArrowFunction'] },
      ...config,
      plugins: [TINY, ...(config.plugins ?? [])],
    },
    ...files,
  });
}

export const isLive = ({ mutatorName }) => mutatorName !== 'ArrowFunction';

/** The mutants of a report, by the name of the function on their line. */
export function mutantsOf({ files }) {
  return Object.fromEntries(
    Object.values(files).flatMap(({ source, mutants }) =>
      mutants
        .filter(isLive)
        .map((mutant) => [/exports\.(\w+)/.exec(source.split(/[\r\n]/)[mutant.location.start.line - 1])[1], mutant]),
    ),
  );
}

/** Also gives the `log`, and `mutants` and `verdicts` by name. */
export async function run(root, config, signal) {
  const { result, error, stderr } = await printedBy(() => runMutationTest({ root, ...config }, { signal }));
  if (error) throw error;
  const mutants = mutantsOf(result.report);
  const verdicts = Object.fromEntries(Object.entries(mutants).map(([name, { status }]) => [name, status]));
  return { ...result, details: result.report.faultline, log: stderr, mutants, verdicts };
}

/** A plugin module whose one plugin is `value`, an object of this process. */
export function pluginFile(kind, name, value, needs = []) {
  const key = `faultline test plugin ${Math.random()}`;
  process[Symbol.for(key)] = value;
  return `export const faultlinePlugins = [{ ...${JSON.stringify({ kind, name, needs })}, value: process[Symbol.for('${key}')] }];`;
}
