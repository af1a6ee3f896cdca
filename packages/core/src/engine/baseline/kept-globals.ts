// A global that a dependency sets as it loads is set once, and must outlive a reset. Trying without shows which.
import type { Conductor, Run } from '../trials/conductor.js';
import type { Worker } from '../../workers/worker.js';
import type { Unit } from './unit.js';

/** Leaves a session that has had a first run. Returns the run after it, if that passed with nothing to keep. */
export async function findKeptGlobals(
  conductor: Conductor,
  worker: Worker,
  unit: Unit,
  first: Run,
): Promise<Run | undefined> {
  const again = (): Promise<Run> => conductor.run(worker, unit, { detail: 'reach', patience: 'full' });
  const restart = (): Promise<Run> =>
    conductor.run(worker, unit, { start: 'fresh', keepsProcess: true, patience: 'full' });
  const isLost = (run: Run): boolean => run.spent === true || run.changedGlobals === undefined;
  const notSetIn = ({ changedGlobals }: Run, names: string[]): string[] =>
    names.filter((name) => !changedGlobals?.includes(name));

  const bare = await again();
  const missing = notSetIn(bare, first.changedGlobals ?? []);
  if (missing.length === 0 && unit.passes(bare) && !bare.fresh && bare.testsRun === first.testsRun) return bare;
  if (isLost(bare)) await restart();
  if (unit.passes(bare) || missing.length === 0) return void (unit.keptGlobals = missing);

  // It stopped half-way, so some of the missing are the project's own, and keeping those would hide mutants.
  // A run that gets to its end sets them again, which shows unless the value is the same, as a variable's would be.
  const tried = (unit.keptGlobals = missing.filter((name) => !name.startsWith('env.')));
  const helped = await again();
  unit.keptGlobals = notSetIn(helped, missing);
  if (isLost(helped) || notSetIn(helped, tried).length < tried.length) await restart();
  return undefined;
}
