// Reads what `ng test` would run from angular.json, and starts that command in this process.
import fs from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { optionsError } from './errors.js';
import { readJson } from './files.js';
import { requireProjectPackage } from './project-packages.js';

const KEPT_OUTPUT = 2000;

type Settings = Record<string, unknown>;
type Targets = {
  test?: {
    builder?: string;
    options?: Settings;
    configurations?: Record<string, Settings>;
    defaultConfiguration?: string;
  };
};
type Workspace = { projects?: Record<string, { root?: string; architect?: Targets; targets?: Targets } | null> } | null;
type Cli = (invocation: { cliArgs: string[] }) => Promise<number>;

export interface AngularTarget {
  project: string;
  /** Absent for a builder of another kind. */
  framework?: 'karma' | 'vitest';
  /** The `unit-test` builder, whose flags differ from those of the older ones. */
  isUnitTest: boolean;
  /** The path of the framework's own config, if the target has one. */
  configFile?: string;
}

/** What `ng test` runs with these arguments: one target for each project, unless they name one. */
export function angularTargets(root: string, args: readonly string[] = []): AngularTarget[] {
  const file = path.join(root, 'angular.json');
  const projects = Object.entries((fs.existsSync(file) ? (readJson(file) as Workspace) : null)?.projects ?? {});
  const flag = (names: string): string | undefined =>
    new RegExp(`(?:^|\\0)(?:${names})[=\\0]([^\\0]+)`).exec(args.join('\0'))?.[1];
  const named = projects.filter(([name]) => args.includes(name) || flag('--project') === name);
  return (named.length > 0 ? named : projects).flatMap(([project, definition]) => {
    const test = (definition?.architect ?? definition?.targets)?.test;
    if (!test) return [];
    const chosen = (flag('-c|--configuration') ?? test.defaultConfiguration ?? '').split(',');
    const settings: Settings = Object.assign({}, test.options, ...chosen.map((name) => test.configurations?.[name]));
    const isUnitTest = /:unit-test$/.test(test.builder ?? '');
    const runner = isUnitTest ? (flag('--runner') ?? settings.runner ?? 'vitest') : test.builder?.split(':')[1];
    const framework = runner === 'karma' || (isUnitTest && runner === 'vitest') ? runner : undefined;
    const config = flag('--runner-config|--karma-config') ?? settings.runnerConfig ?? settings.karmaConfig;
    const found = [path.resolve(root, definition?.root ?? '', 'karma.conf.js')].find(
      (one) => config === true && fs.existsSync(one),
    );
    return {
      project,
      framework,
      isUnitTest,
      configFile: typeof config === 'string' ? path.resolve(root, config) : found,
    };
  });
}

/** One run can drive only one of them. */
export function onlyTarget(targets: AngularTarget[]): AngularTarget | undefined {
  if (targets.length < 2) return targets[0];
  const names = targets.map(({ project }) => project);
  throw optionsError(
    `ng test runs several projects here (${names.join(', ')}), and Faultline can test one at a time. ` +
      `Add a script such as "ng test ${names[0]}" to package.json, and give its name as "testScript".`,
  );
}

/**
 * Resolves when the command has ended, with the last that it wrote to standard error, which nobody sees of a worker.
 * `onOutput` gets the same as it grows.
 */
export async function runNgTest(root: string, args: string[], onOutput?: (output: string) => void): Promise<string> {
  // Switches widen the types that templates are checked against, and a type error is no test failure.
  Object.assign(process.env, { NG_CLI_ANALYTICS: 'false', NG_BUILD_TYPE_CHECK: 'false' });
  const exported = requireProjectPackage(root, '@angular/cli').require('./') as Cli & { default?: Cli };
  const { write } = process.stderr;
  let output = '';
  process.stderr.write = (text: unknown, ...rest: unknown[]): boolean => {
    output = (output + String(text)).slice(-KEPT_OUTPUT);
    onOutput?.(readable(output));
    return Reflect.apply(write, process.stderr, [text, ...rest]);
  };
  try {
    await (exported.default ?? exported)({ cliArgs: ['test', ...args] });
  } finally {
    process.stderr.write = write;
    process.exitCode = undefined;
  }
  return readable(output);
}

function readable(output: string): string {
  return stripVTControlCharacters(output)
    .replace(/\n\s+at .*/g, '')
    .trim()
    .replace(/\.$/, '');
}

/** The test script's arguments for `ng test`, less those that choose how it watches and reports. */
export function withoutReportFlags(args: readonly string[]): string[] {
  const isLeftOut = (word = ''): boolean =>
    /^--(no-)?(watch|progress|ui|debug|reporters|output-file|(code-)?coverage[\w-]*)(=|$)/.test(word);
  const takesValue = (word = '', next: string): boolean =>
    !word.includes('=') &&
    !next.startsWith('-') &&
    (/^(true|false)$/.test(next) || /reporters|output-file|coverage-/.test(word));
  return args.filter((word, at) => !isLeftOut(word) && !(isLeftOut(args[at - 1]) && takesValue(args[at - 1], word)));
}
