// Time for simulations. It moves on only when all that can run has run, so a seed gives the same run every time.
export class VirtualClock {
  #time = 0;
  #sleepers = [];

  now = () => this.#time;

  sleep(ms) {
    if (this.#sleepers.length === 0) setImmediate(this.#wakeFirst);
    return new Promise((wake) => this.#sleepers.push({ at: this.#time + ms, wake }));
  }

  #wakeFirst = () => {
    const first = this.#sleepers.reduce((a, b) => (b.at < a.at ? b : a));
    this.#sleepers.splice(this.#sleepers.indexOf(first), 1);
    this.#time = first.at;
    if (this.#sleepers.length > 0) setImmediate(this.#wakeFirst);
    first.wake();
  };
}
