// A global teardown runs after the last trial, too late to tell what it reaches. So a run's first processes tear down at
// once and make way for others, which find here what was learnt.
import { createHash } from 'node:crypto';
import path from 'node:path';
import type { TrialRequest } from '@faultline/api';
import { inputsSoFar, noteReadAhead } from './file-watch.js';
import { readFileSync, renameSync, writeFileSync } from './plain-fs.js';
import { StartUp, type StartUpReach } from './start-up.js';

interface Lesson {
  account: StartUpReach;
  /** It fails with no mutant unless the tests have run, so that its failure after only some of them says nothing. */
  needsTests: boolean;
  /** Relative to the project. */
  inputs: string[];
}

const scratch = process.env.FAULTLINE_SCRATCH;

export class Teardown {
  #lesson: Lesson = { account: { reach: [], steps: 0, hit: false, elsewhere: false }, needsTests: false, inputs: [] };

  constructor(private readonly root: string) {}

  get account(): StartUpReach {
    return this.#lesson.account;
  }

  /** Call at the end of `init`. Returns true if it had to tear down, so that the runner must start again. */
  async learn(testFiles: Iterable<string>, tearDown: () => Promise<unknown>): Promise<boolean> {
    if (!scratch) return false;
    const suite = createHash('sha1')
      .update([...testFiles].join('\n'))
      .digest('hex');
    const file = path.join(scratch, `teardown-${suite}`);
    try {
      this.#lesson = JSON.parse(readFileSync(file, 'utf8')) as Lesson;
      for (const name of this.#lesson.inputs) noteReadAhead(path.resolve(this.root, name));
      return false;
    } catch {
      const startUp = new StartUp(this.root);
      const needsTests = await tearDown().then(
        () => false,
        () => true,
      );
      const inputs = inputsSoFar().map((input) => path.relative(this.root, input));
      const lesson: Lesson = { account: { ...startUp.account(), elsewhere: false }, needsTests, inputs };
      writeFileSync(`${file}.${process.pid}`, JSON.stringify(lesson));
      renameSync(`${file}.${process.pid}`, file);
      return true;
    }
  }

  /** A cold trial with no switch on may have a mutant written into its source. */
  mayDecide(request: TrialRequest): boolean {
    if (request.mutant) return StartUp.mustRedo(this.account, request);
    return Boolean(request.cold) && request.detail !== 'reach' && this.account.reach.length > 0;
  }

  /** Returns the failures that count. */
  async run(tearDown: () => Promise<unknown>): Promise<{ message: string }[]> {
    try {
      await tearDown();
      return [];
    } catch (error) {
      return this.#lesson.needsTests ? [] : [{ message: String((error as Error | undefined)?.message ?? error) }];
    }
  }
}

/** For code that runs in the framework's main process, where a plain run would end with the code that it sets. */
export async function heedingExitCode<Result>(work: () => Promise<Result>): Promise<Result> {
  process.exitCode = undefined;
  const result = await work();
  const code = Number(process.exitCode ?? 0);
  process.exitCode = undefined;
  if (code !== 0) throw new Error(`It sets the exit code to ${code}.`);
  return result;
}
