// Finds the packages that make up the project's Jest, each from the one that depends on it, as pnpm requires.
import { createRequire } from 'node:module';
import { findProjectPackage, optionsError, type ProjectPackage, requireProjectPackage } from '@faultline/plugin-kit';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- objects of whichever Jest the project has
export type Jests = any;

const OLDEST_MAJOR = 27;

export interface JestPackages {
  major: number;
  cli: ProjectPackage;
  /** `@jest/core`, or a package that it depends on. */
  load(name: string): Jests;
  resolve(name: string): string;
}

export function findJest(root: string, reactScripts: ProjectPackage | undefined): JestPackages {
  const from = reactScripts?.folder ?? root;
  const jest = findProjectPackage(from, 'jest') ?? findProjectPackage(from, 'jest-cli');
  const { folder, major, version } = jest ?? requireProjectPackage(root, 'jest');
  if (major < OLDEST_MAJOR) {
    throw optionsError(
      `This project has Jest ${version}, and the jest runner needs ${OLDEST_MAJOR} or later. ` +
        'Upgrade it, or set "testRunner" to "command".',
    );
  }
  const cli = requireProjectPackage(folder, 'jest-cli');
  const core = cli.require.resolve('@jest/core');
  const require = createRequire(core);
  const resolve = (name: string): string => (name === '@jest/core' ? core : require.resolve(name));
  return { major, cli, resolve, load: (name) => require(resolve(name)) };
}

export function defaultOf(exported: Jests): Jests {
  return exported.default ?? exported;
}
