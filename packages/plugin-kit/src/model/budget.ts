// Holds a run to its token budget. A request is sent only if its worst case fits in what is left.

export class TokenBudget {
  #free: number;
  readonly #underWay = new Set<Promise<void>>();

  constructor(tokens: number) {
    this.#free = tokens;
  }

  /** Sets `most` aside, and gives the function that reports what was spent; nothing if the budget cannot hold it. */
  async reserve(most: number): Promise<((spent: number) => void) | undefined> {
    while (most > this.#free) {
      if (this.#underWay.size === 0) return undefined;
      await Promise.race(this.#underWay);
    }
    this.#free -= most;
    let release: () => void;
    const settled = new Promise<void>((resolve) => (release = resolve));
    this.#underWay.add(settled);
    return (spent) => {
      this.#free += most - spent;
      this.#underWay.delete(settled);
      release();
    };
  }
}
