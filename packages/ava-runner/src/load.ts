// Loads the modules of AVA's `require` option and then a test file, each in the way that AVA would.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import type { ProjectPackage } from '@faultline/plugin-kit';
import { projectModules } from '@faultline/runtime';
import type { AvaOptions } from './ava-config.js';
import { importPart } from './internals.js';

/** The side of a provider, such as `@ava/typescript`, that leads from a source file to what was compiled from it. */
interface ProviderWorker {
  canLoad(file: string): boolean;
  load(file: string, settings: { requireFn: NodeJS.Require }): Promise<unknown>;
}

type Providers = Record<
  string,
  (folder: string, settings: object) => Promise<{ worker(settings: object): ProviderWorker }>
>;

export type LoadTestFile = (file: string) => Promise<void>;

export async function testFileLoader(ava: ProjectPackage, options: AvaOptions): Promise<LoadTestFile> {
  const { projectDir, moduleTypes = {} } = options;
  const require = createRequire(path.join(projectDir, 'package.json'));
  const extensionsToLoadAsModules = Object.keys(moduleTypes).filter((type) => moduleTypes[type] === 'module');
  const workers: ProviderWorker[] = [];
  for (const { type, protocol, main } of options.providers) {
    const state = await main.compile({ cacheDir: process.env.FAULTLINE_SCRATCH ?? os.tmpdir(), files: [] });
    const { default: providers } = await importPart<{ default: Providers }>(ava, 'provider-manager');
    if (state !== null)
      workers.push((await providers[type]!(projectDir, { protocol })).worker({ extensionsToLoadAsModules, state }));
  }

  const load = async (file: string): Promise<unknown> => {
    const worker = workers.find((one) => one.canLoad(file));
    if (worker) return (projectModules().noteImport(), worker.load(file, { requireFn: require }));
    const isImported = !options.moduleTypes || extensionsToLoadAsModules.some((type) => file.endsWith(`.${type}`));
    return isImported ? projectModules().import(file) : require(file);
  };
  const isFile = (file: string): boolean =>
    fs.statSync(file, { throwIfNoEntry: false })?.isFile() || (!!options.moduleTypes && canResolve(require, file));

  return async (testFile) => {
    for (const entry of options.require) {
      const [name, ...args] = typeof entry === 'string' ? [entry] : entry;
      const file = path.resolve(projectDir, name);
      const exported = await (isFile(file) ? load(file) : projectModules().import(name));
      const setUp = typeof exported === 'function' ? exported : (exported as { default?: unknown }).default;
      if (typeof setUp === 'function' && typeof entry !== 'string') await setUp(...args);
    }
    await load(testFile);
  };
}

function canResolve(require: NodeJS.Require, file: string): boolean {
  try {
    return Boolean(require.resolve(file));
  } catch {
    return false;
  }
}
