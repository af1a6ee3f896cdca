// Lays out what every mirror of a project holds: the workspace, the levels above it, and the instrumented files.
import fs from 'node:fs';
import path from 'node:path';
import { isInside, relativeName } from '@faultline/plugin-kit';
import { foldersUp } from '../support/manifest.js';
import { linkDependencies, withPlugAndPlay } from '../project/dependencies.js';
import { isSettings } from '../project/inputs/kinds.js';
import type { TreeReader } from '../project/reader.js';
import {
  childrenOf,
  entryAt,
  fileOf,
  folderOf,
  linkTo,
  realPathOf,
  statsOf,
  withEntry,
  withoutEntry,
  type Entry,
  type File,
} from '../project/tree.js';

/** What makes a folder above the workspace matter to the tools that search upwards. */
const LANDMARKS = ['package.json', 'node_modules', '.git', 'tsconfig.json', 'tsconfig.base.json'];
const SETTINGS = /\.([cm]?[jt]s|json[c5]?|ya?ml)$|^\.\w+rc$/;
const LEAST_LEVELS = 2;
/** In a folder with more entries than this, such as the temp folder, only the landmarks are linked. */
const CROWD = 200;

/** A file of the user's that has changed, come or gone. */
export interface Edit {
  parts: string[];
  applyTo(tree: Entry): Entry;
}

export class Layout {
  /** The user's folder that the top of a mirror stands for. */
  readonly top: string;
  /** With no file instrumented. */
  plain: Entry;

  /** `sample` is the top of any one mirror. */
  constructor(
    private readonly reader: TreeReader,
    sample: string,
    names: Iterable<string>,
  ) {
    const { workspace, project } = reader.places;
    const files = [...names].map((name) => path.resolve(project, name));
    const above = foldersUp(workspace).slice(1);
    const needed = Math.max(
      above.findLastIndex((folder) => LANDMARKS.some((name) => fs.existsSync(path.join(folder, name)))),
      above.findIndex((folder) => files.every((file) => isInside(folder, file))),
    );
    const levels = above.slice(0, Math.max(LEAST_LEVELS, needed + 1));
    this.top = levels.at(-1) ?? workspace;
    this.plain = withPlugAndPlay(
      reader.folder(workspace),
      reader.places,
      path.join(sample, ...this.partsOf(workspace)),
    );
    for (const [index, level] of levels.entries()) {
      this.plain = withEntry(this.#surroundings(level), [path.basename(levels[index - 1] ?? workspace)], this.plain);
    }
    for (const file of files) this.#include(file);
  }

  partsOf(file: string): string[] {
    return path.relative(this.top, file).split(path.sep).filter(Boolean);
  }

  /** The plain tree with these texts in place of the project's files. */
  with(texts: Iterable<readonly [string, string]>): Entry {
    let tree = this.plain;
    for (const [name, text] of texts) {
      const parts = this.#include(path.resolve(this.reader.places.project, name));
      const original = entryAt(this.plain, parts);
      tree = withEntry(tree, parts, fileOf(text, original?.kind === 'file' ? original.mode : undefined));
    }
    return tree;
  }

  /** Reads a file again. `text` stands in for it in the mirrors. Gives nothing if more than a plain file has changed. */
  reread(name: string, text: string | undefined): Edit | undefined {
    const file = path.resolve(this.reader.places.project, name);
    const parts = this.partsOf(file);
    const [before, now] = [entryAt(this.plain, parts), this.reader.read(file)];
    const isHeld = (entry?: Entry): entry is File => entry?.kind === 'file' && typeof entry.content !== 'string';
    // Some editors mark a file that is being edited with a link.
    const isPassingLink = (before ?? now)?.kind === 'link' && !(before && now);
    const isPlain = isPassingLink || [before, now].every((entry) => !entry || isHeld(entry));
    if (!isPlain || entryAt(this.plain, parts.slice(0, -1))?.kind !== 'folder') return undefined;
    const put = (entry?: Entry) => (tree: Entry) => (entry ? withEntry(tree, parts, entry) : withoutEntry(tree, parts));
    const plain = isHeld(now) ? fileOf(now.content, now.mode) : now;
    this.plain = put(plain)(this.plain);
    return { parts, applyTo: put(isHeld(now) && text !== undefined ? fileOf(text, now.mode) : plain) };
  }

  /** The files of the workspace, by their names relative to the project. */
  files(): Map<string, Entry> {
    const { workspace, project } = this.reader.places;
    const found = new Map<string, Entry>();
    const visit = (entry: Entry | undefined, file: string): void => {
      if (entry?.kind === 'file' || (entry?.kind === 'link' && !entry.toFolder))
        found.set(relativeName(project, file), entry);
      if (entry?.kind !== 'folder' || /[\\/](\.git|node_modules)$/.test(file)) return;
      for (const [name, child] of entry.entries) visit(child, path.join(file, name));
    };
    visit(entryAt(this.plain, this.partsOf(workspace)), workspace);
    return found;
  }

  /** Makes sure that no link lies on the way to a file that will be written, and returns that way. */
  #include(given: string): string[] {
    const real = realPathOf(given);
    const parts = this.partsOf(real && isInside(this.reader.places.workspace, real) ? real : given);
    for (let depth = 1; depth <= parts.length; depth++) {
      const way = parts.slice(0, depth);
      const entry = entryAt(this.plain, way);
      if (entry && entry.kind !== 'link') continue;
      const file = path.join(this.top, ...way);
      const stats = statsOf(file);
      if (!stats) break;
      this.plain = withEntry(this.plain, way, stats.isDirectory() ? this.reader.folder(file) : this.reader.file(file));
    }
    return parts;
  }

  #surroundings(folder: string): Entry {
    const { workspace, temp } = this.reader.places;
    const children = childrenOf(folder);
    const isProject = children.some(({ name }) => name === 'package.json' || name === '.git');
    const entries = children.flatMap((child): [string, Entry][] => {
      const file = path.join(folder, child.name);
      if (isInside(file, workspace) || isInside(file, temp)) return [];
      if (!isProject && children.length > CROWD && !LANDMARKS.includes(child.name)) return [];
      // A shared config is copied, so that paths built on its own place lead into the mirror.
      const isCopied = child.name === '.git' || (isProject && child.isFile() && SETTINGS.test(child.name));
      const entry =
        child.name === 'node_modules'
          ? linkDependencies(file, this.reader)
          : isCopied
            ? this.reader.read(file)
            : { ...linkTo(file), isDispensable: !isProject && !isSettings(child.name) };
      return entry ? [[child.name, entry]] : [];
    });
    return folderOf(entries);
  }
}
