// The parts of Vitest's main process, and of its files, that it does not promise to keep.
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { findProjectPackage, type ProjectPackage, readJson } from '@faultline/plugin-kit';
import type { TestProject, TestSpecification, Vitest } from 'vitest/node';
import { POOLS } from './options.js';
import type { Briefing, Entries } from './protocol.js';

/** Enough for every project that includes one test file to hold a process at the same time. */
const MOST_PROCESSES = 64;
const DOCBLOCK_SETTING = /@(?:(?:vitest|jest)-environment|module-tag)\S*\s+.*/g;
/** Files in a project's root that Vite and its usual plugins read for themselves. */
const SETTINGS_FILE =
  /^(\.env(\..+)?|[jt]sconfig.*\.json|(svelte|postcss|babel)\.config\..+|\.(babel|postcss|swc)rc.*)$/;

export function findEntries(vitest: ProjectPackage): Entries {
  const dist = path.join(vitest.folder, 'dist');
  const urlOf = (...parts: string[]): string => pathToFileURL(path.join(dist, ...parts)).href;
  const entries = { index: urlOf('index.js'), runners: urlOf('runners.js') };
  if (vitest.major < 5) {
    const folder = findProjectPackage(vitest.folder, '@vitest/runner') && vitest.require.resolve('@vitest/runner');
    return { ...entries, tasks: folder ? { url: pathToFileURL(folder).href, name: 'startTests' } : undefined };
  }
  // From Vitest 5 on it is bundled, in the chunk that `describe` comes from.
  const chunk = /\bdescribe\b.* from '([^']+)'/.exec(fs.readFileSync(path.join(dist, 'index.js'), 'utf8'))?.[1];
  const name = chunk && /\bstartTests as ([\w$]+)/.exec(fs.readFileSync(path.join(dist, chunk), 'utf8'))?.[1];
  return { ...entries, tasks: name ? { url: urlOf(chunk), name } : undefined };
}

/** Tests that import one of these must get the copy that Vitest uses: a plugin for Chai extends Vitest's `expect` so. */
export function findPackages(vitest: ProjectPackage): Briefing['packages'] {
  const foldersOf = (from: string, names: string[]): string[] =>
    names.flatMap((name) => findProjectPackage(from, name)?.folder ?? []);
  const { dependencies = {} } = readJson(path.join(vitest.folder, 'package.json')) as { dependencies?: object };
  const own = [
    vitest.folder,
    ...foldersOf(
      vitest.folder,
      Object.keys(dependencies).filter((name) => name.startsWith('@vitest/')),
    ),
  ];
  return {
    framework: [...new Set([...own, ...own.flatMap((folder) => foldersOf(folder, ['chai', 'tinyspy']))])],
    environments: foldersOf(vitest.folder, ['jsdom', 'happy-dom']),
  };
}

export function whyCold(vitest: Vitest, { tasks }: Entries): string | undefined {
  if (!tasks) return `Vitest ${vitest.version} does not show how to run a test file again`;
  return vitest.projects.some(isNative)
    ? "Vitest's `viteModuleRunner` is off, so modules cannot be reloaded"
    : undefined;
}

function isNative({ config }: TestProject): boolean {
  return config.experimental?.viteModuleRunner === false;
}

/** Changes the resolved config: options given at the start do not reach every project. */
export function takeOver(
  vitest: Vitest,
  { url, file }: { url: string; file: string },
  preload: string,
  startedAt: number,
): void {
  for (const project of new Set([vitest.getRootProject(), ...vitest.projects])) {
    const { config, vite } = project;
    const runner = isNative(project) ? file : url;
    Object.assign(config, { runner, bail: 0, maxWorkers: MOST_PROCESSES, fileParallelism: true, shard: undefined });
    Object.assign(config, { detectAsyncLeaks: false, logHeapUsage: false, fsModuleCache: false });
    if (config.experimental) config.experimental.fsModuleCache = false;
    config.snapshotOptions.updateSnapshot = 'none';
    config.sequence.groupOrder = 0;
    // The default seed is the time, and would give each worker an order of its own.
    if (config.sequence.seed >= startedAt) config.sequence.seed = 1;
    // A mirror's dependencies are links, which lead out of the folders that Vite would serve.
    vite.config.server.fs.strict = false;
    if (Array.isArray(config.execArgv)) config.execArgv = [...config.execArgv, '--require', preload];
    else takeOverTinypool(config as object, preload);
  }
}

/** Vitest 2 and 3 have a section for each pool. */
function takeOverTinypool(config: { poolOptions?: Record<string, { execArgv?: string[] }> }, preload: string): void {
  const sizes = { minForks: 0, minThreads: 0, maxForks: MOST_PROCESSES, maxThreads: MOST_PROCESSES };
  const apart = { isolate: true, singleFork: false, singleThread: false, memoryLimit: 2 };
  const sections = POOLS.map((pool) => {
    const given = config.poolOptions?.[pool];
    return [pool, { ...given, ...sizes, ...apart, execArgv: [...(given?.execArgv ?? []), '--require', preload] }];
  });
  config.poolOptions = Object.fromEntries(sections);
}

/** Vitest would do this with the first test file. Where it cannot be asked to, it still does. */
export async function runGlobalSetUp(vitest: Vitest, specifications: TestSpecification[]): Promise<void> {
  const inner = vitest as unknown as { initializeGlobalSetup?(specifications: TestSpecification[]): Promise<void> };
  await inner.initializeGlobalSetup?.(specifications);
}

export function hasTeardown(vitest: Vitest): boolean {
  return [vitest.getRootProject(), ...vitest.projects].some((project) => {
    const { _globalSetups: loaded } = project as unknown as { _globalSetups?: { teardown?: unknown }[] };
    return loaded?.some(({ teardown }) => teardown) ?? [project.config.globalSetup ?? []].flat().length > 0;
  });
}

/** Equal for two files of a project if Vitest sets up the same process for both. */
export function settingOf({ moduleId, pool, project }: TestSpecification): string {
  const { environmentMatchGlobs, testTransformMode } = project.config as unknown as Record<string, object | undefined>;
  if (Object.keys({ ...environmentMatchGlobs, ...testTransformMode }).length > 0) return moduleId;
  return [pool, ...(fs.readFileSync(moduleId, 'utf8').match(DOCBLOCK_SETTING) ?? [])].join('\n');
}

/** The config files and global set-ups, with what they import. Call before any test file is compiled. */
export function filesBehind(vitest: Vitest): string[] {
  return [vitest.getRootProject(), ...vitest.projects].flatMap(({ vite }) => [
    ...vite.config.configFileDependencies.map((file) => path.resolve(file)),
    ...fs
      .readdirSync(vite.config.root)
      .flatMap((name) => (SETTINGS_FILE.test(name) ? path.join(vite.config.root, name) : [])),
    ...Object.values(vite.environments ?? { vite }).flatMap(({ moduleGraph }) =>
      [...moduleGraph.fileToModulesMap.keys()].map((file) => path.normalize(file)),
    ),
  ]);
}
