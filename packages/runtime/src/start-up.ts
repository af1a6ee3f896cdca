// The switch for code that a framework runs once, ahead of any trial: a config file, a global set-up, an environment.
import type { Overrun, Reach, TrialRequest, TrialResult } from '@faultline/api';
import { carryInto, ChildProcesses } from './child-processes.js';
import { guardedMirror, noteReadAhead } from './file-watch.js';
import { board } from './realms.js';

type Switching = Pick<TrialRequest, 'mutant' | 'limits'>;

export interface StartUpReach {
  reach: Reach;
  steps: number;
  hit: boolean;
  overrun?: Overrun;
  /** Some of `reach` was in another process or thread, which keeps the mutant that it started with. */
  elsewhere: boolean;
}

/** Unlike a trial, it leaves everything that the code sets up. Call `installRuntime` first. */
export class StartUp {
  private readonly children: ChildProcesses;

  constructor(root: string, switching: Switching = {}) {
    const folders = { project: root, mirror: guardedMirror ?? root, original: root };
    this.children = new ChildProcesses(
      { ...switching, folders, files: [], bail: true, detail: 'reach', trackInputs: true },
      (file) => noteReadAhead(file, true),
    );
    this.switchTo(switching);
  }

  /** Whether code that ran ahead of the trial, with no mutant, has to run again for it. */
  static mustRedo({ reach, elsewhere }: StartUpReach, { mutant }: TrialRequest): boolean {
    return mutant !== undefined && (elsewhere || reach.some((site, index) => index % 2 === 0 && site === mutant.site));
  }

  /** A trial's result, with what ran ahead of it. */
  static addTo(result: TrialResult, accounts: StartUpReach[], { detail }: TrialRequest): TrialResult {
    return {
      ...result,
      outsideReach:
        detail === 'reach' ? [result.outsideReach ?? [], ...accounts.map(({ reach }) => reach)].flat() : undefined,
      entered: accounts.some(({ reach, elsewhere }) => elsewhere || reach.length > 0) ? undefined : result.entered,
      hit: result.hit || accounts.some(({ hit }) => hit),
      steps: accounts.reduce((sum, { steps }) => sum + steps, result.steps),
      overrun: result.overrun ?? accounts.find(({ overrun }) => overrun)?.overrun,
    };
  }

  /** The result of a trial that ended before any test file was loaded. */
  static failure(message: string): TrialResult {
    const times = { durationMs: 0, loadMs: 0, cpuMs: 0, idleMs: 0, lingerMs: 0 };
    return { failures: [{ message }], testsRun: 0, tests: [], hit: false, steps: 0, ...times };
  }

  switchTo({ mutant, limits }: Switching): void {
    board.set({ mutant, recordReach: true, stepBudget: limits?.steps });
  }

  /** Processes and threads that start from now on are the framework's own. */
  seal(): void {
    carryInto(undefined);
  }

  /** Counts what its processes and threads have reached since the last call towards whatever is running now. */
  readNews(): void {
    this.children.readNews();
  }

  /** What was reached since the last call. */
  account(): StartUpReach {
    const here = board.takeReach();
    this.readNews();
    const there = board.takeReach();
    const overrun = board.overrun ?? this.children.overrun;
    return { reach: [...here, ...there], steps: board.steps, hit: board.hit, overrun, elsewhere: there.length > 0 };
  }
}
