// The project's files as they were when a run began. Nothing is read until it is asked for.
import { hash, randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import type { FaultlineOptions, Logger } from '@faultline/api';
import { relativeName } from '@faultline/plugin-kit';
import { TreeReader } from '../reader.js';
import { childrenOf, type Entry, statsOf } from '../tree.js';
import { workspaceRoot } from '../../support/workspace.js';
import { ownFiles } from '../own-files.js';
import { peekText } from '../../support/peek.js';
import { digestOf } from '../../support/digest.js';
import { isCode, isInert, isSettings } from './kinds.js';

const NOT_THE_PROJECTS = /^(\.git|node_modules)$/;
/** A larger file is known by its size and time. */
const LARGEST_READ = 32 * 2 ** 20;
const SILENT = { debug() {}, info() {} } as unknown as Logger;

/** Goes where a mirror would, without reading any file. */
class NameReader extends TreeReader {
  readonly files: string[] = [];
  readonly folders: string[] = [];

  override read(file: string): Entry | undefined {
    const entry = NOT_THE_PROJECTS.test(path.basename(file)) ? undefined : super.read(file);
    if (entry?.kind === 'file' || (entry?.kind === 'link' && !entry.toFolder)) this.files.push(file);
    else if (entry?.kind === 'folder') this.folders.push(file);
    return entry;
  }

  override file(file: string): Entry {
    return { kind: 'file', content: file, mode: 0, mtimeMs: 0 };
  }
}

/** Names are relative to the project, with forward slashes. */
export class Snapshot {
  readonly root: string;
  #takenAt = Date.now();
  readonly #digests = new Map<string, string | undefined>();
  readonly #ownFiles: Set<string>;
  #names: string[] | undefined;
  #workspace: string | undefined;

  constructor(private readonly options: FaultlineOptions) {
    this.root = fs.realpathSync.native(options.root);
    this.#ownFiles = new Set(ownFiles(options).map((file) => relativeName(options.root, file)));
  }

  get workspace(): string {
    return (this.#workspace ??= workspaceRoot(this.root));
  }

  /** Of all the files of the workspace that a mirror holds, sorted. */
  get names(): string[] {
    return (this.#names ??= this.list()
      .files.map((file) => relativeName(this.root, file))
      .sort());
  }

  /** The absolute paths of what a mirror would hold now. */
  list(): { files: string[]; folders: string[] } {
    const reader = new NameReader({ project: this.root, workspace: this.workspace, temp: '' }, this.options, SILENT);
    reader.folder(this.workspace);
    return { files: reader.files, folders: [this.workspace, ...reader.folders] };
  }

  /** From now on it stands for the files as they were at `takenAt`, when only these had changed, come or gone. */
  renew(changed: ReadonlySet<string>, takenAt: number): void {
    const listed = new Set(this.names);
    for (const name of this.#digests.keys()) if (changed.has(name) || !listed.has(name)) this.#digests.delete(name);
    if ([...changed].some((name) => listed.has(name) !== this.isFile(name))) this.#names = undefined;
    this.#takenAt = takenAt;
  }

  isFile(name: string): boolean {
    return !this.#ownFiles.has(name) && statsOf(path.resolve(this.root, name))?.isFile() === true;
  }

  textOf(name: string): string {
    return peekText(path.resolve(this.root, name));
  }

  /** Nothing for what does not exist. A file that has changed since the run began equals no other, not even itself. */
  digestOf(name: string): string | undefined {
    if (!this.#digests.has(name)) this.#digests.set(name, this.#ownFiles.has(name) ? undefined : this.#read(name));
    return this.#digests.get(name);
  }

  digestOfAll(names: Iterable<string>): string {
    const present = [...new Set(names)].filter((name) => this.digestOf(name) !== undefined).sort();
    return digestOf(present.map((name) => [name, this.digestOf(name)]));
  }

  #read(name: string): string | undefined {
    const file = path.resolve(this.root, name);
    const stats = statsOf(file);
    if (stats?.isDirectory()) return this.#listing(name, file);
    if (!stats?.isFile()) return undefined;
    try {
      const bytes = stats.size > LARGEST_READ ? Buffer.from(`${stats.size} ${stats.mtimeMs}`) : fs.readFileSync(file);
      if (Math.floor(fs.statSync(file).ctimeMs) > this.#takenAt) return randomUUID();
      // Git changes line ends from one machine to the next. In data, a test may notice.
      const isText = isCode(name) || isSettings(name) || /\.(json|snap|lock)$|lock\.yaml$/.test(name);
      return hash('sha1', isText ? bytes.toString('latin1').replaceAll('\r\n', '\n') : bytes);
    } catch {
      return undefined;
    }
  }

  #listing(name: string, folder: string): string | undefined {
    // What lies beside the workspace is another machine's business.
    if (folder.length < this.workspace.length) return undefined;
    const isTop = folder === this.root || folder === this.workspace;
    const children = childrenOf(folder).filter((child) => {
      const childName = path.posix.join(name, child.name);
      const isOutput = isTop && isInert(child.isDirectory() ? `${childName}/` : childName) && !/\.md$/.test(childName);
      return !NOT_THE_PROJECTS.test(child.name) && !this.#ownFiles.has(childName) && !isOutput;
    });
    return digestOf(children.map((child) => child.name).sort());
  }
}
