// Errors that cross package borders. They are told apart by name, since each package may have its own copy of this one.
import type { TestProcessDied, UserError } from '@faultline/api';

/** Bad options or input: exit code 2. The message says what happened, where, and what to do next. */
export function optionsError(message: string): UserError {
  return Object.assign(new Error(message), { name: 'FaultlineError', exitCode: 2 } as const);
}

/** The tests fail with no mutant, or there are none: exit code 3. */
export function testsError(message: string): UserError {
  return Object.assign(new Error(message), { name: 'FaultlineError', exitCode: 3 } as const);
}

export function isUserError(error: unknown): error is UserError {
  return (error as Error | undefined)?.name === 'FaultlineError';
}

export function testProcessDied(exitCode: number | null, message: string): TestProcessDied {
  return Object.assign(new Error(message), { name: 'TestProcessDied', exitCode } as const);
}

export function messageOf(error: unknown): string {
  const message = (error as Error | undefined)?.message;
  return typeof message === 'string' ? message : String(error);
}
