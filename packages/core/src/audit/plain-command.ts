// How the project's tests are run without Faultline: by its test script, or else by the framework's own command.
import type { FaultlineOptions } from '@faultline/api';
import { findTestFiles, optionsError, testScript } from '@faultline/plugin-kit';
import { shellLine } from '../cli/shell-words.js';
import { runnerStartedBy } from '../options/detect-runner.js';
import type { Values } from '../options/json-schema.js';
import { readManifest } from '../options/project.js';

export interface PlainCommand {
  line: string;
  env: Record<string, string>;
}

interface Framework {
  /** Its program, and the arguments that make it run the tests once. */
  start: [program: string, ...args: string[]];
  /** Switches off a coverage gate in its config. */
  noCoverage?: string;
  /** The arguments that say what Faultline's options say. `files` are the matches of `testFiles`. */
  argsFor(options: FaultlineOptions, files: string[]): string[];
}

/** A linter, a compiler or a coverage gate would fail for a mutant that no test notices, and a watcher never ends. */
const MORE_THAN_TESTS = /[&|;]|\b(c8|nyc)\b|--[\w-]*(coverage|watch)/;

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
    noCoverage: '--coverage=false',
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
    noCoverage: '--coverage.enabled=false',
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

export async function plainCommand(options: FaultlineOptions): Promise<PlainCommand> {
  const { root, testRunner, testRunnerNodeArgs, testFiles } = options;
  if (testRunner === 'command')
    return { line: String(section(options, 'commandRunner').command ?? 'npm test'), env: {} };
  const name = options.testScript ?? 'test';
  const script = name === false ? undefined : (await readManifest(root)).scripts?.[name];
  const isReactScripts = section(options, 'jest').projectType === 'create-react-app';
  const framework = isReactScripts ? undefined : FRAMEWORKS[testRunner];
  const chosen = framework?.argsFor(options, testFiles.length ? findTestFiles(root, testFiles) : []) ?? [];

  const fits = (line: string): boolean =>
    runnerStartedBy(line) === testRunner && !MORE_THAN_TESTS.test(line) && !chosen.length;
  const noCoverage = listOf(framework?.noCoverage);
  if (script && (!framework || fits(script)))
    return { line: [script, ...noCoverage].join(' '), env: nodeOptions(testRunnerNodeArgs) };
  if (!framework) throw optionsError('There is no test script. Name the plain test command with --command.');

  const [program, ...start] = framework.start;
  const { args, nodeArgs, env } = testScript(
    chosen.length ? options : { ...options, testScript: name },
    program,
    (words) => (program === 'node' ? words.includes('--test') : true),
  );
  const kept = args.filter((word) => !start.includes(word) && !/^--[\w-]*(coverage|watch)/.test(word));
  return {
    line: shellLine([program, ...start, ...noCoverage, ...kept, ...chosen]),
    env: { ...env, ...nodeOptions([...nodeArgs, ...testRunnerNodeArgs]) },
  };
}

function nodeOptions(args: string[]): Record<string, string> {
  const words = args.map((word) => (/\s/.test(word) ? JSON.stringify(word) : word));
  return args.length ? { NODE_OPTIONS: [process.env.NODE_OPTIONS ?? [], ...words].flat().join(' ') } : {};
}
