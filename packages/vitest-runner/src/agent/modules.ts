// Reloads the project's modules for each trial. Where each lies, its code and its compiled function are kept.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import vm from 'node:vm';
import type { TrialResult } from '@faultline/api';
import { intercept, isProjectFile, noteInput, projectModules } from '@faultline/runtime';
import type { Dependencies } from './dependencies.js';
import { fileOfEvaluation, type Inner, type Internals } from './internals.js';
import type { Memo } from './rpc.js';

const { statSync } = fs;

export class Modules {
  /** One of the project's modules was loaded in a way that no reset undoes. */
  stuck = false;
  #mirror = '';
  /** Each file that was evaluated, and whether a trial's end has seen it yet. */
  readonly #files = new Map<string, boolean>();
  readonly #compiled = new Map<string, { code: string; evaluate: unknown }>();
  /** The code that Vitest is about to wrap and compile. */
  #due: string | undefined;

  constructor(
    private readonly internals: Internals,
    private readonly memo: Memo,
    dependencies: Dependencies,
    private readonly since: number,
  ) {
    const { warm, realm } = internals;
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
    if (stale.length > 0) this.memo.clear();
    if (stale.length > 0) this.#compiled.clear();
    this.internals.warm?.dropModules(stale);
    return stale.map((file) => file.replaceAll(path.sep, '/'));
  }

  #isMadeByTests(file: string): boolean {
    return (statSync(file, { throwIfNoEntry: false })?.ctimeMs ?? Infinity) > this.since;
  }

  /** Evaluating a function again keeps what V8 has learnt about it. Compiling the same text again does not. */
  #keepCompiled([owner, name]: [object, string]): void {
    const virtual = new Set<string>();
    intercept(owner, name, (original, self, args) => {
      const file = path.normalize(fileOfEvaluation(args) ?? '');
      if (!this.#files.has(file) && !virtual.has(file)) {
        if (file.includes('\0') || !statSync(file, { throwIfNoEntry: false })) virtual.add(file);
        else this.#files.set(file, false);
      }
      if (this.#files.has(file)) noteInput(file);
      this.#due = args[1] as string;
      try {
        return Reflect.apply(original, self, args);
      } finally {
        this.#due = undefined;
      }
    });
    for (const run of ['runInThisContext', 'runInContext']) {
      intercept(vm, run, (original, self, args) => {
        const code = this.#due;
        this.#due = undefined;
        if (code === undefined) return Reflect.apply(original, self, args);
        const key = `${(args.at(-1) as Inner)?.filename} ${code.length}`;
        const known = this.#compiled.get(key);
        if (known?.code === code) return known.evaluate;
        const evaluate: unknown = Reflect.apply(original, self, args);
        this.#compiled.set(key, { code, evaluate });
        return evaluate;
      });
    }
  }
}
