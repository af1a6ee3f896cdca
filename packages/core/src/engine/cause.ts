// Why no test detected a mutant, by what the probes saw of it.
import type { MutantStatus, SeenValues, SurvivalCause } from '@faultline/api';
import { seenOf } from './baseline/infection.js';
import type { Planned } from './plan.js';

const MOST_VALUES = 5;
/** The runtime hides what it finds among the environment's variables. A secret from a file is known by its name alone. */
const NAMES_SECRET = /secret|passw|passphrase|credential|(api|access|private|auth)_?(key|token)/i;

export function causeOf(planned: Planned, status: MutantStatus): SurvivalCause | undefined {
  if (status === 'NoCoverage') return { kind: 'unreached' };
  if (status !== 'Survived') return undefined;
  const { mutant, routes } = planned;
  const seen = routes.flatMap(({ unit }) => seenOf(mutant, unit));
  const isUnchanged = routes.every(({ infection }) => infection) && seen.every(({ testIds }) => testIds.length === 0);
  const mayTell = (value: string | undefined): string | undefined =>
    value?.startsWith('"') && NAMES_SECRET.test(mutant.probe!.operands.join()) ? '(hidden)' : value;
  if (isUnchanged) return { kind: 'input', seen: valuesOf(planned, mayTell) };

  const differences = seen.flatMap(({ difference }) => difference ?? []);
  const difference = differences.find(({ testId }) => testId) ?? differences[0];
  const firstTest = routes.flatMap(({ infection, tests }) => infection?.tests ?? tests)[0];
  return {
    kind: 'assertion',
    testId: difference?.testId || firstTest?.id,
    original: mayTell(difference?.original),
    mutant: mayTell(difference?.mutant),
  };
}

function valuesOf({ mutant, routes }: Planned, mayTell: (value: string) => string | undefined): SeenValues[] {
  const { id, operands } = mutant.probe!;
  const results = routes.flatMap(({ unit }) => unit.probes!.get(id)!.results);
  return operands.flatMap((expression, index) => {
    const samples = results.map((result) => result.operands[index]!);
    const values = [...new Set(samples.flatMap((sample) => sample.values.map((value) => mayTell(value)!)))];
    const more = values.length > MOST_VALUES || samples.some((sample) => sample.more) || undefined;
    return expression === undefined || values.length === 0
      ? []
      : { expression, values: values.slice(0, MOST_VALUES), more };
  });
}
