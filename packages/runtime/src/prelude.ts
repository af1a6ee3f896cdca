// The switch for code that a framework runs once, ahead of any trial: a config file, a global set-up, an environment.
import type { Overrun, Reach, TrialRequest } from '@faultline/api';
import { carryInto, Offspring } from './offspring.js';
import { board } from './realms.js';

type Switching = Pick<TrialRequest, 'mutant' | 'limits'>;

export interface PreludeAccount {
  reach: Reach;
  steps: number;
  hit: boolean;
  overrun?: Overrun;
  /** Some of `reach` was in another process or thread, which keeps the mutant that it started with. */
  elsewhere: boolean;
}

/** Unlike a trial, it leaves everything that the code sets up. Call `installRuntime` first. */
export class Prelude {
  private readonly offspring: Offspring;

  constructor(root: string, switching: Switching = {}) {
    const folders = { project: root, mirror: root, original: root };
    this.offspring = new Offspring({ ...switching, folders, files: [], bail: true, detail: 'reach' }, () => undefined);
    this.switchTo(switching);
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
    this.offspring.readNews();
  }

  /** What was reached since the last call. */
  account(): PreludeAccount {
    const here = board.takeReach();
    this.readNews();
    const there = board.takeReach();
    const overrun = board.overrun ?? this.offspring.overrun;
    return { reach: [...here, ...there], steps: board.steps, hit: board.hit, overrun, elsewhere: there.length > 0 };
  }
}
