// What a plain run does once for all test files: read the config, index the files, and run the global set-up.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { findTestFiles, messageOf, optionsError, relativeName, testsError } from '@faultline/plugin-kit';
import { heedingExitCode, unwatched } from '@faultline/runtime';
import { type JestSetting, readConfig } from './jest-config.js';
import { defaultOf, type JestPackages, type Jests } from './jest-packages.js';
import { filterOf, sequenced } from './test-choice.js';
import type { JestOptions } from './options.js';

/** Runners of Jest's that check files and run no tests. */
const LINTER = /jest-runner-(eslint|prettier|stylelint|tsc|tsd)\b/;
/** Transformers whose output for a file rests on no other source. ts-jest's does, by way of types and enums. */
const FILE_BY_FILE = /[\\/](babel-jest|@swc[\\/]jest|next[\\/]dist[\\/]build[\\/]swc)[\\/]/;
const CONFIG_FILE =
  /^(package\.json|(jest|babel)\.config\..*|\.(babel|swc|browserslist)rc.*|tsconfig.*\.json|\.env.*)$/;

/** One of Jest's `projects`: its `config`, `resolver` and index of files. */
export type Project = Jests;

export class JestRun {
  /** By test file, the projects that run it. */
  readonly tests = new Map<string, Project[]>();

  private constructor(
    readonly jest: JestPackages,
    readonly globalConfig: Jests,
    readonly projects: Project[],
  ) {}

  /** Without `cache`, nothing that was transformed before is used. */
  static async start(setting: JestSetting, cache: boolean): Promise<JestRun> {
    const { jest } = setting;
    const { globalConfig, projects } = await readConfig(setting);
    const contexts: Project[] = [];
    for (const config of projects.filter(({ runner }) => !LINTER.test(runner))) {
      checkRunner(jest, config.runner);
      const Runtime = defaultOf(jest.load('jest-runtime'));
      contexts.push(
        await unwatched(() =>
          Runtime.createContext({ ...config, cache: cache && config.cache }, { maxWorkers: 1, watchman: false }),
        ),
      );
    }
    const jestRun = new JestRun(jest, globalConfig, contexts);
    await unwatched(() => jestRun.#findTests(setting));
    return jestRun;
  }

  /** A plain run has the tests in Jest's own process, which a test can then end or keep alive. */
  get isInBand(): boolean {
    const { runInBand, detectOpenHandles, maxWorkers, workerIdleMemoryLimit } = this.globalConfig;
    return (
      Boolean(runInBand || detectOpenHandles) || (!workerIdleMemoryLimit && Math.min(maxWorkers, this.tests.size) <= 1)
    );
  }

  get transformsFileByFile(): boolean {
    return this.projects.every(({ config }) =>
      config.transform.every(([, file]: string[]) => FILE_BY_FILE.test(file!)),
    );
  }

  get hasTeardown(): boolean {
    return [this.globalConfig, ...this.projects.map(({ config }) => config)].some((config) => config.globalTeardown);
  }

  /** Files that bear on every trial, though a process reads them only once. */
  inputs(): string[] {
    const folders = new Set<string>([process.cwd(), ...this.projects.map(({ config }) => config.rootDir)]);
    const configs = [...folders].flatMap((folder) =>
      fs.readdirSync(folder).flatMap((name) => (CONFIG_FILE.test(name) ? path.join(folder, name) : [])),
    );
    const named = this.projects.flatMap(({ config }) => [config.globalSetup ?? [], config.testEnvironment]).flat();
    return [...configs, ...named, ...Object.keys(createRequire(import.meta.url).cache)];
  }

  async runGlobalHook(name: 'globalSetup' | 'globalTeardown'): Promise<void> {
    const configs = [...new Set([...this.tests.values()].flat())].map(({ config }) => config);
    const files = new Set<string>([...configs, this.globalConfig].flatMap((config) => config[name] ?? []));
    for (const file of configs.length > 0 ? files : []) {
      const config = configs.find((config) => config[name] === file) ?? configs[0];
      try {
        const transformer = await this.jest.load('@jest/transform').createScriptTransformer(config);
        const run = (): Promise<void> =>
          transformer.requireAndTranspileModule(file, (hook: Jests) => hook(this.globalConfig, config));
        await (this.globalConfig.forceExit ? run() : heedingExitCode(run));
      } catch (error) {
        throw testsError(`Jest's ${name} ${file} failed: ${messageOf(error)}`);
      }
    }
  }

  async #findTests({ options }: JestSetting): Promise<void> {
    const { root, testFiles, mutate } = options;
    const absolute = (globs: string[]): string[] => findTestFiles(root, globs).map((name) => path.resolve(root, name));
    const onlyRelated = (options.jest as JestOptions | undefined)?.enableFindRelatedTests && mutate;
    const filter = await filterOf(this.jest, this.globalConfig);
    const all: Jests[] = [];
    for (const project of this.projects) {
      const search = new (this.jest.load('@jest/core').SearchSource)(project);
      const { globalConfig } = this;
      let { tests } = await (testFiles.length > 0
        ? search.findTestsByPaths(absolute(testFiles))
        : search.getTestPaths(globalConfig, ...(this.jest.major >= 30 ? [project.config] : []), undefined, filter));
      if (onlyRelated) {
        const sources = absolute(onlyRelated.map((glob) => glob.replace(/:\d+(:\d+)?(-\d+(:\d+)?)?$/, '')));
        const related = new Set((await search.findRelatedTests(new Set(sources), false)).tests.map(pathOf));
        // Jest knows nothing of who imports a file outside its `roots`.
        const isKnown = sources.every((file) => this.projects.some(({ hasteFS }) => hasteFS.exists(file)));
        if (isKnown) tests = tests.filter((test: Jests) => related.has(test.path));
      }
      all.push(...tests);
    }
    const found = (await sequenced(this, all)).map((test): [string, Project] => [
      relativeName(root, test.path),
      test.context,
    ]);
    for (const [name, project] of found.sort(([a], [b]) => (a < b ? -1 : Number(a > b))))
      this.tests.set(name, [...(this.tests.get(name) ?? []), project]);
  }
}

function pathOf(test: Jests): string {
  return test.path;
}

/** Runners that extend Jest's own choose or order the files, and run each as it does. */
function checkRunner(jest: JestPackages, file: string): void {
  if (/[\\/]jest-runner[\\/]build[\\/]|^jest-runner$/.test(file)) return;
  for (let runner = defaultOf(jest.load(file)); runner; runner = Object.getPrototypeOf(runner))
    if (runner === defaultOf(jest.load('jest-runner'))) return;
  throw optionsError(
    `Jest's "runner" is ${file}, which runs tests in a way of its own. Set Faultline's "testRunner" to "command".`,
  );
}
