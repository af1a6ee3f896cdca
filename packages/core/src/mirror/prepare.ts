// Takes the steps that the test script takes before its tests, such as a build.
import type { FaultlineOptions, Logger } from '@faultline/api';
import { isUserError } from '@faultline/plugin-kit';
import type { Step } from '@faultline/plugin-kit/script';
import { labelOf, lineOfAll } from '../options/suites/suite.js';
import type { Mirror } from './mirror.js';

/**
 * Gives a command for the steps that passed. One that fails is left out, since it may be a check that objects to
 * instrumented code: whether the tests need it is for them to show.
 */
export async function prepare(
  mirror: Mirror,
  steps: Step[],
  { dryRunTimeoutMinutes }: FaultlineOptions,
  log: Logger,
): Promise<string | undefined> {
  const passed: Step[] = [];
  for (const step of steps) {
    try {
      await mirror.build(lineOfAll([step]), dryRunTimeoutMinutes * 60_000);
      passed.push(step);
    } catch (error) {
      if (!isUserError(error) || error.exitCode !== 3) throw error;
      mirror.reset();
      log.warn('Left out "%s", which fails in the mirror. If the tests need it, set "buildCommand".', labelOf(step));
      log.debug('%s', error.message);
    }
  }
  return passed.length > 0 ? lineOfAll(passed) : undefined;
}
