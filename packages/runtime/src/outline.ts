// Numbers a file's tests as they are declared, and knows from earlier loads which suites a trial can leave unevaluated.
// It imports nothing of Node's, so that it can be served to a browser.
import { testId, type TrialLog } from './trial-log.js';

interface Extent {
  title: unknown;
  firstTest: number;
  tests: number;
  suites: number;
}

/** By test file, then by the suite's place among those of the file. Only loads that have not reached a mutant write here. */
const extents = new Map<string, Extent[]>();

export class Outline {
  #tests = 0;
  #suites = 0;
  readonly #extents: Extent[];
  /** Absent if all are wanted. */
  readonly #wanted: number[] | undefined;

  /** One for each load of a file. */
  constructor(
    readonly file: string,
    private readonly trial: TrialLog,
  ) {
    if (!extents.has(file)) extents.set(file, []);
    this.#extents = extents.get(file)!;
    const prefix = testId(file, 0).slice(0, -1);
    this.#wanted = trial.request.tests
      ?.filter((id) => id.startsWith(prefix))
      .map((id) => Number(id.slice(prefix.length)));
  }

  /** Counts a test, and gives its id. */
  nextTest(): string {
    return testId(this.file, this.#tests++);
  }

  /** Counts the next test if it need not be declared at all. */
  skipsTest(): boolean {
    const isSkipped = this.#wanted !== undefined && !this.trial.wants(testId(this.file, this.#tests));
    if (isSkipped) this.#tests++;
    return isSkipped;
  }

  /** Calls `declare`, which must evaluate the suite's body at once, unless the suite is known to hold no wanted test. */
  suite<Suite>(title: unknown, declare: () => Suite): Suite | undefined {
    const [place, firstTest] = [this.#suites++, this.#tests];
    const known = this.#extents[place];
    if (this.#wanted && known && known.title === title && known.firstTest === firstTest) {
      // A suite without tests is there for what its body does.
      const isNeeded =
        known.tests === 0 || this.#wanted.some((index) => index >= firstTest && index < firstTest + known.tests);
      if (!isNeeded) {
        this.#tests += known.tests;
        this.#suites += known.suites;
        return undefined;
      }
    }
    const suite = declare();
    if (!this.trial.isHit) {
      this.#extents[place] = { title, firstTest, tests: this.#tests - firstTest, suites: this.#suites - place - 1 };
    }
    return suite;
  }
}
