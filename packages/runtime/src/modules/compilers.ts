// Recognises a compiler, such as tsx or Babel's `register`, by what it does as it loads: it steps in front of the loading
// of scripts. It is part of the environment, and stays loaded with its hooks.
import Module, { syncBuiltinESMExports } from 'node:module';
import { intercept } from '../intercept.js';
import { keepModuleHooks } from '../process-state.js';

const SCRIPT = /^\.[cm]?[jt]sx?$/;

const { _extensions: extensions } = Module as unknown as { _extensions: Record<string, unknown> };

export class Compilers {
  /** How often hooks have been registered. */
  registrations = 0;
  /** The hooks that this trial has registered, of the kind that can be removed. */
  #removable: { deregister(): void }[] = [];

  constructor(onNewHooks: () => void) {
    // Hooks of this kind last as long as the process, so those of a set-up file would pile up.
    const registered = new Set<string>();
    intercept(Module, 'register', (register, self, args) => {
      const key = String(args[0]).replace(/\?.*/, '');
      if (registered.has(key)) return undefined;
      Reflect.apply(register, self, args);
      registered.add(key);
      this.registrations++;
      return onNewHooks();
    });
    intercept(Module, 'registerHooks', (register, self, args) => {
      this.registrations++;
      return this.#removable[this.#removable.push(Reflect.apply(register, self, args)) - 1];
    });
    syncBuiltinESMExports();
  }

  /** Calls `onCompiler` if `evaluate` turns out to have loaded one. */
  watch<Result>(evaluate: () => Result, onCompiler: () => void): Result {
    const [before, removable] = [this.#hooks(), this.#removable.length];
    const result = evaluate();
    const after = this.#hooks();
    if (after.length !== before.length || after.some((hook, index) => hook !== before[index])) {
      this.#removable.length = removable;
      keepModuleHooks();
      onCompiler();
    }
    return result;
  }

  reset(): void {
    for (const hooks of this.#removable.splice(0)) hooks.deregister();
  }

  #hooks(): unknown[] {
    const names = Object.getOwnPropertyNames(extensions).filter((name) => SCRIPT.test(name));
    return [this.registrations, ...names.map((name) => extensions[name])];
  }
}
