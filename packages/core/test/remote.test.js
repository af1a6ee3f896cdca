import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { worker } from '../src/commands/worker.js';
import { write } from './command-support.js';
import { PAIR, PAIR_VERDICTS, pluginFile, run, sourceOf, testsOf, tinyProject } from './tiny-project.js';

vi.mock('../src/workers/worker-process.js', () => import('./local-process.js'));

/** A run's checkout and a worker's, joined by an executor that lets `alter` change what it carries. */
async function twoMachines(
  files = PAIR,
  { theirs = {}, config, alter = (result) => [result], batchOf = (batch) => batch } = {},
) {
  const seen = { batches: [] };
  let isServing;
  const serving = new Promise((resolve) => (isServing = resolve));
  const executor = {
    serve: (host) => (
      isServing((seen.host = host)),
      new Promise((done) => host.signal.addEventListener('abort', done))
    ),
    async execute({ fingerprint, batches, onResult }) {
      seen.fingerprint = fingerprint;
      seen.batches.push(...batches);
      for (const batch of batches)
        alter(JSON.parse(JSON.stringify(await seen.host.runBatch(batchOf(batch))))).forEach(onResult);
    },
  };
  // On the tests' own clock, which so outweighs the real one.
  const slowed = Object.entries(files).map(([name, text]) => [
    name,
    /^test/.test(name) ? `tiny.spend(2000);${text}` : text,
  ]);
  const all = { ...Object.fromEntries(slowed), 'mine.mjs': pluginFile('Executor', 'mine', executor) };
  const [root, other] = [0, 1].map(() => tinyProject(all, { plugins: ['./mine.mjs'], executor: 'mine', ...config }));
  write(other, theirs);
  const stop = new AbortController();
  const ended = worker({ root: other, logLevel: 'off' }, { signal: stop.signal });
  onTestFinished(async () => (stop.abort(), expect(await ended).toBe(0)));
  await Promise.race([serving, ended]);
  return { root, seen };
}

const outcomeOf = async (...args) => run((await twoMachines(...args)).root);

describe('a run with an executor', () => {
  it("takes in each batch's verdicts and counts once", async () => {
    const { root, seen } = await twoMachines(PAIR, {
      alter: (result) => [result, result],
      config: { isolation: 'cold' },
    });
    const { verdicts, details } = await run(root);
    expect(verdicts).toEqual(PAIR_VERDICTS);
    expect(details.trials).toEqual({ warm: 0, cold: 6, controls: 2 });
    expect(details.time.work.cold).toBeGreaterThan(0);
    expect(details.coldFiles.map(({ file, trials }) => `${file} ${trials}`)).toEqual([
      'test/a.test.js 3',
      'test/b.test.js 3',
    ]);
    expect(seen.batches.map(({ id, mutantIds }) => `${id}: ${mutantIds.length}`)).toEqual([
      '1: 1',
      '2: 1',
      '3: 1',
      '4: 1',
    ]);
    expect(seen.batches[0].hints).toEqual({ unsteadyTests: [], tracksInputs: false, inputs: {} });
  });

  it('cuts batches by test file and by time', async () => {
    const names = Array.from({ length: 53 }, (_, index) => `n${index}`);
    const { root, seen } = await twoMachines({
      'src/a.js': sourceOf('lone', ...names, 'last', 'two'),
      'test/a.test.js': testsOf('src/a.js', { many: `${JSON.stringify(names)}.every((name) => on[name]())` }),
      'test/b.test.js': testsOf('src/a.js', { few: 'on.lone() && on.last() && on.two()' }),
    });
    await run(root);
    expect(seen.batches.map(({ mutantIds }) => mutantIds.length)).toEqual([...Array(13).fill(4), 1, 3]);
  });

  it.each([
    [{ 'README.md': '', 'out.txt': '', 'reports/a.js': '', 'lib/.gitignore': '*', 'lib/a/b.js': '' }, true],
    [{ 'lib/a.js': '' }, false],
    [{ 'test/a.test.js': `${PAIR['test/a.test.js']} ` }, false],
  ])('has the same fingerprint as a worker with %j: %s', async (theirs, isSame) => {
    const { root, seen } = await twoMachines(PAIR, { theirs });
    await run(root);
    expect(seen.fingerprint === seen.host.fingerprint).toBe(isSame);
  });

  it('tests again what a test killed that a worker finds flaky', async () => {
    let isFirst = true;
    const flaky = {
      unit: 'test/a.test.js',
      id: 'test/a.test.js#0',
      flaky: { name: 'checks', file: 'test/a.test.js', message: 'At times' },
    };
    const alter = (result) => (isFirst && result.outcome.unsteadyTests.push(flaky), (isFirst = false), [result]);
    const { root, seen } = await twoMachines(PAIR, { alter });
    const { verdicts, details } = await run(root);
    expect(verdicts).toEqual(PAIR_VERDICTS);
    expect(details.flakyTests).toMatchObject([flaky.flaky]);
    expect(seen.batches.slice(4)).toMatchObject([{ hints: { unsteadyTests: [flaky] } }]);
  });

  it.each([
    [{ alter: () => [] }, 'The mine executor left 4 batches undone.'],
    [{ alter: (result) => [{ ...result, outcome: undefined }] }, 'The result of batch 1 is not that of its mutants.'],
    ...[{ mutantId: 'x' }, { status: 'Gone' }, { killedBy: [1] }, { inputs: 'a' }, { statusReason: 1 }].map(
      (spoilt) => [
        { alter: (result) => (Object.assign(result.outcome.judgements[0], spoilt), [result]) },
        'is not that of its mutants',
      ],
    ),
    [{ batchOf: (batch) => ({ ...batch, mutantIds: ['x'] }) }, 'This checkout has no mutant x.'],
    [{ theirs: { 'n.txt': '2' } }, "The tests read n.txt, which differs from the run's."],
  ])('refuses what does not fit (%#)', async (settings, message) => {
    const files = { ...PAIR, 'n.txt': '1', 'test/c.test.js': "require('../n.txt');" };
    await expect(outcomeOf(files, settings)).rejects.toThrow(message);
  });
});
