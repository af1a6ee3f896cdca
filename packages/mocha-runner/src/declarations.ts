// Gives tests their ids as they are declared, and spares a trial the cost of declaring those that it will not run.
import type { TestInfo } from '@faultline/api';
import { Outline, testId, type Trial } from '@faultline/runtime';

type MochaClass = typeof Mocha;
type Declare = (...args: unknown[]) => unknown;

/** The globals of Mocha's interfaces whose suites nest. */
const INTERFACES: Record<string, Record<'suites' | 'tests', string[]>> = {
  bdd: { suites: ['describe', 'context'], tests: ['it', 'specify'] },
  tdd: { suites: ['suite'], tests: ['test'] },
};

export class Declarations {
  readonly #infos = new Map<Mocha.Test, TestInfo>();
  #outline: Outline;
  /** They belong to no run, and are there for a caller to set a time-out on. */
  readonly #spare: { suite: Mocha.Suite; test: Mocha.Test };

  constructor(
    { Suite, Test }: MochaClass,
    root: Mocha.Suite,
    private readonly trial: Trial,
  ) {
    this.#outline = new Outline('', trial);
    this.#spare = { suite: new Suite(''), test: new Test('') };
    this.#spare.suite.addTest(this.#spare.test);
    const watch = (suite: Mocha.Suite): void => {
      suite.on('suite', watch);
      suite.on('test', (test) =>
        this.#infos.set(test, new MochaTest(this.#outline.nextTest(), this.#outline.file, test)),
      );
    };
    watch(root);
  }

  /** Call between Mocha's `pre-require` and the loading of the file. */
  enterFile(name: string, ui: string): void {
    this.#outline = new Outline(name, this.trial);
    const { suites = [], tests = [] } = INTERFACES[ui] ?? {};
    wrap(suites, (declare, args) => this.#outline.suite(args[0], () => declare(...args)) ?? this.#spare.suite);
    if (this.trial.request.tests)
      wrap(tests, (declare, args) => (this.#outline.skipsTest() ? this.#spare.test : declare(...args)));
  }

  infoOf(test: Mocha.Test & { retriedTest?(): Mocha.Test | undefined }): TestInfo {
    return this.#infos.get(test.retriedTest?.() ?? test) ?? new MochaTest(testId('', -1), '', test);
  }
}

function wrap(names: string[], call: (declare: Declare, args: unknown[]) => unknown): void {
  const globals = globalThis as unknown as Record<string, Declare>;
  for (const name of names) {
    const declare = globals[name]!;
    globals[name] = Object.assign((...args: unknown[]) => call(declare, args), declare);
  }
}

/** Most trials never ask for a name. */
class MochaTest implements TestInfo {
  constructor(
    readonly id: string,
    readonly file: string,
    private readonly test: Mocha.Test,
  ) {}

  get name(): string {
    return this.test.fullTitle();
  }
}
