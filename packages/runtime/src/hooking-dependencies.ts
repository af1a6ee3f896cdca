// Finds the dependencies that declare a test hook as they load. A trial starts with no hooks, so these must load again.
import Module from 'node:module';
import path from 'node:path';
import { intercept } from './intercept.js';

const { _cache: cache } = Module as unknown as { _cache: Record<string, unknown> };
/** The top level of a dependency's ES module, in a stack trace. */
const EVALUATING_MODULE = /\/node_modules\/.*\n\s+at ModuleJob/;

export class HookingDependencies {
  /** One of them is an ES module, which cannot load again: this process can run no further trial. */
  isSpent = false;
  private readonly loading: string[] = [];
  private readonly found = new Set<string>();
  private looksAtStacks = true;

  constructor() {
    intercept(Module.prototype, 'load', (load, module, args) => {
      this.loading.push(String(args[0]));
      try {
        return Reflect.apply(load, module, args);
      } finally {
        this.loading.pop();
      }
    });
  }

  /** Call from within the framework's function that declares a hook. */
  noteHook(): void {
    const own = this.loading.findLastIndex((file) => !file.includes(`${path.sep}node_modules${path.sep}`));
    for (const file of this.loading.slice(own + 1)) this.found.add(file);
    if (this.loading.length === 0 && this.looksAtStacks) this.isSpent ||= EVALUATING_MODULE.test(new Error().stack!);
  }

  /** Call before each trial. `isFirst` if the trial may load dependencies that no earlier one did. */
  reset(isFirst: boolean): void {
    this.looksAtStacks = isFirst;
    for (const file of this.found) delete cache[file];
  }
}
