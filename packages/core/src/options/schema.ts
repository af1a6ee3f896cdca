// Core's options. Their defaults, flags, help text and reference page all come from here.
import type { Schema } from '../support/json-schema.js';

const LOG_LEVELS = ['off', 'fatal', 'error', 'warn', 'info', 'debug', 'trace'];
const strings: Schema = { type: 'array', items: { type: 'string' } };
const oneOrMore: Schema = { anyOf: [{ type: 'string' }, strings] };
const percentage: Schema = { type: 'number', minimum: 0, maximum: 100 };

const text = (description: string): Schema => ({ description, type: 'string' });
const list = (description: string, initial: string[] = []): Schema => ({ description, ...strings, default: initial });
const toggle = (description: string, initial = false): Schema => ({ description, type: 'boolean', default: initial });
const choice = (description: string, values: unknown[], initial = values[0]): Schema => ({
  description,
  enum: values,
  default: initial,
});
const amount = (description: string, minimum: number, initial?: number): Schema => ({
  description,
  type: 'number',
  minimum,
  default: initial,
});
const section = (description: string, properties: Record<string, Schema>): Schema => ({
  description,
  type: 'object',
  default: {},
  additionalProperties: false,
  properties,
});

const ignoreRule: Schema = {
  type: 'object',
  additionalProperties: false,
  properties: {
    callee: { description: 'The callee of a call; `*` stands for any part of a name.', ...oneOrMore },
    property: { description: 'The name of a property of an object or class.', ...oneOrMore },
    selector: text("An esquery selector over Babel's syntax tree."),
    code: { description: 'A regular expression over the source text.', type: ['string', 'object'] },
    test: { description: 'A function that is given the Babel path.', type: 'object' },
    files: { description: 'Globs of the files that the rule is limited to.', ...oneOrMore },
    mutators: { description: 'The mutators that the rule is limited to.', ...strings },
    reason: text('Shown in the report.'),
  },
};

const quarantinedTest: Schema = {
  type: 'object',
  additionalProperties: false,
  required: ['test', 'reason'],
  properties: {
    test: text("The test's full name."),
    file: text('The test file, where the name alone is not unique.'),
    reason: { ...text('Shown in every summary.'), minLength: 1 },
  },
};

