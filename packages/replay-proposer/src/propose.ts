// Records the calls of the tests, searches near them for inputs that show up each survivor, and writes those as tests.
import path from 'node:path';
import type { Experiment, Logger, ProposedTest, ProposerContext, Survivor } from '@faultline/api';
import { counted, plainLine } from '@faultline/plugin-kit/report';
import { stringLiteral } from './literals.js';
import type { ReplayOptions } from './options.js';
import { type Finding, type Job, type Sample, sizeOf, type Step, type Target } from './replayer/scenario.js';
import { REPLAYER_TEST, ReplayedFile } from './replayed-file.js';
import { seedsOf } from './seeds.js';
import { RUNNERS } from './style.js';
import { targetsOf } from './targets.js';
import { declareTest, writeTest } from './write-test.js';

/** A survivor is looked for in so many test files. One that needs the modules loaded again gets a run of its own in fewer. */
const MOST_FILES = { searched: 12, compared: 3 };
/** A search of slow code ends early: it gets this much processor time for each try. */
const MS_PER_TRY = 0.5;
const LEAST_MS = 3000;
const COMPARE_MS = 2000;
/** Beyond its own deadline, a run is stuck in one call. */
const GRACE_MS = 10_000;
const PROGRESS_EVERY_MS = 10_000;

export async function proposeByReplay(context: ProposerContext, options: ReplayOptions, log: Logger): Promise<void> {
  const files = replayedFiles(context, log);
  if (files.length === 0) return log.info('No test file makes calls that could be replayed.');
  const tests = await context.experiment(
    files.flatMap((file) => file.files),
    (experiment) => new Exploration(context, options, log, experiment).testsFrom(files),
  );
  await context.check(tests);
}

/** Those that are the first choice of the most survivors come first. */
function replayedFiles({ survivors, testFiles, folder }: ProposerContext, log: Logger): ReplayedFile[] {
  const others = [...new Set(testFiles.map(({ runner }) => runner))].filter((runner) => !RUNNERS.includes(runner));
  if (others.length > 0)
    log.warn(
      'The replay proposer writes no tests for the runner %s. It knows %s.',
      others.join(' or '),
      RUNNERS.join(', '),
    );
  const weights = new Map<string, number>();
  for (const survivor of survivors) {
    // The report does not say which files load a module whose code no test runs.
    const names = survivor.testFiles.length > 0 ? survivor.testFiles : testFiles.map(({ name }) => name);
    names
      .slice(0, MOST_FILES.searched)
      .forEach((name, rank) => weights.set(name, (weights.get(name) ?? 0) + 1 / (1 + rank)));
  }
  return testFiles
    .filter(({ name, runner }) => weights.has(name) && RUNNERS.includes(runner))
    .sort((a, b) => weights.get(b.name)! - weights.get(a.name)!)
    .flatMap((file, index) => ReplayedFile.of(file, path.join(folder, `replay-${index}`)) ?? []);
}

class Exploration {
  readonly #open: Map<string, Target>;
  readonly #survivors: Map<string, Survivor>;
  /** For each survivor, in how many files it has been looked for. */
  readonly #searches = new Map<string, number>();
  readonly #comparisons = new Map<string, number>();
  #toldAt = performance.now();

  constructor(
    private readonly context: ProposerContext,
    private readonly options: ReplayOptions,
    private readonly log: Logger,
    private readonly experiment: Experiment,
  ) {
    this.#open = new Map(targetsOf(context.survivors).map((target) => [target.id, target]));
    this.#survivors = new Map(context.survivors.map((survivor) => [survivor.id, survivor]));
  }

