// One worker's copy of the project.
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { SourceFile, TrialRequest } from '@faultline/api';
import { fileError, isInside, testsError } from '@faultline/plugin-kit';
import { guarded } from '@faultline/runtime/guard';
import { foldersUp } from '../support/manifest.js';
import { Copy } from './copy.js';
import type { Layout } from './layout.js';
import type { Places } from '../project/reader.js';
import { runShell } from './shell.js';
import { type Entry, realPathOf } from '../project/tree.js';

/** What the mirrors of one run have in common. */
export interface Blueprint {
  folder: string;
  places: Places;
  layout: Layout;
  buildCommand?: string;
  /** Ends a build. */
  signal: AbortSignal;
}

export class Mirror {
  readonly folders: TrialRequest['folders'];
  /** Variables to set for a process that runs in this mirror. */
  readonly env: Record<string, string> = {};
  readonly #copy: Copy;
  /** What `reset` goes back to, and what `repair` does. */
  #base: Entry;
  #current: Entry;

  constructor(
    readonly index: number,
    private readonly blueprint: Blueprint,
    tree: Entry,
  ) {
    const { folder, layout, places } = blueprint;
    this.#copy = new Copy(path.join(folder, String(index)));
    const inside = (file: string): string => path.join(this.#copy.top, ...layout.partsOf(file));
    this.folders = { project: inside(places.project), mirror: inside(places.workspace), original: places.workspace };
    this.#base = this.#current = tree;
    this.repair('unknown');

    // Yarn preloads its Plug'n'Play files by path and by URL.
    const preloads = (root: string): string[] => [pathToFileURL(root).href + '/.pnp.', path.join(root, '.pnp.')];
    const [theirs, ours] = [preloads(places.workspace), preloads(this.folders.mirror)];
    const nodeOptions = process.env.NODE_OPTIONS?.replace(/\S*\.pnp\./g, (word) => ours[theirs.indexOf(word)] ?? word);
    if (nodeOptions !== process.env.NODE_OPTIONS) this.env.NODE_OPTIONS = nodeOptions!;
  }

  /** With these variables, a Node process and all that it starts can change none of the user's files. */
  guarded<Env extends NodeJS.ProcessEnv>(env: Env): Env {
    const { mirror, original } = this.folders;
    const modules = [this.blueprint.places.project, original]
      .flatMap(foldersUp)
      .map((folder) => path.join(folder, 'node_modules'));
    const users = [original, ...new Set(modules.flatMap((folder) => realPathOf(folder) ?? []))];
    const temp = path.dirname(this.blueprint.places.temp);
    const free = [this.blueprint.folder, ...(isInside(temp, original) || !isInside(original, temp) ? [] : [temp])];
    return guarded(env, { mirror, ours: this.#copy.top, users, free });
  }

  /** Undoes the changes at these absolute paths, or looks for changes everywhere. */
  repair(written: string[] | 'unknown'): void {
    try {
      if (written === 'unknown') this.#copy.match(this.#current);
      else for (const file of written) this.#copy.matchAt(this.#current, file);
    } catch (error) {
      throw fileError('write the mirror', this.#copy.top, error);
    }
  }

  /** From now on, repairs keep what is there now, such as the files that a global set-up has made. */
  adopt(): void {
    this.#current = this.#copy.snapshot(this.#current) ?? this.#current;
  }

  /** Back to the state before `adopt`. */
  reset(): void {
    this.#become(this.#base);
  }

  /**
   * Puts the user's originals in place of all instrumented files, but for `file`, and builds again. Returns the undo.
   * If the build fails, nothing has changed.
   */
  async writeIn(file: SourceFile | undefined): Promise<() => void> {
    const [base, current] = [this.#base, this.#current];
    const undo = (): void => this.#become(base, current);
    try {
      this.#become(this.blueprint.layout.with(file ? [[file.name, file.content]] : []));
      await this.build();
      return undo;
    } catch (error) {
      undo();
      throw error;
    }
  }

  /** Runs `buildCommand`, if there is one, and returns the tree with its output. */
  async build(): Promise<Entry> {
    const { buildCommand, signal } = this.blueprint;
    if (!buildCommand) return this.#base;
    const env = this.guarded({ ...process.env, ...this.env });
    const { exitCode, output } = await runShell(buildCommand, this.folders.project, { env, signal });
    signal.throwIfAborted();
    if (exitCode !== 0) {
      throw testsError(`The "buildCommand" (${buildCommand}) failed in ${this.folders.project}:\n${output.trimEnd()}`);
    }
    this.adopt();
    return (this.#base = this.#current);
  }

  #become(base: Entry, current = base): void {
    [this.#base, this.#current] = [base, current];
    this.repair('unknown');
  }
}
