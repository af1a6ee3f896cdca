// Reads the failures of a run with no mutant, and puts them into words.
import { stripVTControlCharacters } from 'node:util';
import type { Failure } from '@faultline/api';
import { isUserError, testsError } from '@faultline/plugin-kit';
import { oneLine, printable } from '../../support/text.js';
import type { TrialOutcome } from '../../workers/trial-worker.js';
import type { UnitFiles } from '../unit.js';
import { OVERRUNS } from '../wording.js';

const MOST_LINES = 12;
/** Beyond so many, failures are named without their messages. */
const MOST_EXPLAINED = 10;

export type IsQuarantined = (test: NonNullable<Failure['test']>) => boolean;

/** All that went wrong. A mutant may not leave things open, but the tests themselves may. */
export function failuresIn({ failures, overrun, runnerError }: TrialOutcome, isQuarantined?: IsQuarantined): Failure[] {
  const counted = failures.filter(({ test }) => !test || !isQuarantined?.(test));
  const isLate = overrun === 'cpu' || overrun === 'wall';
  const message =
    runnerError ??
    (isLate ? 'It did not end in time. For a slow suite, raise "dryRunTimeoutMinutes".' : overrun && OVERRUNS[overrun]);
  return counted.length === 0 && message && overrun !== 'linger' ? [{ message }] : counted;
}

export function describeFailure({ test, message }: Failure): string {
  return oneLine(`${test ? `"${test.name}": ` : ''}${stripVTControlCharacters(message).split('\n')[0]}`, 200);
}

export interface FailedUnit {
  unit: UnitFiles;
  failures: Failure[];
}

/** The error that ends a run whose tests fail with no mutant. */
export interface FailingTests extends Error {
  units: UnitFiles[];
  /** The part of the message that lists them. */
  failures: string;
}

export function failingTests(failed: FailedUnit[], toOriginal: (text: string) => string): FailingTests {
  const failures = toOriginal(listOf(failed));
  const message = `The tests fail with no mutant:\n${failures}\nMend them, or list them under "quarantine", and run again.`;
  return Object.assign(testsError(message), { units: failed.map(({ unit }) => unit), failures });
}

export function isFailingTests(error: unknown): error is FailingTests {
  return isUserError(error) && 'failures' in error;
}

/** The error that ends a run whose tests have passed, and now always fail. */
export function brokenMachine(unit: UnitFiles, failures: Failure[], toOriginal: (text: string) => string): Error {
  return testsError(
    `Tests that passed at the start now fail every time, with no mutant:\n${toOriginal(listOf([{ unit, failures }]))}\n` +
      'Something outside them has changed, such as a full disk, a service that has stopped, or a file that a mutant has left ' +
      'outside the project. Put that right, and go on with --resume.',
  );
}

function listOf(failed: FailedUnit[]): string {
  const entries = failed.flatMap(({ unit, failures }) =>
    failures.map(({ test, message }) => ({
      title: test ? [test.file, test.name].filter(Boolean).join(' › ') : `${unit.name}, outside any test`,
      lines: printable(stripVTControlCharacters(message)).trim().split(/\r?\n/).slice(0, MOST_LINES),
    })),
  );
  return entries
    .flatMap(({ title, lines }, index) => [
      `  ${oneLine(title)}`,
      ...(index < MOST_EXPLAINED ? lines : []).map((line) => `    ${line}`.trimEnd()),
    ])
    .join('\n');
}
