// Turns the names and paths of plugins into the URLs of their modules.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { dependenciesOf, foldersUp, readManifest } from '../support/manifest.js';

/** Looks in the project, then beside core. */
export async function resolvePackage(root: string, specifier: string): Promise<string | undefined> {
  return (await resolveFrom(manifestUrl(root), specifier)) ?? resolveFrom(import.meta.url, specifier);
}

/** Takes a path, with or without `./` and its extension, as well as a package. */
export async function resolvePlugin(root: string, specifier: string): Promise<string | undefined> {
  if (specifier.startsWith('file:')) return specifier;
  const name = specifier.replaceAll('\\', '/');
  const found = name.startsWith('.') || path.isAbsolute(name) ? undefined : await resolvePackage(root, name);
  return found ?? resolveFolder(path.resolve(root, name)) ?? resolveFrom(manifestUrl(root), path.resolve(root, name));
}

const manifestUrl = (folder: string): string => pathToFileURL(path.join(folder, 'package.json')).href;

/** A package's `exports` apply only when it is asked for by name, which it may do itself. */
function resolveFolder(folder: string): Promise<string | undefined> | undefined {
  if (!fs.existsSync(path.join(folder, 'package.json'))) return undefined;
  return readManifest(folder).then(({ name, exports }) =>
    resolveFrom(manifestUrl(folder), exports ? String(name) : folder),
  );
}

async function resolveFrom(parentUrl: string, specifier: string): Promise<string | undefined> {
  // A package may have only an ES module, or a CommonJS twin that is broken because StrykerJS never loads it.
  // Ours have one entry for both, which spares a run the import of a resolver.
  if (!specifier.startsWith('@faultline/') && !path.isAbsolute(specifier)) {
    const { resolve } = await import('import-meta-resolve');
    const url = attempt(() => resolve(specifier, parentUrl));
    if (url?.startsWith('file:') && fs.statSync(new URL(url), { throwIfNoEntry: false })?.isFile()) return url;
  }
  const file = attempt(() => createRequire(parentUrl).resolve(specifier));
  return file && path.isAbsolute(file) ? pathToFileURL(file).href : undefined;
}

function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** The packages of the project, and of a workspace round it, whose names match a pattern with `*`. */
export async function packagesMatching(root: string, patterns: readonly string[]): Promise<string[]> {
  const names = new Set<string>();
  const scopes = patterns.flatMap((pattern) => /^@[^/*]+(?=\/)/.exec(pattern) ?? []);
  for (const folder of foldersUp(root)) {
    // `npm link` adds a package to node_modules alone, and Yarn's Plug'n'Play to package.json alone.
    const manifest = await readManifest(folder).catch(() => ({}));
    const installed = entriesOf(path.join(folder, 'node_modules'));
    const scoped = scopes
      .filter((scope) => installed.includes(scope))
      .flatMap((scope) => entriesOf(path.join(folder, 'node_modules', scope)).map((name) => `${scope}/${name}`));
    for (const name of [...dependenciesOf(manifest), ...installed, ...scoped]) names.add(name);
  }
  const sources = patterns.map((pattern) => pattern.replace(/[^\w*]/g, '\\$&').replaceAll('*', '[^/]*'));
  const matcher = new RegExp(`^(${sources.join('|')})$`);
  return [...names].filter((name) => matcher.test(name)).sort();
}

function entriesOf(folder: string): string[] {
  return attempt(() => fs.readdirSync(folder)) ?? [];
}
