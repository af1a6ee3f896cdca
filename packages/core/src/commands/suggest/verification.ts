// Decides which proposed tests may be shown. A proposer's word counts for nothing here.
import type { ExperimentResult, ProjectTestFile, ProposedTest, SourceFile, TestCheck } from '@faultline/api';
import { filesWith } from './additions.js';
import { Experiments, type Observation, type Place } from './experiments.js';
import { flawOf } from './flaws.js';

const PASSES_ALONE = 3;
const LONGEST_MESSAGE = 1500;

/** Why each test was turned down. */
type Problems = Map<ProposedTest, string>;

export class Verification {
  /** The tests that hold, each with just the mutants that it was the first to kill. */
  readonly kept: ProposedTest[] = [];
  /** Test files that can take no test, since they fail as they are, with the first failure of each. */
  readonly failingFiles = new Map<string, string>();
  /** Files in which something else than a new test has failed, and those of them that have been run with none. */
  readonly #suspects = new Set<string>();
  readonly #controlled = new Set<string>();
  #last: Promise<TestCheck[]> = Promise.resolve([]);

  constructor(
    private readonly place: Place,
    private readonly testFiles: readonly ProjectTestFile[],
  ) {}

  isKilled(mutantId: string): boolean {
    return this.kept.some(({ mutantIds }) => mutantIds.includes(mutantId));
  }

  /** One check at a time, since each builds on the tests that were kept before. */
  check(tests: readonly ProposedTest[]): Promise<TestCheck[]> {
    return (this.#last = this.#last.then(() => this.#check(tests)));
  }

  async #check(tests: readonly ProposedTest[]): Promise<TestCheck[]> {
    const problems: Problems = new Map();
    const kills = new Map<ProposedTest, string[]>();
    tests.forEach((test, index) => {
      const flaw = flawOf(test, [...this.kept, ...tests.slice(0, index)], this.testFiles, this.place.survivors);
      if (flaw) problems.set(test, flaw);
    });
    const open = (): ProposedTest[] => tests.filter((test) => !problems.has(test));

    // Where a failure names none of them, the file's new tests are tried again in halves.
    for (let queue = byFile(open()); queue.length > 0;) {
      const batches = queue.filter((batch, at) => queue.findIndex(([first]) => first!.file === batch[0]!.file) === at);
      const halves = await Experiments.with(this.place, this.#filesWith(batches.flat()), (experiments) =>
        Promise.all(batches.map((batch) => this.#try(experiments, batch, problems, kills))),
      );
      queue = [...queue.filter((batch) => !batches.includes(batch)), ...halves.flat()];
      await this.#findFailingFiles();
      for (const test of queue.flat())
        if (this.failingFiles.has(test.file)) problems.set(test, 'Its file fails as it is.');
      queue = queue.filter(([first]) => !problems.has(first!));
    }
    if (open().length > 0)
      await Experiments.with(this.place, [], (experiments) => this.#keepSuiteGreen(experiments, open(), problems));

    for (const test of open()) this.kept.push({ ...test, mutantIds: kills.get(test)! });
    return tests.map((test) =>
      problems.has(test)
        ? { killed: [], problem: problems.get(test)!.slice(0, LONGEST_MESSAGE) }
        : { killed: kills.get(test)! },
    );
  }

  async #findFailingFiles(): Promise<void> {
    const files = [...this.#suspects].filter((file) => !this.#controlled.has(file));
    if (files.length === 0) return;
    await Experiments.with(this.place, this.#filesWith([]), async (experiments) => {
      for (const file of files) {
        const [failure] = (await experiments.run({ file })).failures;
        if (failure) this.failingFiles.set(file, failure.message);
        this.#controlled.add(file);
      }
    });
  }

  #filesWith(tests: readonly ProposedTest[]): SourceFile[] {
    return filesWith(this.testFiles, [...this.kept, ...tests]);
  }

  /** Tries the new tests of one file. Gives the batches to try again. */
  async #try(
    experiments: Experiments,
    batch: ProposedTest[],
    problems: Problems,
    kills: Map<ProposedTest, string[]>,
  ): Promise<ProposedTest[][]> {
    const { file } = batch[0]!;
    const names = batch.map(({ name }) => name);
    const whole = await experiments.run({ file });
    const foreign = whole.failures.find(({ name }) => name === undefined || !names.includes(name));
    const hasOwnTests = whole.passed.some((name) => !names.includes(name));
    if (foreign || !hasOwnTests) {
      this.#suspects.add(file);
      if (batch.length > 1) return halvesOf(batch);
      const problem = foreign
        ? `With it, the file fails: ${foreign.message}`
        : "It keeps the file's other tests from running.";
      problems.set(batch[0]!, problem);
      return [];
    }
    for (const test of batch) {
      const found = await this.#killsOf(experiments, test, whole, names, kills);
      if (typeof found === 'string') problems.set(test, found);
      else kills.set(test, found);
    }
    return [];
  }

