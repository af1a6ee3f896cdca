import fs from 'node:fs';
import path from 'node:path';
import { createProject } from '@faultline/test-helpers';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { startRedis } from '../packages/bullmq-executor/test/redis-server.js';
import { gitIn, mutantsIn, outcomesOf, shop } from './shop.js';
import { project } from './support.js';

const WAIT = { timeout: 120_000, interval: 50 };
let whole, shards, lcov;

beforeAll(async () => {
  const made = createProject(shop);
  const reporters = ['coverage'];
  whole = await made.run({ reporters });
  lcov = made.read('reports/coverage/lcov.info');
  shards = await Promise.all([1, 2, 3].map((index) => made.run({ reporters, shard: `${index}/3` })));
  made.remove();
});

/** A checkout that holds these reports, and a way to merge them there. */
function holding(reports, files = shop) {
  const named = reports.map((report, index) => [`reports/parts/${index + 1}.json`, report]);
  const made = project({ ...files, ...Object.fromEntries(named) });
  return { ...made, merge: (...args) => made.cli('merge', 'reports/parts', ...args) };
}

describe('merge', () => {
  it('makes the verdicts and coverage of a whole run from three shards, and gates on them', async () => {
    const sizes = shards.map((shard) => mutantsIn(shard).length);
    expect(sizes[0] + sizes[1] + sizes[2]).toBe(mutantsIn(whole).length);
    expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(1);

    const made = holding(shards.toReversed());
    const { code } = await made.merge('--reporters', 'json,coverage', '--thresholds.break', '99');
    expect(code).toBe(1);
    expect(outcomesOf(made.report())).toEqual(outcomesOf(whole));
    expect(made.report().faultline.shard).toBeUndefined();
    expect(made.report().faultline.coverage).toEqual(whole.faultline.coverage);
    expect(made.read('reports/coverage/lcov.info')).toBe(lcov);
  });

  const altered = (details) => [
    shards[0],
    shards[1],
    { ...shards[2], faultline: { ...shards[2].faultline, ...details } },
  ];
  const edited = () => JSON.parse(JSON.stringify(whole).replace('price > 100', 'price > 999'));
  it.each([
    ['Shard 2/3 is missing', () => [shards[0], shards[2]]],
    ['are both shard 1/3', () => [shards[0], ...shards]],
    ['different source. Run all shards', () => altered({ sourceDigest: 'other' })],
    ['different sets of mutants', () => altered({ shard: { index: 3, count: 3, digest: 'other' } })],
    ['cut short', () => altered({ interrupted: true })],
    ['src/price.js differs', () => [whole, { ...edited(), projectRoot: '/another/checkout' }]],
  ])('refuses with "%s"', async (message, reports) => {
    const { code, stderr } = await holding(reports()).merge();
    expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
  });

  it('joins the packages of a monorepo that were tested on other machines', async () => {
    const reports = [
      { ...whole, projectRoot: '/builds/1/packages/a' },
      ...shards.map((shard, index) => ({ ...shard, projectRoot: `D:\\ci\\${index}\\packages\\b` })),
    ];
    const made = holding(reports, { 'packages/a/src/price.js': '', 'packages/b/src/price.js': '' });
    expect((await made.merge('--reporters', 'json')).code).toBe(0);

    const report = made.report();
    const names = ['a/src/price.js', 'a/src/stock.js', 'b/src/price.js', 'b/src/stock.js'];
    expect(Object.keys(report.files)).toEqual(names.map((name) => `packages/${name}`));
    expect(new Set(mutantsIn(report).map(({ id }) => id)).size).toBe(2 * mutantsIn(whole).length);
    const [killer] = report.files['packages/b/src/price.js'].mutants[0].killedBy;
    expect(report.testFiles['packages/b/test/price.test.js'].tests[0]).toMatchObject({ id: killer });
  });
});

describe('history', () => {
  const trend = ['--history', 'history.json', '--badge', 'badge.svg', '--reporters', 'clear-text'];

  it('gets the commit, score and counts of each whole result, and fails one that drops too far', async () => {
    const perfect = JSON.parse(JSON.stringify(whole).replace(/"(Survived|NoCoverage)"/g, '"Killed"'));
    const made = holding([perfect]);
    const git = gitIn(made);
    git('init');
    git('commit', '--allow-empty', '--message', 'Start');
    expect((await made.merge(...trend, '--maxScoreDrop', '0')).code).toBe(0);
    expect(made.read('badge.svg')).toContain('mutation score: 100%');

    made.write({ 'reports/parts/1.json': whole });
    const { code, stdout, stderr } = await made.merge(...trend, '--maxScoreDrop', '5');
    const { entries } = made.report('history.json');
    const killed = mutantsIn(whole).filter(({ status }) => status === 'Killed').length;
    const score = (killed / mutantsIn(whole).length) * 100;
    expect(entries).toMatchObject([{ score: 100 }, { commit: git('rev-parse', 'HEAD'), score, counts: { killed } }]);
    expect(stdout).toContain(`down ${(100 - score).toFixed(2)} points`);
    expect([code, stderr]).toEqual([1, expect.stringContaining('by more than "maxScoreDrop"')]);
    expect(made.read('badge.svg')).toContain(`mutation score: ${Math.floor(score * 10) / 10}%`);
  });

  it('refuses a file that is something else before any test runs, and leaves it alone', async () => {
    const made = project({ ...shop, 'history.json': '{ "mine": true }' });
    await expect(made.run({ history: 'history.json' })).rejects.toThrow(/history\.json is not a history/);
    expect(made.read('history.json')).toBe('{ "mine": true }');
    expect(fs.existsSync(path.join(made.root, 'reports'))).toBe(false);
  });
});

it('gets the verdicts of a whole run from two workers, of which one is killed, and refuses a third', async () => {
  const redis = await startRedis();
  onTestFinished(redis.stop);
  const queue = ['--executor', 'bullmq', '--bullmq.url', redis.url, '--bullmq.leaseMS', '2000'];
  const startWorker = (files = shop) => project(files).start(['worker', ...queue, '--logLevel', 'debug']);
  const taken = (worker) => worker.output.stderr.match(/Took batch/g)?.length ?? 0;
  const doomed = startWorker();
  const stranger = startWorker({ ...shop, 'test/stock.test.js': `${shop['test/stock.test.js']}// Another commit.` });
  doomed.stderr.on('data', () => taken(doomed) >= 4 && doomed.kill('SIGKILL'));
  const made = project(shop);
  const run = made.start(['run', ...queue, '--bullmq.workerTimeoutMS', '0']);

  expect((await doomed.ended).signal).toBe('SIGKILL');
  await expect.poll(() => run.output.stderr, WAIT).toContain('Refused worker');
  const survivor = startWorker();
  expect((await run.ended).code).toBe(0);
  expect(outcomesOf(made.report())).toEqual(outcomesOf(whole));
  expect(made.report().faultline.trials.warm).toBeGreaterThan(0);
  expect([taken(survivor) > 0, taken(stranger)]).toEqual([true, 0]);
});
