// What core needs to guard the user's files in every Node process that it starts in a mirror.
import { type Guard, GUARD } from './file-watch.js';
import { type Environment, withPreload } from './hand-down.js';

export { endStartUp, takeWritten } from './file-watch.js';
export { reportedUsages, USAGE_VARIABLE } from './own-usage.js';

export function guarded<Given extends Environment>(env: Given, guard: Guard): Given {
  return withPreload(env, GUARD, JSON.stringify(guard)) as Given;
}
export { isSecretName } from './secret-names.js';
