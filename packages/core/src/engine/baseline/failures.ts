// Puts into words why a run failed.
import { stripVTControlCharacters } from 'node:util';
import type { Overrun } from '@faultline/api';
import { testsError } from '@faultline/plugin-kit';
import { oneLine, printable } from '../../support/text.js';
import type { Outcome } from '../../workers/worker.js';
import type { Unit } from './unit.js';

const MOST_NAMED = 10;
const MOST_LINES = 12;

export const OVERRUNS: Record<Overrun, string> = {
  steps: 'The step budget ran out.',
  cpu: 'The limit on processor time was reached.',
  idle: 'A test waits for something that will never happen.',
  linger: 'Something was left open that keeps the tests from ending.',
  memory: 'The limit on memory, "maxWorkerMemory", was reached.',
  wall: 'The tests waited for longer than their time limit.',
};

export function describeFailure(unit: Unit, outcome: Outcome): string {
  const [first] = unit.failuresIn(outcome);
  const message = outcome.runnerError ?? first?.message ?? (outcome.overrun && OVERRUNS[outcome.overrun]) ?? '';
  return oneLine(
    `${first?.test ? `"${first.test.name}": ` : ''}${stripVTControlCharacters(message).split('\n')[0]}`,
    200,
  );
}

/** The error that ends a run whose tests fail with no mutant. */
export function failingTests(failed: { unit: Unit; outcome: Outcome }[], toOriginal: (text: string) => string): Error {
  const entries = failed.flatMap(({ unit, outcome }) => {
    const failures = unit.failuresIn(outcome);
    if (failures.length === 0) return [entry(unit.name, explainOverrun(outcome))];
    return failures.map(({ test, message }) =>
      entry(test ? [test.file, test.name].filter(Boolean).join(' › ') : `${unit.name}, outside any test`, message),
    );
  });
  const more = entries.length > MOST_NAMED ? [`  and ${entries.length - MOST_NAMED} more`] : [];
  const lines = ['The tests fail with no mutant:', ...entries.slice(0, MOST_NAMED), ...more];
  return testsError(`${toOriginal(lines.join('\n'))}\nMend them, or list them under "quarantine", and run again.`);
}

function explainOverrun({ runnerError, overrun }: Outcome): string {
  if (overrun === 'cpu' || overrun === 'wall') return 'It did not end within "dryRunTimeoutMinutes".';
  return runnerError ?? OVERRUNS[overrun!];
}

function entry(title: string, message: string): string {
  const lines = printable(stripVTControlCharacters(message)).trim().split(/\r?\n/).slice(0, MOST_LINES);
  return [`  ${oneLine(title)}`, ...lines.map((line) => `    ${line}`.trimEnd())].join('\n');
}
