// Runs the plain test command in a mirror that holds the user's own source, with at most one mutant written in.
import type { FaultlineOptions, SourceFile } from '@faultline/api';
import { isUserError, testsError } from '@faultline/plugin-kit';
import { isUndetected, plainText, type ReportedMutant } from '@faultline/plugin-kit/report';
import type { Mirror } from '../../mirror/mirrors.js';
import { runShell, type ShellResult } from '../../mirror/shell.js';
import { workerEnvironment } from '../../workers/environment.js';
import type { PlainCommand } from './plain-command.js';

/** A disagreement counts only if it shows this often in a row, so that a flaky test is not blamed on the report. */
const ATTEMPTS = 3;
const SLOWEST_FACTOR = 5;
const SHOWN_OUTPUT = 2000;

export class PlainRuns {
  #controlMs = 0;

  constructor(
    private readonly options: FaultlineOptions,
    private readonly command: PlainCommand,
    private readonly mirror: Mirror,
    private readonly signal: AbortSignal,
  ) {}

  /** Throws unless the tests pass with no mutant. */
  async control(): Promise<void> {
    await this.mirror.writeIn(undefined);
    const started = performance.now();
    const { exitCode, timedOut, output } = await this.#run(this.options.dryRunTimeoutMinutes * 60_000);
    this.#controlMs = performance.now() - started;
    if (exitCode === 0) return;
    throw testsError(
      `With no mutant, "${this.command.line}" ${timedOut ? 'does not end within "dryRunTimeoutMinutes"' : 'fails'} in a copy of the project:\n` +
        `${plainText(output.slice(-SHOWN_OUTPUT)).trim()}\nMend the tests, or name the plain test command with --command.`,
    );
  }

  /** The last run against the verdict, or nothing if one bears it out. */
  async disagreement(mutant: ReportedMutant): Promise<ShellResult | undefined> {
    const file = await this.#mutated(mutant);
    let result: ShellResult | undefined;
    for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
      result = await this.#runWith(file, attempt * (SLOWEST_FACTOR * this.#controlMs + this.options.timeoutMS));
      if ((result.exitCode === 0) === isUndetected(mutant)) return undefined;
    }
    // Tests that have begun to fail by themselves, as when a database has gone, refute nothing.
    if (isUndetected(mutant)) await this.control();
    return result;
  }

  /** A type error is no test failure. */
  async #mutated({ fileName: name, source, location, replacement = '' }: ReportedMutant): Promise<SourceFile> {
    const file = { name, content: source.replace(location, replacement) };
    if (this.options.disableTypeChecks === false || /\.[cm]?jsx?$/.test(name)) return file;
    const { withoutTypeChecks } = await import('@faultline/instrumenter');
    return { name, content: withoutTypeChecks(file) };
  }

  async #runWith(file: SourceFile, timeoutMs: number): Promise<ShellResult> {
    try {
      await this.mirror.writeIn(file);
    } catch (error) {
      const isFailedBuild = isUserError(error) && error.exitCode === 3;
      if (!isFailedBuild) throw error;
      return { exitCode: 1, timedOut: false, output: error.message };
    }
    return this.#run(timeoutMs);
  }

  async #run(timeoutMs: number): Promise<ShellResult> {
    const { mirror, command, signal } = this;
    const env = {
      ...Object.fromEntries(Object.keys(process.env).map((name) => [name, undefined])),
      ...workerEnvironment(mirror.folders.project, mirror.index, ''),
      FAULTLINE_SCRATCH: undefined,
      ...mirror.env,
      ...command.env,
    };
    const result = await runShell(command.line, mirror.folders.project, {
      env: mirror.guarded(env),
      timeoutMs,
      signal,
    });
    signal.throwIfAborted();
    return result;
  }
}
