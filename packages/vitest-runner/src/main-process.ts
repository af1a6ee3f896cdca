// One Vitest, started in this worker as the project's test script would start it. It compiles modules and starts the
// test processes.
import fs from 'node:fs';
import path from 'node:path';
import { Writable } from 'node:stream';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { FaultlineOptions } from '@faultline/api';
import { findTestFiles, messageOf, optionsError, type ProjectPackage, relativeName } from '@faultline/plugin-kit';
import { heedingExitCode, unwatched } from '@faultline/runtime';
import type { CliOptions, TestSpecification, Vitest } from 'vitest/node';
import type { AngularBuild } from './angular.js';
import { Browsers } from './browser/browsers.js';
import { CompilerInputs } from './compiler-inputs.js';
import { findEntries, findPackages, takeOver } from './main-internals.js';
import { POOLS, type VitestOptions } from './options.js';
import type { Briefing } from './protocol.js';
import { sharingFiles, sharingPools } from './shared-realms.js';
import { asLaterVitest } from './vitest-2.js';

type VitestModule = typeof import('vitest/node');

const PRELOAD = fileURLToPath(new URL('../dist/agent/preload.cjs', import.meta.url));
const RUNNER = "export default await process[Symbol.for('faultline.vitest')](globalThis, (url) => import(url));";

/** Flags that would change files, wait for a person, or make the choice of tests depend on the moment. */
const OVERRIDES: CliOptions & { reporter?: undefined } = {
  run: true,
  watch: false,
  update: false,
  ui: false,
  open: false,
  api: false,
  cache: false,
  changed: false,
  related: undefined,
  standalone: false,
  inspect: false,
  inspectBrk: false,
  reporter: undefined,
  reporters: [{}],
  coverage: { enabled: false },
  typecheck: { enabled: false, only: false },
};

export interface MainProcess {
  vitest: Vitest;
  browsers: Browsers;
  /** By test file. A file has more than one if several projects include it. */
  specifications: Map<string, TestSpecification[]>;
  briefing: Omit<Briefing, 'address'>;
  compilerInputs: CompilerInputs;
  sharingFiles: string[][];
  /** No file's text has a say in which units there are, and no browser keeps what was compiled. */
  canForget: boolean;
}

export async function startMain(
  found: ProjectPackage,
  options: FaultlineOptions,
  args: string[],
  temp: string,
  angular?: AngularBuild,
): Promise<MainProcess> {
  const since = Date.now();
  const node = (await import(pathToFileURL(path.join(found.folder, 'dist', 'node.js')).href)) as VitestModule;
  const { filter, flags } = flagsOf(node, options, args);
  const vitest = await withTempFolder(temp, async () => {
    const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
    try {
      const [given, viteConfig] = [{ ...angular?.flags, ...flags }, { ...angular?.viteConfig }];
      return await heedingExitCode(() =>
        node.createVitest('test', given, viteConfig, { stdout: nowhere, stderr: nowhere }),
      );
    } catch (error) {
      throw optionsError(`Vitest cannot load its config: ${messageOf(error)}\nCheck that \`vitest run\` works.`);
    }
  });
  if (found.major < 3) asLaterVitest(vitest, node, found.version);
  const briefing = {
    root: options.root,
    since,
    entries: findEntries(found),
    packages: findPackages(found),
    runners: Object.fromEntries(vitest.projects.map(({ name, config }) => [name, config.runner])),
    forwardsErrors: Boolean(vitest.config.dangerouslyIgnoreUnhandledErrors || vitest.config.onUnhandledError),
  };
  // As a `data:` URL the runner passes no plugin of the project's. Only a project that does without Vite needs a file.
  const runner = { url: `data:text/javascript;base64,${btoa(RUNNER)}`, file: path.join(temp, 'runner.mjs') };
  fs.writeFileSync(runner.file, RUNNER);
  const pools = new Map(vitest.projects.map(({ name, config }) => [name, sharingPools(config, vitest.config)]));
  takeOver(vitest, runner, PRELOAD, since);
  try {
    const specifications = await unwatched(() => findSpecifications(vitest, options, filter));
    return {
      vitest,
      browsers: new Browsers(vitest, temp),
      briefing,
      specifications,
      compilerInputs: new CompilerInputs(vitest),
      sharingFiles: unwatched(() => sharingFiles(specifications, pools)),
      canForget:
        !angular &&
        [...pools.values()].flat().length === 0 &&
        vitest.projects.every(({ config }) => !config.includeSource?.length && !config.browser?.enabled),
    };
  } catch (error) {
    await vitest.close();
    throw error;
  }
}

function flagsOf(
  node: VitestModule,
  options: FaultlineOptions,
  args: string[],
): { filter: string[]; flags: CliOptions } {
  const { configFile: config, dir, project, pool } = (options.vitest ?? {}) as VitestOptions;
  if (config && !fs.existsSync(path.resolve(options.root, config))) {
    throw optionsError(`The file ${config} does not exist. Correct "vitest.configFile", or leave it out.`);
  }
  const { filter, options: parsed } = node.parseCLI(['vitest', ...args], { allowUnknownOptions: true });
  const { exclude, ...flags } = parsed;
  const ours = Object.entries({ config, dir, project, pool, cliExclude: exclude && [exclude].flat() });
  return { filter, flags: { ...flags, ...Object.fromEntries(ours.filter(([, value]) => value)), ...OVERRIDES } };
}

/** Vitest chooses a folder for compiled code as it starts, and cannot remove it if its process is killed. */
async function withTempFolder<T>(folder: string, start: () => Promise<T>): Promise<T> {
  const name = process.platform === 'win32' ? 'TEMP' : 'TMPDIR';
  const before = process.env[name];
  process.env[name] = folder;
  try {
    return await start();
  } finally {
    if (before === undefined) delete process.env[name];
    else process.env[name] = before;
  }
}

async function findSpecifications(
  vitest: Vitest,
  { root, testFiles }: FaultlineOptions,
  filter: string[],
): Promise<MainProcess['specifications']> {
  const chosen = testFiles.length > 0 ? new Set(findTestFiles(root, testFiles)) : undefined;
  const byFile = new Map<string, TestSpecification[]>();
  for (const specification of await vitest.globTestSpecifications(chosen ? [] : filter)) {
    const file = relativeName(root, specification.moduleId);
    if (specification.pool === 'typescript' || chosen?.has(file) === false) continue;
    const { pool } = specification;
    if (pool === 'browser' ? parseInt(vitest.version) < 4 : !POOLS.includes(pool)) throw unsupportedPool(file, pool);
    byFile.set(file, [...(byFile.get(file) ?? []), specification]);
  }
  return new Map([...byFile].sort(([a], [b]) => (a < b ? -1 : 1)));
}

function unsupportedPool(file: string, pool: string): Error {
  const place = pool === 'browser' ? 'the browser mode of a Vitest before 4' : `the custom pool "${pool}"`;
  return optionsError(
    `${file} runs in ${place}, which the vitest runner cannot drive. Leave such tests out with "vitest.project" or ` +
      `"testFiles", or set "testRunner" to "command" to run the whole test command for each mutant.`,
  );
}
