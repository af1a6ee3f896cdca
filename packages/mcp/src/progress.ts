// Tells a client how far a call has got. The protocol wants a number that rises with each notification.
import type { AgentCall } from '@faultline/api';
import type { Progress } from '@modelcontextprotocol/sdk/types.js';

const SHORTEST_PAUSE_MS = 250;
/** Clients give up on a call from which they hear nothing, and one test file may take long. */
const LONGEST_PAUSE_MS = 5000;
const SMALLEST_STEP = 0.001;
/** Percentages, by stage. */
const STAGES = {
  baseline: { from: 0, share: 20, words: 'test files have run with no mutant' },
  trials: { from: 20, share: 80, words: 'mutants are judged' },
};

export class ProgressTeller {
  readonly #timer = setInterval(() => this.#tell(), LONGEST_PAUSE_MS);
  #now = { progress: 0, message: 'Starting the tests' };
  #told = { progress: -Infinity, at: -Infinity };

  constructor(private readonly send: (progress: Progress) => void) {}

  readonly note: AgentCall['onProgress'] = ({ stage, done, total }) => {
    const { from, share, words } = STAGES[stage];
    this.#now = { progress: from + share * (total ? done / total : 1), message: `${done} of ${total} ${words}` };
    if (done === total || performance.now() - this.#told.at >= SHORTEST_PAUSE_MS) this.#tell();
  };

  stop(): void {
    clearInterval(this.#timer);
  }

  #tell(): void {
    const progress = Number(Math.max(this.#now.progress, this.#told.progress + SMALLEST_STEP).toFixed(3));
    this.#told = { progress, at: performance.now() };
    this.#timer.refresh();
    this.send({ progress, total: Math.max(100, progress), message: this.#now.message });
  }
}
