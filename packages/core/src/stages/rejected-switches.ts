// A compiler may need a literal where a switch was put. Which compilers do so, and where, cannot be listed, so this
// finds the switches by halving, and only their mutants are then written into the source.
import type { SourceFile } from '@faultline/api';
import type { InstrumentedFile, InstrumentedMutant } from '@faultline/instrumenter';
import type { Baseline } from '../engine/baseline/baseline.js';
import { failuresIn } from '../engine/baseline/failures.js';
import type { Engine } from '../engine/engine.js';
import type { Unit } from '../engine/unit.js';
import type { Chosen } from './mutants.js';

/** For one unit. After that, all switches that are still in doubt count as rejected, which costs only time. */
const MOST_RUNS = 40;

/** The ids of the mutants without whose switches some unit passes that fails with them. */
export async function findRejectedSwitches(
  engine: Engine,
  { units }: Baseline,
  { files, instrumentAgain }: Pick<Chosen, 'files' | 'instrumentAgain'>,
): Promise<Set<string>> {
  const rejected = new Set<string>();
  if (!instrumentAgain) return rejected;
  for (const unit of units.filter(({ coldReason }) => coldReason?.kind === 'failsInstrumented')) {
    const loaded = files.filter(({ name }) => unit.inputs.includes(name));
    let runs = 0;
    const passesWith = async (switched: InstrumentedMutant[], among = loaded): Promise<boolean> => {
      const ids = new Set(switched.map(({ id }) => id));
      runs++;
      return passes(engine, unit, await instrumentAgain((id) => ids.has(id), among));
    };
    const search = async (suspects: InstrumentedMutant[], isKnownToFail: boolean): Promise<InstrumentedMutant[]> => {
      if (runs >= MOST_RUNS) return suspects;
      const among = loaded.filter(({ name }) => suspects.some(({ fileName }) => fileName === name));
      if (!isKnownToFail && (await passesWith(suspects, among))) return [];
      if (suspects.length === 1) return suspects;
      const half = Math.ceil(suspects.length / 2);
      return [...(await search(suspects.slice(0, half), false)), ...(await search(suspects.slice(half), false))];
    };
    const suspects = loaded.flatMap(({ mutants }) => mutants.filter((one) => one.switch && !rejected.has(one.id)));
    const isExplained = rejected.size > 0 && (await passesWith(suspects));
    // Tests that fail with no switch at all read the source as text.
    if (suspects.length === 0 || isExplained || !(await passesWith([]))) continue;
    for (const { id } of await search(suspects, true)) rejected.add(id);
  }
  return rejected;
}

async function passes({ runner, workers }: Engine, unit: Unit, changed: InstrumentedFile[]): Promise<boolean> {
  const files = changed.map(({ name, instrumented }): SourceFile => ({ name, content: instrumented }));
  const { name, suite } = unit;
  const terms = { start: 'cold', bail: unit.quarantined.size === 0, plainSource: { files } } as const;
  const outcome = await runner.runPlain(await workers.worker(0), { name, suite, files: unit.files }, terms);
  return failuresIn(outcome, ({ id }) => unit.quarantined.has(id)).length === 0;
}
