// When the tests fail with no mutant, the plain command shows whether they do so only under Faultline.
import type { FaultlineOptions } from '@faultline/api';
import { isUserError, testsError } from '@faultline/plugin-kit';
import type { FailingTests } from '../engine/baseline/failures.js';
import { createMirrors } from '../mirror/mirrors.js';
import { plainCommand } from '../options/suites/plain-command.js';
import { labelOf, nameOf, planOf, type Suite } from '../options/suites/suite.js';
import { runPlainCommand } from '../workers/plain-run.js';
import type { Run } from './context.js';

/** Users wait for the names of the failing tests, so the check gets this long, or this share of the time so far. */
const [LEAST_MS, SHARE] = [5000, 0.25];

/** Gives the error with advice that fits. It runs the first unit that failed, in a mirror of the user's own sources. */
export async function withPlainCheck(run: Run, error: FailingTests, spentMs: number): Promise<Error> {
  const { options, signal } = run;
  const { files, suite: listed } = error.units[0]!;
  const plan = planOf(options);
  const suite = plan.suites[listed?.index ?? 0]!;
  const narrowed = {
    ...options,
    testFiles: listed?.capabilities.sharedProcess || !files[0] ? options.testFiles : files,
    testPlan: { ...plan, suites: [suite], unknown: [] },
  };
  const quiet = { ...run.getLogger('mirror'), info: () => undefined, warn: () => undefined, debug: () => undefined };
  let mirrors;
  try {
    const command = plainCommand(narrowed);
    run.getLogger().info('Some tests fail. Trying them with the plain command.');
    mirrors = await createMirrors({ ...options, cleanTempDir: 'always' }, quiet, new Map(), signal);
    const mirror = await mirrors.acquire();
    const deadline = performance.now() + Math.max(LEAST_MS, SHARE * spentMs);
    const exitCodeWith = async (env?: NodeJS.ProcessEnv): Promise<number | null> => {
      mirror.repair('unknown');
      const timeoutMs = Math.max(1, deadline - performance.now());
      return (await runPlainCommand(mirror, command, { env, timeoutMs, signal })).exitCode;
    };
    const plain = `The plain command (${nameOf(suite)})`;
    const exitCode = await exitCodeWith();
    if (exitCode === 0 && suite.runner !== 'command')
      return advised(error, `${plain} passes. ${runnerDifferences(suite)}`);
    if (exitCode === null)
      return testsError(
        `${error.message}\nIf your own test command passes, see "Tests fail with no mutant" in the docs.`,
      );
    if (exitCode === 0 || exitCode === NOT_FOUND) return error;
    if (process.env.CI === undefined && (await exitCodeWith({ CI: undefined })) === 0)
      return advised(
        error,
        `${plain} passes, but not with CI=true, which Faultline fills in. Set CI yourself, if need be to "".`,
      );
    return testsError(`${error.message}\n${plain} fails in the mirror too. ${mirrorDifferences(options)}`);
  } catch (other) {
    if (isUserError(other)) return error;
    throw other;
  } finally {
    await mirrors?.dispose();
  }
}

/** A shell's exit code for a program that it cannot find. */
const NOT_FOUND = 127;

function advised({ failures }: FailingTests, advice: string): Error {
  return testsError(`The tests fail under Faultline, with no mutant:\n${failures}\n${advice}`);
}

function runnerDifferences({ runner, step }: Suite): string {
  const wrappers = step?.wrappers.join(' and ');
  return [
    `What differs is that the ${runner} runner starts the framework inside a worker, not by its command line`,
    wrappers ? `, and that ${wrappers} passes on its variables but does not stay running. ` : '. ',
    'Set "testRunner" to "command" to run that command for each mutant, and please report this.',
  ].join('');
}

function mirrorDifferences(options: FaultlineOptions): string {
  const { unknown } = planOf(options);
  const differences = [
    'lies in the temp folder',
    ...(options.ignorePatterns.length > 0 ? ['lacks the files in "ignorePatterns"'] : []),
    ...(unknown.length > 0 ? [`has not had ${unknown.map(labelOf).join(', ')}`] : []),
  ];
  return `If it passes in your folder, the cause is that the mirror ${differences.join(', or ')}.`;
}
