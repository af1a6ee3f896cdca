// Remembers which tests have failed lately, since a test that kills one mutant often kills its neighbours.
import type { Mutant } from '@faultline/api';
import type { BaselineTest, Unit } from './unit.js';

const REMEMBERED = 12;

export class LikelyKillers {
  /** By mutant id, the ids of its killers in an earlier run. */
  readonly earlier = new Map<string, readonly string[]>();
  /** By source file, latest first. Mutants are tried in order of place, so the latest are the neighbours' killers. */
  readonly #recent = new Map<string, BaselineTest[]>();

  of({ id, fileName }: Mutant, unit: Unit): BaselineTest[] {
    const earlier = (this.earlier.get(id) ?? []).flatMap((testId) => unit.testsById.get(testId) ?? []);
    return [...earlier, ...(this.#recent.get(fileName) ?? [])];
  }

  note({ fileName }: Mutant, test: BaselineTest): void {
    const others = (this.#recent.get(fileName) ?? []).filter((other) => other !== test);
    this.#recent.set(fileName, [test, ...others.slice(0, REMEMBERED - 1)]);
  }
}
