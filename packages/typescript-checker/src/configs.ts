// Follows project references, from one config file to all that `tsc --build` would build.
import fs from 'node:fs';
import path from 'node:path';
import { optionsError, readJson } from '@faultline/plugin-kit';
import type { Disk } from './disk.js';

/** Real paths, each after those that it refers to. The last is `entry`'s. */
export function configsInBuildOrder(entry: string, disk: Disk): string[] {
  const ordered = new Set<string>();
  const visit = (target: string, referrers: string[]): void => {
    const file = disk.realPath(target.endsWith('.json') ? target : path.join(target, 'tsconfig.json'));
    if (ordered.has(file)) return;
    if (referrers.includes(file))
      throw optionsError(`Project references form a cycle: ${[...referrers, file].join(' -> ')}. Remove one of them.`);
    if (!fs.existsSync(file)) {
      throw optionsError(
        referrers.length > 0
          ? `${referrers.at(-1)} refers to ${file}, which does not exist. Correct its "references".`
          : `The typescript checker cannot find ${file}. Name the project's TypeScript config in "tsconfigFile".`,
      );
    }
    for (const reference of referencesOf(file))
      visit(path.resolve(path.dirname(file), reference), [...referrers, file]);
    ordered.add(file);
  };
  visit(entry, []);
  return [...ordered];
}

/** The compiler reports whatever is malformed. */
function referencesOf(file: string): string[] {
  const { references } = (fs.statSync(file).size > 0 && readJson(file)) as { references?: { path?: unknown }[] };
  const paths = Array.isArray(references) ? references.map((reference) => reference?.path) : [];
  return paths.filter((one) => typeof one === 'string').map((one) => one.replaceAll('\\', '/'));
}
