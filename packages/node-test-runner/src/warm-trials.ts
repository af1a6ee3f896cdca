// Runs a test file in this process as if `node --test` had started the process for it.
import Module from 'node:module';
import path from 'node:path';
import type { TrialRequest, TrialResult } from '@faultline/api';
import { intercept, projectModules, realTimers } from '@faultline/runtime';
import type { CommandLine } from './command-line.js';
import { followTests } from './file-run.js';
import type { Internals } from './internals.js';
import { Lifetime } from './lifetime.js';

export class WarmTrials {
  #entry: string | undefined;

  constructor(
    private readonly internals: Internals,
    private readonly commandLine: CommandLine,
  ) {
    followTests(internals);
  }

  async run(request: TrialRequest): Promise<TrialResult> {
    const entry = path.resolve(request.folders.project, request.files[0]!);
    projectModules().reset(request.folders.mirror, request);
    if (!this.#entry) this.#makeEntriesMain();
    this.#entry = entry;
    Object.assign(process, { argv: [process.execPath, entry], mainModule: undefined, exitCode: undefined });
    const forcesExit = this.commandLine.flags.includes('--test-force-exit');
    const result = await new Lifetime(this.internals, request, forcesExit).run(() => this.#load(entry));
    // Counting reach slows the code down.
    const isLate = result.durationMs > this.#fileLimitMs * (request.detail === 'reach' ? 3 : 1);
    if (isLate && result.failures.length === 0 && !result.overrun)
      result.failures.push({ message: `The test file timed out after ${this.#fileLimitMs}ms.` });
    return result;
  }

  /** Before Node 24, `--test-timeout` limits each file as a whole, from the process that starts it. */
  get #fileLimitMs(): number {
    const flag = this.commandLine.flags.findLast((word) => word.startsWith('--test-timeout='));
    return (parseInt(process.versions.node) < 24 && Number(flag?.split('=')[1])) || Infinity;
  }

  /** After the first reset, whose own hook would pass over this one for a module that it has compiled. */
  #makeEntriesMain(): void {
    intercept(Module.prototype, 'load', (load, module, args) => {
      if (args[0] === this.#entry) Object.assign(process, { mainModule: module });
      return Reflect.apply(load, module, args);
    });
  }

  async #load(entry: string): Promise<void> {
    for (const file of this.commandLine.setUps) await projectModules().load(file);
    // In a turn of its own, as for a main module: what it leaves for the next tick then comes before the first test.
    await new Promise((resolve) => realTimers.setImmediate(() => resolve(projectModules().load(entry))));
  }
}
