// Turns the options that only StrykerJS has into ours, or into a line that says why they are not needed.
import { isPlainObject, override, type Schema, type Values } from '../support/json-schema.js';
import { processorsAtHand } from '../support/processors.js';

/** Options of StrykerJS's that have no effect here, and why. */
const NOT_NEEDED: Record<string, string> = {
  inPlace: 'the mirror starts at the workspace root, so paths and links work without changing your files.',
  tempDirName: 'the mirror lies outside the project.',
  symlinkNodeModules: 'the mirror always links dependencies.',
  packageManager: 'the package manager is told from the lockfile.',
  files: 'the whole project is mirrored, but for "ignorePatterns".',
  'mochaOptions.opts': 'Mocha no longer reads mocha.opts.',
  'mochaOptions.no-opts': 'Mocha no longer reads mocha.opts.',
  'typescriptChecker.prioritizePerformanceOverAccuracy': 'the checker is always exact.',
  transpilers: 'use "buildCommand" if the tests need a build.',
  'mutator.name': 'the language is told from the name of each file.',
  testFramework: 'the runner knows its framework.',
};

/** Deprecated options of StrykerJS's, each with what it stands for. */
const OLD_NAMES: Record<string, (value: unknown) => Values> = {
  maxConcurrentTestRunners: (most) => ({ concurrency: Math.min(Number(most), processorsAtHand()) }),
  'jest.enableBail': (enabled) => ({ disableBail: !enabled }),
  'htmlReporter.baseDir': (folder) => ({ htmlReporter: { fileName: `${folder}/index.html` } }),
  'mochaOptions.files': (files) => ({ mochaOptions: { spec: [files].flat() } }),
};

/** Options of StrykerJS's that `translateStrykerOptions` acts on, beside those that core and its plugins share with it. */
export const strykerSchema: Schema = {
  properties: {
    inPlace: { type: 'boolean' },
    tempDirName: { type: 'string' },
    symlinkNodeModules: { type: 'boolean' },
    packageManager: { type: 'string' },
    files: { type: 'array', items: { type: 'string' } },
    maxConcurrentTestRunners: { type: 'number', minimum: 1 },
    warnings: { type: ['boolean', 'object'] },
  },
};

const EXTENSIONS = '{js,cjs,mjs,jsx,ts,cts,mts,tsx,vue,svelte,html}';
/** The files that StrykerJS mutates by default. */
const DEFAULT_MUTATE = [
  `{src,lib}/**/*.${EXTENSIONS}`,
  `!{src,lib}/**/*.{spec,Spec,test,Test}.${EXTENSIONS}`,
  '!{src,lib}/**/__tests__/**',
];

const QUERIES = '(view|content)Child(ren)?';
/** What StrykerJS's built-in ignorer "angular" ignores: the options of signal inputs, outputs and queries. */
const ANGULAR_RULE = {
  selector: [
    `.value:matches([callee.name=/^(input|model|${QUERIES})$/], [callee.object.name=/^${QUERIES}$/]) > ObjectExpression:nth-child(2)`,
    '.value:matches([callee.name=output], [callee.object.name=/^(input|model)$/]) > ObjectExpression:first-child',
  ].join(', '),
  reason: 'Angular reads these options as it compiles',
};

interface Origin {
  /** The config file was written for StrykerJS. */
  forStryker: boolean;
  /** The options that were given beside the config file. */
  given: Values;
}

export function translateStrykerOptions(
  input: Values,
  { forStryker, given }: Origin,
): { values: Values; notes: string[] } {
  const values = { ...input };
  const notes: string[] = [];
  for (const [name, reason] of Object.entries(NOT_NEEDED)) {
    if (take(values, name) !== undefined) notes.push(`"${name}" is not needed: ${reason}`);
  }
  for (const [name, replace] of Object.entries(OLD_NAMES)) {
    const value = take(values, name);
    if (value !== undefined) Object.assign(values, override(replace(value), values));
  }
  if (forStryker && typeof values.mutator === 'string') delete values.mutator;
  for (const name of ['plugins', 'appendPlugins']) {
    // Ours are found by the names of the runner and the checkers.
    if (Array.isArray(values[name])) values[name] = values[name].filter((plugin) => !isStrykersOwn(plugin));
  }
  if (Array.isArray(values.ignorers) && values.ignorers.includes('angular')) {
    values.ignoreRules = [values.ignoreRules ?? [], ANGULAR_RULE].flat();
    values.ignorers = values.ignorers.filter((name) => name !== 'angular');
  }
  if (!forStryker) return { values, notes };

  values.testRunner ??= 'command';
  values.mutate ??= DEFAULT_MUTATE;
  if (typeof values.incrementalFile === 'string' && given.incrementalFile === undefined) {
    const ours = `${values.incrementalFile.replace(/\.json$/, '')}.faultline.json`;
    if (values.incremental)
      notes.push(
        `"incrementalFile" is left to StrykerJS, whose format differs. Faultline keeps its verdicts in ${ours}.`,
      );
    values.incrementalFile = ours;
  }
  return { values, notes };
}

/** Removes an option by its dotted name, without changing the section that it was in. */
export function take(values: Values, name: string): unknown {
  const [first = '', ...rest] = name.split('.');
  const value = values[first];
  if (rest.length) return isPlainObject(value) ? take((values[first] = { ...value }), rest.join('.')) : undefined;
  delete values[first];
  return value;
}

/** Also by a path, which is how pnpm's users name them. */
function isStrykersOwn(plugin: unknown): boolean {
  return /(^|[\\/])(@|%40)stryker-mutator[\\/]/.test(String(plugin));
}
