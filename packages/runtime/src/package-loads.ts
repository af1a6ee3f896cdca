// What each package that the project's own code asks for costs to evaluate, with all that it loads in turn.
import type { PackageLoad } from '@faultline/api';
import { ownTime } from './clock.js';

let loads: Map<string, PackageLoad> | undefined;
let isInside = false;

export function beginPackageLoads(): void {
  loads = new Map();
}

export function endPackageLoads(): PackageLoad[] | undefined {
  const ended = loads && [...loads.values()];
  loads = undefined;
  return ended;
}

/** Wraps the evaluation of a package's module, so that the rehearsal can find the packages worth keeping. */
export function timePackage<Result>(name: string | undefined, evaluate: () => Result): Result {
  if (!loads || isInside || name === undefined) return evaluate();
  if (!loads.has(name)) loads.set(name, { name, durationMs: 0 });
  const [load, start] = [loads.get(name)!, ownTime()];
  isInside = true;
  try {
    return evaluate();
  } catch (error) {
    load.hasThrown = true;
    throw error;
  } finally {
    isInside = false;
    load.durationMs += ownTime() - start;
  }
}
