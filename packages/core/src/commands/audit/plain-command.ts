// How the project's tests are run without Faultline: by its test script, or else by the framework's own command.
import type { FaultlineOptions } from '@faultline/api';
import { findTestFiles, optionsError, testScript } from '@faultline/plugin-kit';
import { shellLine } from '../../support/shell-words.js';
import { runnerStartedBy } from '../../options/detect-runner.js';
import type { Values } from '../../support/json-schema.js';
import { readManifest } from '../../support/manifest.js';

export interface PlainCommand {
  line: string;
  env: Record<string, string>;
}

interface Framework {
  /** Its program, and the arguments that make it run the tests once. */
  start: [program: string, ...args: string[]];
  /** Switches off what its config may add to the tests: a coverage gate, a type check. */
  testsOnly?: string[];
  /** The arguments that say what Faultline's options say. `files` are the matches of `testFiles`. */
  argsFor(options: FaultlineOptions, files: string[]): string[];
}

/** A linter, a compiler or a coverage gate would fail for a mutant that no test notices, and a watcher never ends. */
const EXTRA_FLAG = /(^|\s)--[\w-]*(coverage|watch|typecheck)/;
const MORE_THAN_TESTS = new RegExp(`[&|;]|\\b(c8|nyc)\\b|${EXTRA_FLAG.source}`);

const section = (options: FaultlineOptions, name: string): Values => (options[name] ?? {}) as Values;
const listOf = (value: unknown): string[] => [value ?? []].flat().map(String);
const flag = (name: string, value: unknown): string[] =>
  value === true ? [`--${name}`] : value ? listOf(value).map((item) => `--${name}=${item}`) : [];

const FRAMEWORKS: Record<string, Framework> = {
  mocha: {
    start: ['mocha'],
    argsFor(options, files) {
      const { spec, ...rest } = section(options, 'mochaOptions');
      const flags = Object.entries(rest).flatMap(([name, value]) => flag(name, value));
      return [...flags, ...(files[0] ? files : listOf(spec))];
    },
  },
  jest: {
    start: ['jest'],
    testsOnly: ['--coverage=false'],
    argsFor(options, files) {
      const { configFile, config = {} } = section(options, 'jest');
      const overrides = Object.entries(config as Values).flatMap(([name, value]) =>
        [value].flat().map((item) => `--${name}=${typeof item === 'string' ? item : JSON.stringify(item)}`),
      );
      return [...flag('config', configFile), ...overrides, ...(files[0] ? ['--runTestsByPath', ...files] : [])];
    },
  },
  vitest: {
    start: ['vitest', 'run'],
    testsOnly: ['--coverage.enabled=false', '--typecheck.enabled=false'],
    argsFor(options, files) {
      const { configFile, dir } = section(options, 'vitest');
      return [...flag('config', configFile), ...flag('dir', dir), ...files];
    },
  },
  jasmine: {
    start: ['jasmine'],
    argsFor: (options, files) => [...flag('config', options.jasmineConfigFile), ...files],
  },
  karma: {
    start: ['karma', 'start', '--single-run'],
    argsFor: (options) => listOf(section(options, 'karma').configFile),
  },
  'node-test': { start: ['node', '--test'], argsFor: (_, files) => files },
};

const ANGULAR: Framework = {
  start: ['ng', 'test', '--watch=false'],
  argsFor(options) {
    const { configFile, ngConfig } = section(options, 'karma');
    const given = Object.entries((ngConfig as { testArguments?: Values } | undefined)?.testArguments ?? {});
    const kebab = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    return [...flag('karma-config', configFile), ...given.flatMap(([name, value]) => flag(kebab(name), value))];
  },
};

export async function plainCommand(options: FaultlineOptions): Promise<PlainCommand> {
  const { root, testRunner, testRunnerNodeArgs, testFiles } = options;
  if (testRunner === 'command')
    return { line: String(section(options, 'commandRunner').command ?? 'npm test'), env: {} };
  const name = options.testScript ?? 'test';
  const script = name === false ? undefined : (await readManifest(root)).scripts?.[name];
  const isReactScripts = section(options, 'jest').projectType === 'create-react-app';
  const isAngular = testRunner === 'karma' && section(options, 'karma').projectType === 'angular-cli';
  const framework = isAngular ? ANGULAR : isReactScripts ? undefined : FRAMEWORKS[testRunner];
  const chosen = framework?.argsFor(options, testFiles.length ? findTestFiles(root, testFiles) : []) ?? [];

  const fits = (line: string): boolean =>
    runnerStartedBy(line) === testRunner && !MORE_THAN_TESTS.test(line) && !chosen.length;
  const testsOnly = framework?.testsOnly ?? [];
  if (script && (!framework || fits(script)))
    return { line: [script, ...testsOnly].join(' '), env: nodeOptions(testRunnerNodeArgs) };
  if (!framework) throw optionsError('There is no test script. Name the plain test command with --command.');

  const [program, ...start] = framework.start;
  const { args, nodeArgs, env } = testScript(
    chosen.length ? options : { ...options, testScript: name },
    program,
    (words) => (program === 'node' || program === 'ng' ? words.includes(start[0]!) : true),
  );
  const kept = args.filter((word) => !start.includes(word) && !EXTRA_FLAG.test(word));
  return {
    line: shellLine([program, ...start, ...testsOnly, ...kept, ...chosen]),
    env: { ...env, ...nodeOptions([...nodeArgs, ...testRunnerNodeArgs]) },
  };
}

function nodeOptions(args: string[]): Record<string, string> {
  const words = args.map((word) => (/\s/.test(word) ? JSON.stringify(word) : word));
  return args.length ? { NODE_OPTIONS: [process.env.NODE_OPTIONS ?? [], ...words].flat().join(' ') } : {};
}