/** By the heading that they are listed under. */
export const optionGroups: Record<string, Record<string, Schema>> = {
  Mutants: {
    mutate: {
      description:
        'Globs of the files to mutate. `!` excludes; `file.js:10-20` and `file.js:10:4-20:8` name a range. Without it, the sources are detected.',
      ...strings,
    },
    mutator: section('Which mutants are made.', {
      level: choice('How many kinds of mutant to make.', ['basic', 'standard', 'advanced'], 'standard'),
      excludedMutations: list('Mutators whose mutants are reported as Ignored.'),
      plugins: {
        description: "Babel parser plugins, in place of those chosen by a file's name.",
        type: ['array', 'null'],
        items: { type: ['string', 'array'] },
        default: null,
      },
    }),
    ignoreRules: {
      description: 'Patterns of code whose mutants are ignored. A name stands for a ready-made set.',
      type: 'array',
      items: {
        anyOf: [{ enum: ['logging', 'error-messages', 'development', 'hook-dependencies', 'api-docs'] }, ignoreRule],
      },
      default: [],
    },
    ignorers: list('Names of the Ignore plugins to use.'),
    ignoreStatic: toggle('Ignore mutants that are reached only while a file loads.'),
    mutantSources: list('Where mutants come from: `builtin`, and names of MutantSource plugins such as `llm`.', [
      'builtin',
    ]),
    mutantsFile: text('Test exactly the mutants in this LLMorpheus `mutants.json`.'),
    proposers: list('The Proposer plugins that `faultline suggest` asks for tests, in order: `replay`, `llm`.', [
      'replay',
    ]),
    checkers: list('Names of the Checker plugins that reject invalid mutants, such as `typescript`.'),
    checkerNodeArgs: list("Arguments for Node in a checker's process."),
    disableTypeChecks: {
      description: 'Keep TypeScript from rejecting instrumented files while the tests run. A glob names the files.',
      type: ['boolean', 'string'],
      default: true,
    },
  },
  Tests: {
    testRunner: text(
      '`mocha`, `jest`, `vitest`, `node-test`, `jasmine`, `ava`, `bun`, `cucumber`, `karma`, `tap`, `command`, or the name of a TestRunner plugin. Without it, the runner is detected.',
    ),
    testScript: {
      description:
        'The script of `package.json` that says how the tests are run; `false` for none. Without it, `test`.',
      anyOf: [{ type: 'string' }, { enum: [false] }],
    },
    testRunnerNodeArgs: list('Arguments for Node in the processes that run tests.'),
    testFiles: list("Globs of the test files to run. Empty: the framework's own choice."),
    buildCommand: text(
      'A shell command to run once in the mirror, for projects that test their built output. Without it, the steps that the test script takes before its tests; `""` for none.',
    ),
    ignorePatterns: list(
      'Files to leave out of the mirror, in the style of `.gitignore`, with braces and patterns such as `!(a|b)` too.',
    ),
    coverageAnalysis: choice(
      'Which tests run for a mutant: those that reach it (`perTest`), all if any reaches it (`all`), or all (`off`).',
      ['perTest', 'all', 'off'],
    ),
    isolation: choice('`cold` runs every trial in a new process.', ['warm', 'cold']),
    keptPackages: {
      description:
        'Packages that are slow to evaluate, or cannot be evaluated twice, beyond those that the rehearsal finds. A trial that keeps them loaded may find a likely killer, but settles no verdict.',
      ...strings,
    },
    disableShortcuts: {
      description:
        'Ways of saving time that are not to be used. `infection` spares the trials of a test file in which a mutant never gives another value. `virtualTime` moves the clocks on when only timers are pending. `stuckLoops` ends a runaway sooner when it stays in one loop that comes no nearer to its end. `unrelatedTests` gives a test file that runs none of the mutated code no process of its own in the baseline.',
      type: 'array',
      items: { enum: ['infection', 'virtualTime', 'stuckLoops', 'unrelatedTests'] },
    },
    disableBail: toggle('Go on after the first failing test, to find every test that kills a mutant.'),
    quarantine: {
      description: 'Known flaky tests, which kill nothing.',
      type: 'array',
      items: quarantinedTest,
      default: [],
    },
    dryRunOnly: toggle('Stop after the baseline.'),
    dryRunTimeoutMinutes: amount('How long the baseline may take.', 0, 5),
    allowEmpty: toggle('Succeed when there are no tests, or no files to mutate.'),
  },
  Workers: {
    concurrency: {
      description:
        'The number of workers, or a share of the processors such as `"50%"`. Without it, one for each processor, and more while they mostly wait.',
      anyOf: [
        { type: 'integer', minimum: 1 },
        { type: 'string', pattern: '^\\d+%$', examples: ['50%'] },
      ],
    },
    timeoutMS: amount(
      'Milliseconds that a trial may take beyond its unmutated time multiplied by `timeoutFactor`.',
      0,
      5000,
    ),
    timeoutFactor: amount('How many times its unmutated time a trial may take, before `timeoutMS` is added.', 0, 1.5),
    stepBudget: amount(
      'The steps that a test may take, beyond 50 times its unmutated ones. Without it, a test that takes far more steps than usual ends after a fortieth of "timeoutMS", unless it is seen to near an end.',
      1,
    ),
    maxWorkerMemory: amount('Megabytes of resident memory that a worker may use.', 1, 2048),
    maxTestRunnerReuse: amount('Trials after which a worker is replaced; 0 for no limit.', 0, 0),
    cleanTempDir: choice(
      'Remove the mirror after a run that succeeds (`true`), after every run (`"always"`), or never (`false`).',
      [true, false, 'always'],
    ),
    executor: text("The name of an Executor plugin, such as `bullmq`. Without it, this machine's own workers."),
  },
  'Partial runs': {
    since: text('Test only what has changed since the merge base with this git ref.'),
    changedLinesOnly: toggle('With `since`, leave out the mutants that only a changed test brings in.'),
    incremental: toggle('Reuse verdicts while nothing that they rest on has changed.'),
    incrementalFile: {
      ...text('Where `incremental` keeps its verdicts.'),
      default: 'reports/faultline-incremental.json',
    },
    force: toggle('Test every mutant, whatever the incremental file holds.'),
    resume: toggle('Go on where an interrupted run stopped.'),
    shard: {
      ...text('Test the ith of n parts, as `i/n`, counting from 1.'),
      pattern: '^\\d+/\\d+$',
      examples: ['1/4'],
    },
  },
  Reports: {
    reporters: list('Names of the Reporter plugins to use.', ['clear-text', 'progress', 'html', 'json']),
    thresholds: section('Limits for the mutation score.', {
      high: { description: 'A score from here up is shown as good.', ...percentage, default: 80 },
      low: { description: 'A score below this is shown as bad.', ...percentage, default: 60 },
      break: {
        description: 'A score below this ends the run with exit code 1.',
        ...percentage,
        type: ['number', 'null'],
        default: null,
      },
    }),
    failOnNew: toggle('End with exit code 1 for an undetected mutant that is not in `faultline.accepted.json`.'),
    history: text("A file to which each run's commit, score and counts are added."),
    maxScoreDrop: amount('With `history`: fail when the score falls by more points than this.', 0),
    badge: text('Where to write an SVG badge of the score.'),
  },
  General: {
    root: text("The project's folder. Without it, the working directory. In a config file, relative to that file."),
    configFile: text('The config file to read. Without it, one is looked for in the project.'),
    plugins: list('More plugins to load, by package name or path. `*` in a name matches installed packages.'),
    appendPlugins: { description: 'Added to `plugins`, so that a flag need not repeat the config.', ...strings },
    logLevel: choice('How much to log to standard error.', LOG_LEVELS, 'info'),
    fileLogLevel: choice('How much to log to `faultline.log`.', LOG_LEVELS),
    allowConsoleColors: toggle('Use colours on a terminal.', true),
  },
};

export const coreSchema: Schema = { type: 'object', properties: Object.assign({}, ...Object.values(optionGroups)) };
