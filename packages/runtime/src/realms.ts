// Makes this thread's switchboard known in every realm. It is declared with `let`: tests that inspect the global object
// do not see it, and reading it bypasses the slow interceptors of a `vm` context's global.
import vm from 'node:vm';
import { intercept } from './intercept.js';
import { Switchboard, SWITCHBOARD_NAME } from './switchboard.js';

export const board = new Switchboard();

const { runInContext, runInThisContext } = vm.Script.prototype;
// V8 treats a variable that keeps its first value as a constant, which makes every site cheaper.
const handing = new vm.Script(`(board) => { (globalThis.Reflect ?? {}).${SWITCHBOARD_NAME} = board; }`);
const declaration = new vm.Script(`let ${SWITCHBOARD_NAME} = globalThis.Reflect?.${SWITCHBOARD_NAME};`);
const assignment = new vm.Script(`(board) => {
  if (${SWITCHBOARD_NAME} !== board) ${SWITCHBOARD_NAME} = board;
  delete globalThis.Reflect?.${SWITCHBOARD_NAME};
}`);
const served = new WeakSet<object>();

export function serveRealms(): void {
  declare((script) => runInThisContext.call(script));
  intercept(vm, 'createContext', (original, self, args) => serve(Reflect.apply(original, self, args)));
  // `runInNewContext` makes its context without the public `createContext`, but ends up here.
  intercept(vm.Script.prototype, 'runInContext', (original, self, args) => {
    serve(args[0]);
    return Reflect.apply(original, self, args);
  });
}

function serve(context: unknown): unknown {
  if (typeof context !== 'object' || context === null || served.has(context) || !vm.isContext(context)) return context;
  served.add(context);
  declare((script) => runInContext.call(script, context));
  return context;
}

function declare(run: (script: vm.Script) => unknown): void {
  const call = (script: vm.Script): void => (run(script) as (value: Switchboard) => void)(board);
  call(handing);
  try {
    run(declaration);
  } catch {
    // Declared already, by another copy of this package.
  }
  call(assignment);
}