  /** One file after another, so that the tests do not depend on the number of workers. */
  async testsFrom(files: ReplayedFile[]): Promise<ProposedTest[]> {
    const tests: ProposedTest[] = [];
    for (const [index, file] of files.entries()) {
      const findings = this.#open.size > 0 ? await this.#explore(file) : [];
      tests.push(...testsOf(file, findings));
      if (performance.now() - this.#toldAt < PROGRESS_EVERY_MS) continue;
      this.#toldAt = performance.now();
      this.log.info('Replayed the calls of %d of %s.', index + 1, counted(files.length, 'test file'));
    }
    return tests;
  }

  async #explore(file: ReplayedFile): Promise<Finding[]> {
    const isFor = ({ testFiles }: Survivor): boolean =>
      testFiles.length === 0 || testFiles.slice(0, MOST_FILES.searched).includes(file.name);
    const targets = [...this.#open.values()].filter(({ id, pattern }) => isFor(this.#survivors.get(id)!) || pattern);
    if (targets.length === 0) return [];
    file.setJob({ kind: 'record' });
    const { failures } = await this.experiment.run({ file: file.name });
    const seeds = seedsOf(file.read<Step>('steps'));
    this.log.debug('%s gives %s.', file.name, counted(seeds.length, 'scenario'));
    if (failures[0]) this.log.debug('While it was recorded, it failed: %s', plainLine(failures[0].message, 500));
    if (seeds.length === 0) return [];

    const shares = targets.map(({ id }) => 1 / count(this.#searches, id) ** 2);
    const tries = Math.ceil(
      this.options.tries *
        Math.max(
          shares.reduce((sum, share) => sum + share),
          10 * Math.max(...shares),
        ),
    );
    const wantsSamples = targets.some(({ needsOwnRun }) => needsOwnRun);
    const findings: Finding[] = [];
    // One input can end the process. Another seed is unlikely to lead to it again.
    for (const seed of [1, 2]) {
      const open = targets.filter(({ id }) => this.#open.has(id));
      const { found, hasEnded } = await this.#run(file, {
        kind: 'search',
        seeds,
        targets: open,
        tries,
        seed,
        wantsSamples,
        timeMs: LEAST_MS + MS_PER_TRY * tries,
      });
      findings.push(...found);
      if (hasEnded) break;
    }

    const samples = file.read<Sample>('samples').map((sample) => ({ sample, size: sizeOf(sample.scenario) }));
    const madeFor = new Set(samples.map(({ sample }) => sample.madeFor));
    file.write(
      'samples',
      samples
        .sort((a, b) => Number(!a.sample.madeFor) - Number(!b.sample.madeFor) || a.size - b.size)
        .map(({ sample }) => sample),
    );
    for (const { id, needsOwnRun } of samples.length > 0 ? targets : []) {
      if (!this.#open.has(id) || !needsOwnRun) continue;
      if (count(this.#comparisons, id) > MOST_FILES.compared && !madeFor.has(id)) continue;
      findings.push(...(await this.#run(file, { kind: 'compare', mutantId: id, timeMs: COMPARE_MS })).found);
    }
    return findings;
  }

  async #run(
    file: ReplayedFile,
    job: Exclude<Job, { kind: 'record' }>,
  ): Promise<{ found: Finding[]; hasEnded: boolean }> {
    file.setJob(job);
    const mutantId = job.kind === 'compare' ? job.mutantId : undefined;
    const { passed, failures } = await this.experiment.run({
      file: file.name,
      only: REPLAYER_TEST,
      mutantId,
      timeoutMs: job.timeMs + GRACE_MS,
    });
    this.context.signal.throwIfAborted();
    if (failures[0]) this.log.debug('A replay of %s failed: %s', file.name, plainLine(failures[0].message, 500));
    const found = file.read<Finding>('findings');
    for (const finding of found) this.#open.delete(finding.mutantId);
    return { found, hasEnded: passed.length > 0 };
  }
}

function count(counts: Map<string, number>, id: string): number {
  return counts.set(id, (counts.get(id) ?? 0) + 1).get(id)!;
}

/** Findings that come to the same statements make one test. */
function testsOf({ name: file, roots, style, files }: ReplayedFile, findings: Finding[]): ProposedTest[] {
  const tests = new Map<string, ProposedTest>();
  const names = new Set<string>();
  for (const finding of findings) {
    const { title, statements } = writeTest(finding, roots, style);
    const key = statements.join('\n');
    if (!tests.has(key)) {
      let name = title;
      const isTaken = (): boolean => names.has(name) || files[0]!.content.includes(stringLiteral(name, style));
      for (let number = 2; isTaken(); number++) name = `${title} (${number})`;
      names.add(name);
      tests.set(key, { file, name, code: declareTest(name, statements, style), imports: style.imports, mutantIds: [] });
    }
    tests.get(key)!.mutantIds.push(finding.mutantId);
  }
  return [...tests.values()];
}
