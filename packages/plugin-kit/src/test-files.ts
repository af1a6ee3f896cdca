import { createRequire } from 'node:module';
import path from 'node:path';
import { relativeName } from './paths.js';

/** Expands the globs of `testFiles` to names relative to `root`: each pattern's matches sorted, patterns in order. */
export function findTestFiles(root: string, patterns: readonly string[]): string[] {
  const { globSync, escapePath } = createRequire(import.meta.url)('tinyglobby') as typeof import('tinyglobby');
  const globs = patterns.map((pattern) => pattern.replaceAll('\\', '/'));
  const ignore = ['**/node_modules/**', ...globs.filter((glob) => glob.startsWith('!')).map((glob) => glob.slice(1))];
  const matches = globs
    .filter((glob) => !glob.startsWith('!'))
    .flatMap((glob) => globSync([glob, escapePath(glob)], { cwd: root, ignore }).sort());
  return [...new Set(matches.map((file) => relativeName(root, file)))];
}

/** The paths of all that a tool may have read in the project, for one that does not tell what it has. */
export function possibleInputs(root: string): string[] {
  return findTestFiles(root, ['**', '.*', '!{coverage,reports,dist,build,out}/**']).map((name) =>
    path.join(root, name),
  );
}

/** Whether this process lacks any of these flags for Node, so that core must start it again. */
export function lacksNodeArgs(nodeArgs: readonly string[]): boolean {
  return nodeArgs.some((flag) => !process.execArgv.includes(flag));
}
