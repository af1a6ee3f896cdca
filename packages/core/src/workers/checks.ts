// Runs each checker in a process of its own, beside the trials.
import type { Mutant, MutantStatus } from '@faultline/api';
import { isUserError, messageOf, optionsError } from '@faultline/plugin-kit';
import type { Setup } from '../setup.js';
import { WorkerProcess } from './worker-process.js';

export interface CheckListener {
  onRejected(mutantId: string, reason: string): void;
  /** Resolves when the trials are over, with a way to ask for verdicts. */
  verdicts: Promise<(mutantId: string) => MutantStatus | undefined>;
}

/** Rejects as soon as one checker cannot do its work. No process outlasts `signal`. */
export async function runChecks(
  setup: Setup,
  mutants: readonly Mutant[],
  listener: CheckListener,
  signal: AbortSignal,
): Promise<void> {
  const plain = mutants.map(({ id, fileName, location, mutatorName, replacement }) => ({
    id,
    fileName,
    location,
    mutatorName,
    replacement,
  }));
  await Promise.all(setup.options.checkers.map((name) => runChecker(setup, name, plain, listener, signal)));
}

async function runChecker(
  setup: Setup,
  name: string,
  mutants: Mutant[],
  listener: CheckListener,
  signal: AbortSignal,
): Promise<void> {
  const { options, plugins, getLogger } = setup;
  const address = await plugins.locate('Checker', name);
  signal.throwIfAborted();
  const env = process.env as Record<string, string>;
  const checker = new WorkerProcess({
    cwd: options.root,
    env,
    nodeArgs: options.checkerNodeArgs,
    maxBytes: null,
    getLogger,
  });
  const kill = (): void => checker.kill();
  signal.addEventListener('abort', kill);
  try {
    if ((await checker.call('startChecker', address, options)) === 'survivors') {
      const statusOf = await listener.verdicts;
      mutants = mutants.filter(({ id }) => statusOf(id) === 'Survived' || statusOf(id) === 'NoCoverage');
    }
    const byId = new Map(mutants.map((mutant) => [mutant.id, mutant]));
    for (const ids of mutants.length > 0 ? await checker.call('group', mutants) : []) {
      const results = await checker.call(
        'check',
        ids.flatMap((id) => byId.get(id) ?? []),
      );
      for (const [id, result] of Object.entries(results))
        if (result.status === 'compileError') listener.onRejected(id, result.reason);
    }
  } catch (error) {
    signal.throwIfAborted();
    throw isUserError(error) ? error : optionsError(`The ${name} checker failed: ${messageOf(error)}`);
  } finally {
    await checker.dispose();
    signal.removeEventListener('abort', kill);
  }
}
