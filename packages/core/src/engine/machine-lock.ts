/** Lets trials run side by side, except those that must have the machine to themselves. First come, first served. */
export class MachineLock {
  #running = 0;
  #started = 0;
  #alone = false;
  readonly #waiting: { alone: boolean; start(): void }[] = [];

  /** `work` can ask whether any other trial has overlapped with its own. */
  async take<T>(alone: boolean, work: (hadCompany: () => boolean) => Promise<T>): Promise<T> {
    await new Promise<void>((start) => {
      this.#waiting.push({ alone, start });
      this.#admit();
    });
    const [running, started] = [this.#running, this.#started];
    try {
      return await work(() => running > 1 || this.#started > started);
    } finally {
      this.#running--;
      this.#admit();
    }
  }

  #admit(): void {
    for (let next; (next = this.#waiting[0]) && (this.#running === 0 || !(next.alone || this.#alone));) {
      this.#waiting.shift();
      this.#running++;
      this.#started++;
      this.#alone = next.alone;
      next.start();
    }
  }
}