  /** Gives the problem, if it kills none. Behind a switch, a mutant changes no text that a test could read. */
  async #killsOf(
    experiments: Experiments,
    test: ProposedTest,
    whole: Observation,
    newNames: string[],
    kills: Map<ProposedTest, string[]>,
  ): Promise<string[] | string> {
    const { file, name, mutantIds } = test;
    const isOpen = (id: string): boolean => !this.isKilled(id) && ![...kills.values()].some((ids) => ids.includes(id));
    const problem = problemWithOriginal(test, whole);
    if (problem) return problem;
    const alone = { file, only: name };
    let standsAlone = true;
    for (let run = 0; run < PASSES_ALONE; run++) {
      const result = await experiments.run(alone);
      if (problemWithOriginal(test, result))
        return `${problemWithOriginal(test, result)}\nThat was in a run of this test alone.`;
      standsAlone &&= result.steps.get(name) === whole.steps.get(name);
    }
    // A test that takes other steps after the file's own tests must fail there too.
    const again = standsAlone ? alone : { file, without: newNames.filter((other) => other !== name) };
    const fails = ({ failures }: ExperimentResult): boolean =>
      failures.some((failure) => failure.name === name && !failure.isOverrun);
    const killed = [];
    for (const mutantId of mutantIds.filter(isOpen)) {
      if (fails(await experiments.run({ ...alone, mutantId })) && fails(await experiments.run({ ...again, mutantId })))
        killed.push(mutantId);
    }
    if (killed.some(isOpen)) return killed.filter(isOpen);
    return mutantIds.some(isOpen) ? 'It does not fail with the mutant.' : 'Another test kills its mutants already.';
  }

  /** With all that is left in place, each unit must pass as in a plain run. */
  async #keepSuiteGreen(experiments: Experiments, tests: ProposedTest[], problems: Problems): Promise<void> {
    const settle = async (unit: Experiments['units'][number]): Promise<void> => {
      const own = tests.filter(({ file }) => unit.files.includes(file));
      const run = (added: ProposedTest[]): Promise<ExperimentResult> =>
        experiments.runPlain(unit, this.#filesWith(added));
      const good: ProposedTest[] = [];
      let isSound: boolean | undefined;
      for (const queue = own.length > 0 ? [own] : []; queue.length > 0;) {
        const batch = queue.shift()!;
        const result = await run([...good, ...batch]);
        const failed = batch.filter(({ name }) => result.failures.some((failure) => failure.name === name));
        if (result.failures.length === 0 && batch.every(({ name }) => result.passed.includes(name)))
          good.push(...batch);
        else if (failed.length > 0) {
          for (const test of failed) problems.set(test, problemWithOriginal(test, result)!);
          if (failed.length < batch.length) queue.unshift(batch.filter((test) => !failed.includes(test)));
        } else {
          const message = result.failures[0]?.message ?? 'The test did not run.';
          isSound ??= (await run([])).failures.length === 0;
          if (!isSound) this.failingFiles.set(unit.name, message);
          if (isSound && batch.length > 1) queue.unshift(...halvesOf(batch));
          else for (const test of batch) problems.set(test, `With it, the tests fail: ${message}`);
        }
      }
    };
    await Promise.all(experiments.units.map(settle));
  }
}

function problemWithOriginal({ name }: ProposedTest, { passed, failures }: ExperimentResult): string | undefined {
  const failure = failures.find((one) => one.name === name || one.name === undefined);
  if (failure) return `It fails with no mutant: ${failure.message}`;
  const count = passed.filter((one) => one === name).length;
  if (count === 1) return undefined;
  return count === 0 ? `No top-level test with the name "${name}" ran.` : 'Another test of the file has its name.';
}

function byFile(tests: readonly ProposedTest[]): ProposedTest[][] {
  return [...new Set(tests.map(({ file }) => file))].map((name) => tests.filter(({ file }) => file === name));
}

function halvesOf(tests: ProposedTest[]): ProposedTest[][] {
  return [tests.slice(0, tests.length >> 1), tests.slice(tests.length >> 1)];
}
