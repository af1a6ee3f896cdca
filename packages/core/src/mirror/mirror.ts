// One worker's copy of the project.
import path from 'node:path';
import type { SourceFile, TrialRequest } from '@faultline/api';
import { fileError, isInside, testsError } from '@faultline/plugin-kit';
import { guarded } from '@faultline/runtime/guard';
import { foldersUp } from '../support/manifest.js';
import { Copy } from './copy.js';
import type { Edit, Layout } from './layout.js';
import { movePaths } from './paths.js';
import { plugAndPlayFlags } from '../project/dependencies.js';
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
  }

  /** The variables of a process that runs in this mirror, given those that it would have in the user's folder. */
  environment(given: NodeJS.ProcessEnv = process.env): Record<string, string> {
    const env = this.moved({ ...given } as Record<string, string>);
    const flags = env.NODE_OPTIONS?.includes('.pnp.') ? [] : plugAndPlayFlags(this.folders.mirror);
    return flags.length > 0 ? { ...env, NODE_OPTIONS: [...flags, env.NODE_OPTIONS ?? []].flat().join(' ') } : env;
  }

  /** `value` with every absolute path into the workspace made to lead into this mirror. */
  moved<Value>(value: Value): Value {
    return movePaths(value, this.folders, this.blueprint.places.temp);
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

  /** No trial may be running. */
  update(edits: readonly Edit[]): void {
    for (const { applyTo } of edits) [this.#base, this.#current] = [applyTo(this.#base), applyTo(this.#current)];
    this.repair(edits.map(({ parts }) => path.join(this.#copy.top, ...parts)));
  }

  /** Back to the state before `adopt`. */
  reset(): void {
    this.#become(this.#base);
  }

  /**
   * Puts the user's originals in place of all instrumented files, but for `files`, and builds again. Returns the undo.
   * If the build fails, nothing has changed.
   */
  async writeIn(files: SourceFile | SourceFile[] = []): Promise<() => void> {
    const [base, current] = [this.#base, this.#current];
    const undo = (): void => this.#become(base, current);
    try {
      this.#become(this.blueprint.layout.with([files].flat().map(({ name, content }) => [name, content])));
      await this.build();
      return undo;
    } catch (error) {
      undo();
      throw error;
    }
  }

  /** Runs `buildCommand`, if there is one, and returns the tree with its output. */
  async build(buildCommand = this.blueprint.buildCommand, timeoutMs?: number): Promise<Entry> {
    const { signal } = this.blueprint;
    if (!buildCommand) return this.#base;
    const { exitCode, output } = await runShell(buildCommand, this.folders.project, {
      env: this.guarded(this.environment()),
      signal,
      timeoutMs,
    });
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
