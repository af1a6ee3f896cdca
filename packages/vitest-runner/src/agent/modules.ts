// Reloads the project's modules for each trial. Where each lies, its code and its compiled function are kept.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import vm from 'node:vm';
import type { TrialResult } from '@faultline/api';
import { intercept, isProjectFile, noteInput, projectModules } from '@faultline/runtime';
import type { Dependencies } from './dependencies.js';
import { FastImports } from './fast-imports.js';
import { fileOfEvaluation, type Inner, type Internals } from './internals.js';
import type { Memo } from './rpc.js';

const { existsSync, statSync } = fs;

export class Modules {
  /** One of the project's modules was loaded in a way that no reset undoes. */
  stuck = false;
  #mirror = '';
  /** Each file that was evaluated, and whether a trial's end has seen it yet. */
  readonly #files = new Map<string, boolean>();
  /** By the name that Vitest gives a module's file: that file, or null if there is none. */
  readonly #paths = new Map<string, string | null>();
  readonly #compiled = new Map<string, { code: string; evaluate: Inner }>();
  /** The arguments of the evaluation whose code Vitest is about to wrap and compile. */
  #due: Inner[] | undefined;
  #fast: FastImports | undefined;

  constructor(
    private readonly internals: Internals,
    private readonly memo: Memo,
    dependencies: Dependencies,
    private readonly since: number,
  ) {
    const { warm, realm, loader } = internals;
    if (!warm) return;
    for (const [owner, name] of warm.lookUps) {
      intercept(owner, name, (original, self, args) => memo.ask(name, args, () => Reflect.apply(original, self, args)));
    }
    intercept(...warm.externalImport, (original, self, [id]) => {
      const load = (): Promise<unknown> => original.call(self, id);
      const file = String(id).startsWith('file:') ? fileURLToPath(id as string) : path.normalize(id as string);
      if (!isProjectFile(file, this.#mirror)) return dependencies.import(id as string, load);
      noteInput(file);
      projectModules().noteImport();
      // A `vm` pool has a loader of its own in place of Node's.
      this.stuck ||= realm !== globalThis;
      return load();
    });
    this.#keepCompiled(warm.evaluation);
    if (FastImports.canServe(loader)) this.#fast = new FastImports(loader, (file) => this.#noteEvaluation(file));
  }

  /** Call before a trial begins. */
  prepare(mirror: string): void {
    this.#mirror = mirror;
    projectModules().reset(mirror);
  }

  /** Call after a trial. Returns the files whose code is no longer what Vitest compiled. */
  drop(written: TrialResult['written'] = []): string[] {
    const stale: string[] = [];
    for (const [file, isKnown] of this.#files) {
      const mayDiffer = !isKnown || written === 'unknown' || written.some((place) => file.startsWith(place));
      if (mayDiffer && this.#isMadeByTests(file)) stale.push(file);
      else if (!isKnown) this.#files.set(file, true);
    }
    for (const file of stale) this.#files.delete(file);
    if (stale.length > 0) for (const kept of [this.memo, this.#compiled, this.#paths]) kept.clear();
    this.internals.warm?.dropModules(stale);
    this.#fast?.reset();
    return stale.map((file) => file.replaceAll(path.sep, '/'));
  }

  #isMadeByTests(file: string): boolean {
    return (statSync(file, { throwIfNoEntry: false })?.ctimeMs ?? Infinity) > this.since;
  }

  #noteEvaluation(name = ''): void {
    let file = this.#paths.get(name);
    if (file === undefined) {
      const isReal = path.isAbsolute(name) && !name.includes('\0') && existsSync(name);
      this.#paths.set(name, (file = isReal ? path.normalize(name) : null));
      if (file && !this.#files.has(file)) this.#files.set(file, false);
    }
    if (file) noteInput(file);
  }

  /** Evaluating a function again keeps what V8 has learnt about it. Compiling the same text again does not. */
  #keepCompiled([owner, name]: [object, string]): void {
    intercept(owner, name, (original, self, args) => {
      this.#noteEvaluation(fileOfEvaluation(args));
      this.#due = args;
      try {
        return Reflect.apply(original, self, args);
      } finally {
        this.#due = undefined;
      }
    });
    for (const run of ['runInThisContext', 'runInContext']) {
      intercept(vm, run, (original, self, args) => {
        const due = this.#due;
        this.#due = undefined;
        if (!due) return Reflect.apply(original, self, args);
        const code = due[1] as string;
        const key = `${(args.at(-1) as Inner)?.filename} ${code.length}`;
        const known = this.#compiled.get(key);
        const evaluate = known?.code === code ? known.evaluate : Reflect.apply(original, self, args);
        this.#compiled.set(key, { code, evaluate });
        return (...values: unknown[]): unknown => {
          this.#fast?.record(due, evaluate, values);
          return evaluate(...values);
        };
      });
    }
  }
}
