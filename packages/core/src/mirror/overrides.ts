// The texts that a mirror holds in place of the user's.
import path from 'node:path';
import type { FaultlineOptions } from '@faultline/api';
import { type InstrumentedFile, withoutTypeChecks } from '@faultline/instrumenter';
import { findProjectPackage } from '@faultline/plugin-kit';
import { globSync } from 'tinyglobby';
import { peekText } from '../support/peek.js';
import { planOf } from '../options/suites/suite.js';
import { ignoredByOptions } from '../project/ignores.js';

/** These check types as they load or build. */
const CHECKING_TOOLS = ['ts-jest', 'ts-node', 'ts-loader', 'karma-typescript'];
const TYPESCRIPT = '**/*.{ts,tsx,mts,cts}';

/** A switch widens inferred types, so files that import an instrumented one must go unchecked too. */
export function overridesFor(
  options: FaultlineOptions,
  files: readonly InstrumentedFile[],
  among?: ReadonlySet<string>,
): Map<string, string> {
  const { root, disableTypeChecks, buildCommand } = options;
  const overrides = new Map(files.map(({ name, instrumented }) => [name, instrumented]));
  const isChecked = (): boolean =>
    Boolean(buildCommand) ||
    planOf(options).suites.some(
      ({ runner, folder }) =>
        runner === 'command' || CHECKING_TOOLS.some((name) => findProjectPackage(path.join(root, folder), name)),
    );
  if (disableTypeChecks === false || (disableTypeChecks === true && !isChecked())) return overrides;

  const isIgnored = ignoredByOptions(options);
  const ignore = ['**/node_modules', '**/*.d.{ts,mts,cts}', '**/{fixtures,__fixtures__}'];
  for (const name of globSync(disableTypeChecks === true ? TYPESCRIPT : disableTypeChecks, {
    cwd: root,
    ignore,
    followSymbolicLinks: false,
  })) {
    if (overrides.has(name) || among?.has(name) === false || isIgnored(name)) continue;
    const content = peekText(path.join(root, name));
    const marked = withoutTypeChecks({ name, content });
    if (marked !== content) overrides.set(name, marked);
  }
  return overrides;
}
