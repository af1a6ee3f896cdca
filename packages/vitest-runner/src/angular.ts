// Has Angular's `unit-test` builder compile the tests, and takes from it the settings with which it would start Vitest.
import Module from 'node:module';
import type { FaultlineOptions } from '@faultline/api';
import { optionsError, testScript } from '@faultline/plugin-kit';
import { angularTargets, onlyTarget, runNgTest, withoutReportFlags } from '@faultline/plugin-kit/angular';
import type { CliOptions } from 'vitest/node';
import type { VitestOptions } from './options.js';

export interface AngularBuild {
  flags: CliOptions;
  /** Its plugins serve the compiled tests from memory. */
  viteConfig: object;
}

type Loader = { _load(name: string, ...rest: unknown[]): object };

/** Gives nothing for a project whose tests are not run in this way. */
export async function buildWithAngular(options: FaultlineOptions): Promise<AngularBuild | undefined> {
  const args = withoutReportFlags(testScript(options, 'ng', ([command]) => command === 'test').args.slice(1));
  const targets = angularTargets(options.root, args).filter(({ framework }) => framework === 'vitest');
  const hasOwnConfig = (options.vitest as VitestOptions | undefined)?.configFile !== undefined;
  const target = hasOwnConfig ? undefined : onlyTarget(targets);
  if (!target) return undefined;

  let build: AngularBuild | undefined;
  const startVitest = (_mode: string, _filter: unknown, flags: CliOptions, viteConfig: object): object => {
    build = { flags, viteConfig };
    return { state: { getTestModules: () => [] }, close: () => undefined };
  };
  const loader = Module as unknown as Loader;
  const load = loader._load;
  loader._load = (name, ...rest): object => {
    const exported = load.call(loader, name, ...rest);
    return name === 'vitest/node' ? { ...exported, startVitest } : exported;
  };
  const project = args.some((word) => word === target.project || word.startsWith('--project')) ? [] : [target.project];
  const ours = ['--watch=false', '--progress=false', '--coverage=false'];
  const output = await runNgTest(options.root, [...project, ...args, ...ours]).finally(() => (loader._load = load));
  if (build) return build;
  throw optionsError(
    `ng test ended before it started Vitest:\n${output}\nCheck that it works by itself, with Angular 21 or later.`,
  );
}
