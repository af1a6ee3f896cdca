// Reloads the modules for each trial: those that Vite compiles here, and the others through the runtime's loader.
// Where each lies, its code and its compiled function are kept.
import fs from 'node:fs';
import path from 'node:path';
import vm from 'node:vm';
import type { TrialRequest, TrialResult } from '@faultline/api';
import { intercept, noteInput, projectModules } from '@faultline/runtime';
import type { Briefing } from '../protocol.js';
import { FastImports } from './fast-imports.js';
import { fileOfEvaluation, type Inner, type Internals } from './internals.js';
import type { Memo } from './rpc.js';

const { existsSync, statSync } = fs;

export class Modules {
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
    private readonly briefing: Briefing,
  ) {
    const { warm, realm, loader } = internals;
    if (!warm) return;
    for (const [owner, name] of warm.lookUps) {
      intercept(owner, name, (original, self, args) => memo.ask(name, args, () => Reflect.apply(original, self, args)));
    }
    const { framework, environments } = briefing.packages;
    projectModules().share(...framework, ...(realm.document ? environments : []));
    // A `vm` pool has a loader of its own in place of Node's.
    if (realm === globalThis) warm.importExternalsWith((id) => projectModules().import(id));
    this.#keepCompiled(warm.evaluation);
    if (FastImports.canServe(loader)) this.#fast = new FastImports(loader, (file) => this.#noteEvaluation(file));
  }

  /** Call before a trial begins. */
  prepare(request: TrialRequest): void {
    if (this.internals.realm === globalThis) projectModules().reset(request.folders.mirror, request);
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

  /** Call between trials, with files as Vite names them. */
  forget(files: string[]): void {
    this.briefing.since = Date.now();
    for (const key of this.#compiled.keys()) if (files.some((name) => key.includes(name))) this.#compiled.delete(key);
    this.memo.clear();
    this.internals.warm?.dropCode(files);
  }

  #isMadeByTests(file: string): boolean {
    return (statSync(file, { throwIfNoEntry: false })?.ctimeMs ?? Infinity) > this.briefing.since;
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
