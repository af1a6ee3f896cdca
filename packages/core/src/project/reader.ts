// Reads the user's folders into a tree, once for all mirrors, so that edits made during a run do not reach it.
import fs from 'node:fs';
import path from 'node:path';
import type { FaultlineOptions, Logger } from '@faultline/api';
import { isInside, messageOf, relativeName } from '@faultline/plugin-kit';
import { ownFiles } from './own-files.js';
import { linkDependencies } from './dependencies.js';
import { privateGitFolder } from './git-folder.js';
import { askedForByOptions, GitIgnores, ignoredByOptions, mayHoldKept } from './ignores.js';
import {
  CACHES,
  childrenOf,
  folderOf,
  linkTo,
  realPathOf,
  statsOf,
  type Entry,
  type Folder,
  type Link,
} from './tree.js';

const MEGABYTE = 2 ** 20;
const NEVER_COPIED = new Set(['.hg', '.svn', '.jj', '.stryker-tmp', '.nyc_output']);
/** Yarn's store of packages, which Plug'n'Play reads in place. */
const YARN_STORE = /[\\/]\.yarn[\\/](cache|unplugged|releases|sdks)$/;
/** A git-ignored folder is copied up to this size, as tests often need built output. */
const IGNORED_LIMIT = { entries: 5000, bytes: 100 * MEGABYTE };
/** A node_modules deep in the project that is this small is a test's fixture, and must be where the test expects it. */
const FIXTURE_LIMIT = { entries: 200, bytes: MEGABYTE };

export interface Places {
  /** Real paths: the project, the folder that is copied, and where all mirrors lie. */
  project: string;
  workspace: string;
  temp: string;
}

export class TreeReader {
  readonly #gitIgnores = new GitIgnores();
  readonly #ownFiles: string[];
  readonly #isIgnored: (name: string) => boolean;
  readonly #isAskedFor: (name: string) => boolean;
  readonly #mayHoldKept: (name: string) => boolean;
  #memoryLeft = 256 * MEGABYTE;

  constructor(
    readonly places: Places,
    options: FaultlineOptions,
    private readonly log: Logger,
  ) {
    this.#ownFiles = ownFiles(options).map((file) => path.resolve(places.project, path.relative(options.root, file)));
    this.#isIgnored = ignoredByOptions(options);
    this.#isAskedFor = askedForByOptions(options);
    this.#mayHoldKept = mayHoldKept(options);
  }

  /** Nothing for what a mirror leaves out. */
  read(file: string): Entry | undefined {
    const name = path.basename(file);
    if (NEVER_COPIED.has(name) || file === this.places.temp || this.#ownFiles.includes(file)) return undefined;
    try {
      if (name === '.git') return privateGitFolder(file, this);
      const stats = fs.lstatSync(file);
      if (name === 'node_modules' && this.#isInstall(file, stats)) return linkDependencies(file, this);
      if (stats.isDirectory()) return this.#readUnlessPruned(file, stats);
      if (this.#isIgnored(relativeName(this.places.project, file))) return undefined;
      if (stats.isSymbolicLink()) return this.link(file);
      return stats.isFile() ? this.file(file, stats) : undefined;
    } catch (error) {
      this.log.debug('Left %s out of the mirror: %s', file, messageOf(error));
      return undefined;
    }
  }

  folder(folder: string, stats = fs.statSync(folder)): Folder {
    const holdsCaches = path.basename(folder) === 'node_modules';
    const entries = fs.readdirSync(folder).flatMap((name) => {
      const entry = holdsCaches && CACHES.test(name) ? undefined : this.read(path.join(folder, name));
      return entry ? [[name, entry] as const] : [];
    });
    return folderOf(entries, stats);
  }

  file(file: string, { size, mode, mtimeMs } = fs.statSync(file)): Entry {
    const isHeld = size <= Math.min(4 * MEGABYTE, this.#memoryLeft);
    if (isHeld) this.#memoryLeft -= size;
    else fs.accessSync(file, fs.constants.R_OK);
    return { kind: 'file', content: isHeld ? fs.readFileSync(file) : file, mode, mtimeMs };
  }

  /** A link into the workspace leads into the mirror, however it is spelt. Any other leads where it did. */
  link(file: string): Link {
    const text = fs.readlinkSync(file);
    const folder = path.dirname(file);
    const spelt = path.resolve(folder, text);
    const target = [spelt, realPathOf(file)].find((place) => place && isInside(this.places.workspace, place));
    if (!target) return linkTo(spelt);
    return linkTo(target === spelt && !path.isAbsolute(text) ? text : path.relative(folder, target) || '.', file);
  }

  #isInstall(folder: string, stats: fs.Stats): boolean {
    if (!statsOf(folder)?.isDirectory()) return false;
    const isMain = [this.places.project, this.places.workspace].includes(path.dirname(folder));
    return isMain || stats.isSymbolicLink() || isLarger(folder, FIXTURE_LIMIT);
  }

  #readUnlessPruned(folder: string, stats: fs.Stats): Entry | undefined {
    const { project, workspace } = this.places;
    const name = relativeName(project, folder);
    if (YARN_STORE.test(folder)) return linkTo(folder);
    if (!isInside(folder, project) && !this.#isAskedFor(name)) {
      if (this.#isIgnored(`${name}/`) && !this.#mayHoldKept(name)) return undefined;
      if (this.#gitIgnores.coversBelow(workspace, folder + path.sep) && isLarger(folder, IGNORED_LIMIT)) {
        this.log.info(
          'Left %s out of the mirror: git ignores it, and it is large. If tests need it, add "!%s" to "ignorePatterns".',
          name,
          name,
        );
        return undefined;
      }
    }
    const copy = this.folder(folder, stats);
    const isOnlyOurs = !copy.entries.size && this.#ownFiles.some((file) => isInside(folder, file));
    return isOnlyOurs ? undefined : copy;
  }
}

/** Stops as soon as it knows. */
function isLarger(top: string, limit: { entries: number; bytes: number }): boolean {
  let { entries, bytes } = limit;
  const folders = [top];
  for (const folder of folders) {
    for (const child of childrenOf(folder)) {
      const file = path.join(folder, child.name);
      if (child.isDirectory() && child.name !== 'node_modules') folders.push(file);
      else if (child.isFile()) bytes -= statsOf(file)?.size ?? 0;
      if (--entries < 0 || bytes < 0) return true;
    }
  }
  return false;
}
