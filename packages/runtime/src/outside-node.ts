// The guard on the user's files, for a runtime that has Node's modules but loads nothing by NODE_OPTIONS.
import { GUARD } from './file-watch.js';
import { type Environment, handedValue, TRIAL, withPreload } from './hand-down.js';

export { refusalOf, trackFiles } from './file-watch.js';
export { intercept } from './intercept.js';

const handed = [GUARD, TRIAL].map((preload) => ({ preload, value: handedValue(preload) }));

/** `env` with what this process was given for the processes that it starts. */
export function handedOn(env: Environment): Environment {
  return handed.reduce((all, { preload, value }) => (value ? withPreload(all, preload, value) : all), env);
}
