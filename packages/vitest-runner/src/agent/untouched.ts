// Knows whether a process could go on to another test file. A rehearsal shows what one file leaves to itself, but not
// what it leaves to another. So nothing may have changed that a reset does not put back.
import Module, { isBuiltin } from 'node:module';
import { GlobalState } from '@faultline/runtime';
import type { Inner } from './internals.js';

const VITEST = /^@?vitest(\/|$)|[\\/](vitest|@vitest[\\/][^\\/]+)[\\/]dist[\\/]/;
const OBJECTS = 'process Intl Buffer URL RegExp crypto performance navigator';
/** Members that Node, or the reset itself, replaces. */
const RESTLESS = /^process\.(argv|_events.*)$/;

export class Untouched {
  readonly #states: GlobalState[];
  readonly #required = countRequired();
  #hasDependencies = false;

  constructor(realm: Inner) {
    const objects = OBJECTS.split(' ').flatMap((name) => [
      [name, realm[name]],
      [`${name}.prototype`, realm[name]?.prototype],
    ]);
    this.#states = [new GlobalState(Object.fromEntries(objects.filter(([, object]) => object)))];
  }

  /** Call when a module from outside the project has first been imported. */
  noteImport(id: string, exports: Inner): void {
    if (!isBuiltin(id)) this.#hasDependencies ||= !VITEST.test(id);
    else if (exports.default) this.#states.push(new GlobalState({ [id.replace('node:', '')]: exports.default }));
  }

  /** Call after a reset. If the answer is no, the process is fit only to be ended. */
  check(): boolean {
    if (this.#hasDependencies || countRequired() !== this.#required) return false;
    return this.#states.every((state) => state.restore().every((name) => RESTLESS.test(name)));
  }
}

function countRequired(): number {
  return Object.keys((Module as Inner)._cache).filter((file) => file.includes('node_modules')).length;
}
