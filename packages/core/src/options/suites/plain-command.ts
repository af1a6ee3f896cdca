// How the project's tests are run without Faultline: by the text of its test script, which the real shell and the real
// wrappers read, or else by the framework's own command.
import fs from 'node:fs';
import path from 'node:path';
import type { FaultlineOptions } from '@faultline/api';
import { findTestFiles, optionsError } from '@faultline/plugin-kit';
import {
  literalWord,
  packageVariables,
  programOf,
  scriptsIn,
  shellLine,
  type Step,
} from '@faultline/plugin-kit/script';
import { lineOfAll, planOf, type Suite } from './suite.js';
import { override, type Values } from '../../support/json-schema.js';

export interface PlainCommand {
  line: string;
  env: Record<string, string>;
}

interface Framework {
  /** Its command, where no script has one. */
  start: [program: string, ...args: string[]];
  /** Switches off what its config may add to the tests: a coverage gate, a type check, a watcher. */
  testsOnly?: string[];
  /** The arguments that say what Faultline's options say. `files` are the matches of `testFiles`. */
  argsFor(options: FaultlineOptions, files: string[]): string[];
}

/** A type check or a coverage gate would fail for a mutant that no test notices, and a watcher never ends. */
const EXTRA_FLAG =
  /^(--(experimental-test-coverage|test-coverage-\w+=.*|(code-)?coverage(\.[\w.]+)?(=.*)?|watch(All)?(=.*)?|typecheck(\.\w+)?(=.*)?))$/;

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
    start: ['vitest'],
    testsOnly: ['--run', '--coverage.enabled=false', '--typecheck.enabled=false'],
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
    start: ['karma', 'start'],
    testsOnly: ['--single-run'],
    argsFor: (options) => listOf(section(options, 'karma').configFile),
  },
  'node-test': { start: ['node', '--test'], argsFor: (_, files) => files },
  ava: { start: ['ava'], argsFor: (_, files) => files },
  bun: { start: ['bun', 'test'], argsFor: (_, files) => files.map((file) => `./${file}`) },
  cucumber: {
    start: ['cucumber-js'],
    argsFor(options, files) {
      const { profile, tags, features } = section(options, 'cucumber');
      return [...flag('profile', profile), ...flag('tags', tags), ...(files[0] ? files : listOf(features))];
    },
  },
};

const ANGULAR: Framework = {
  start: ['ng', 'test'],
  testsOnly: ['--watch=false'],
  argsFor(options) {
    const { configFile, ngConfig } = section(options, 'karma');
    const given = Object.entries((ngConfig as { testArguments?: Values } | undefined)?.testArguments ?? {});
    const kebab = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    return [...flag('karma-config', configFile), ...given.flatMap(([name, value]) => flag(kebab(name), value))];
  },
};

/** It also takes the steps that `run` left out without knowing them, so that a suite which `run` missed shows. */
export function plainCommand(options: FaultlineOptions): PlainCommand {
  const { root, testRunner, testRunnerNodeArgs, testScript } = options;
  const { suites, unknown } = planOf(options);
  if (testRunner === 'command' && !suites[0]!.step)
    return { line: String(section(options, 'commandRunner').command ?? 'npm test'), env: {} };
  const steps = suites.flatMap((suite) => plainStep(suite, override(options, suite.options) as FaultlineOptions) ?? []);
  const env = { ...packageVariables(root, testScript || 'test'), ...nodeOptions(testRunnerNodeArgs) };
  if (steps.length > 0) return { line: lineOfAll([...steps, ...unknown]), env };
  const script = testScript === false ? undefined : scriptsIn(root)[testScript ?? 'test'];
  if (!script) throw optionsError('There is no test script. Name the plain test command with --command.');
  return { line: script, env };
}

function plainStep({ runner, folder, step }: Suite, options: FaultlineOptions): Step | undefined {
  const isReactScripts = section(options, 'jest').projectType === 'create-react-app';
  const startsAngular = programOf(step?.words[0]?.value ?? '') === 'ng';
  const isAngular = startsAngular || (runner === 'karma' && section(options, 'karma').projectType === 'angular-cli');
  const framework = isAngular ? ANGULAR : runner === 'jest' && isReactScripts ? undefined : FRAMEWORKS[runner];
  if (!framework) return step;
  const named = options.testFiles.length > 0 ? findTestFiles(options.root, options.testFiles) : [];
  const files = named
    .map((name) => path.posix.relative(`/${folder}`, `/${name}`))
    .filter((name) => folder === '.' || !name.startsWith('../'));
  if (named.length > 0 && files.length === 0) return undefined;
  const start = step ?? commandIn(folder, framework.start);
  const [program, ...args] = start.words.filter(({ value }) => !EXTRA_FLAG.test(value));
  const added = [...(framework.testsOnly ?? []), ...framework.argsFor(options, files)];
  // The options' test files and config file take the place of the script's.
  const hasFiles = files.length > 0 || (runner === 'mocha' && section(options, 'mochaOptions').spec !== undefined);
  const hasConfig = added.some((word) => word.startsWith('--config='));
  const isConfig = (word = ''): boolean => (/^(--config|-c)$/.test(word) && runner !== 'mocha') || word === '--config';
  const kept = args.filter(({ value }, at) => {
    const before = args[at - 1]?.value;
    if (hasConfig && (isConfig(value) || isConfig(before) || value.startsWith('--config='))) return false;
    return !(hasFiles && namesTests(value, before, path.join(options.root, folder)));
  });
  return { ...start, words: [program!, ...kept, ...added.map(literalWord)] };
}

/** A word after a flag may be its value. */
function namesTests(word: string, before: string | undefined, folder: string): boolean {
  if (word.startsWith('-') || /node_modules/.test(word)) return false;
  const stats = fs.statSync(path.resolve(folder, word), { throwIfNoEntry: false });
  const mayBeValue = /^-[^=]+$/.test(before ?? '') && !/^--(recursive|exit|bail|test|parallel)$/.test(before!);
  return !mayBeValue && (word.includes('*') || stats !== undefined);
}

function commandIn(folder: string, words: string[]): Step {
  const surroundings = folder === '.' ? [] : [{ kind: 'statement', text: shellLine(['cd', folder]) } as const];
  return {
    script: '',
    folder,
    packageFolder: folder,
    words: words.map(literalWord),
    surroundings,
    env: {},
    isLiteral: true,
    wrappers: [],
  };
}

function nodeOptions(args: string[]): Record<string, string> {
  const words = args.map((word) => (/\s/.test(word) ? JSON.stringify(word) : word));
  return args.length ? { NODE_OPTIONS: [process.env.NODE_OPTIONS ?? [], ...words].flat().join(' ') } : {};
}
