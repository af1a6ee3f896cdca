import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { pack, unpack } from '../src/selection/incremental/last-run.js';
import { takeShard } from '../src/selection/shard.js';
import { faultline, folderWith, read, write } from './command-support.js';

const SOURCE = 'a;\nb;\nc;\n';
const mutant = (line, status, more) => {
  const location = { start: { line, column: 1 }, end: { line, column: 2 } };
  return { id: `m${line}`, location, mutatorName: 'Test', replacement: 'x', status, ...more };
};

function report(mutants, details, tests = [{ id: '0', name: 'one' }]) {
  const lists = { coldFiles: [], flakyTests: [], quarantine: [], skippedFiles: [], notices: [] };
  return {
    schemaVersion: '2',
    thresholds: { high: 80, low: 60 },
    files: { 'a.js': { language: 'javascript', source: SOURCE, mutants } },
    testFiles: { 't.js': { tests } },
    faultline: { version: 1, sourceDigest: 'd', trials: { warm: 3, cold: 2, controls: 1 }, ...lists, ...details },
  };
}
const shard = (index, mutants = [], more) => report(mutants, { shard: { index, count: 2, digest: 's' }, ...more });

async function merge(reports, flags = [], root = folderWith({ 'a.js': SOURCE })) {
  write(root, Object.fromEntries(reports.map((one, index) => [`parts/${index}.json`, one])));
  const result = await faultline('merge', path.join(root, 'parts'), '--root', root, '--reporters', 'json', ...flags);
  const file = 'reports/mutation/mutation.json';
  return { ...result, root, merged: fs.existsSync(path.join(root, file)) && JSON.parse(read(root, file)) };
}

describe('merge', () => {
  it('joins shards in order, adds up what they say, and tells tests apart by name', async () => {
    const cold = { coldFiles: [{ file: 't.js', reason: 'why', trials: 2 }], notices: ['Note.'], reused: 1 };
    const tests = ['two', 'one', 'one'].map((name, id) => ({ id: `${id}`, name }));
    const second = {
      ...shard(2, [mutant(1, 'Killed', { killedBy: ['1'], coveredBy: ['0', '2'] })], cold),
      testFiles: { 't.js': { tests } },
    };
    const { code, merged } = await merge([second, shard(1, [mutant(2, 'Survived')], cold)]);

    expect(code).toBe(0);
    expect(merged.testFiles['t.js'].tests.map(({ id, name }) => id + name)).toEqual(['0one', '1two', '2one']);
    expect(merged.files['a.js'].mutants).toEqual([
      mutant(1, 'Killed', { killedBy: ['0'], coveredBy: ['1', '2'] }),
      mutant(2, 'Survived'),
    ]);
    const coldFiles = [{ file: 't.js', reason: 'why', trials: 4 }];
    const trials = { warm: 6, cold: 4, controls: 2 };
    expect(merged.faultline).toEqual(report([], { trials, coldFiles, notices: ['Note.'], reused: 2 }).faultline);
  });

  it('puts packages under their folders, with ids of their own', async () => {
    const root = folderWith({ 'packages/x/a.js': SOURCE, 'packages/y/a.js': SOURCE });
    const parts = ['y', 'x'].map((name) => ({
      ...report([mutant(1, 'Killed')], { flakyTests: [{ file: 't.js', name: 'one', message: '' }] }),
      projectRoot: `/another/machine/packages/${name}`,
    }));
    const { merged } = await merge(parts, [], root);
    const ids = Object.entries(merged.files).map(([name, { mutants }]) => `${name} ${mutants[0].id}`);
    expect(ids).toEqual(['packages/x/a.js m1', 'packages/y/a.js m1-2']);
    expect(merged.faultline.flakyTests.map(({ file }) => file)).toEqual(['packages/x/t.js', 'packages/y/t.js']);
  });

  it('counts a mutant of two runs once, as detected if either detects it, and coverage once too', async () => {
    const { location } = mutant(1);
    const counts = (count) => ({
      coverage: {
        'a.js': { statements: [{ location, count }], functions: [], branches: [{ location, arms: [{ count }] }] },
      },
    });
    const { merged } = await merge([
      report([mutant(1, 'Survived', { statusReason: 'old' }), mutant(2, 'Timeout')], counts(3)),
      report([mutant(1, 'Killed'), mutant(2, 'NoCoverage')], counts(2)),
    ]);
    expect(merged.files['a.js'].mutants).toEqual([mutant(1, 'Killed'), mutant(2, 'Timeout')]);
    expect(merged.faultline.coverage).toEqual(counts(3).coverage);
  });

  it.each([
    [[shard(1)], /Shard 2\/2 is missing/],
    [[shard(1), shard(1)], /are both shard 1\/2/],
    [[shard(1), shard(2, [], { sourceDigest: 'other' })], /reports of different source/],
    [[shard(1), report([], { shard: { index: 2, count: 3 } })], /different splits, in 2 and in 3/],
    [[shard(1), shard(2, [], { since: 'main' })], /different sets of mutants/],
    [[report([], { interrupted: true })], /cut short/],
    [[report([], { version: 2 })], /written by a newer Faultline/],
    [[report([]), { ...report([]), files: { 'a.js': { source: 'other', mutants: [] } } }], /a\.js differs/],
    [[{ schemaVersion: '2' }], /it has no "files"/],
    [[{ schemaVersion: '2', files: { 'a.js': { mutants: [] } } }], /a\.js needs a "source"/],
    [[report([mutant(1, 'Killed'), mutant(1.5, 'Killed')])], /mutant 2 of a\.js needs/],
    [[{ name: 'no report' }], /There is no report in/],
  ])('refuses case %#', async (reports, message) => {
    expect(await merge(reports)).toMatchObject({ code: 2, message: expect.stringMatching(message), merged: false });
  });
});

describe('the gates and the trend', () => {
  const scoring = (...statuses) => [report(statuses.map((status, index) => mutant(index + 1, status)))];
  const [HALF, ALL] = [scoring('Killed', 'Survived', 'Ignored'), scoring('Killed', 'Timeout')];

  it('fail below the threshold, but not at it, nor with no score', async () => {
    expect((await merge(HALF, ['--thresholds.break', '50'])).code).toBe(0);
    expect((await merge(scoring('Ignored'), ['--thresholds.break', '50'])).code).toBe(0);
    const { code, stderr } = await merge(HALF, ['--thresholds.break', '51']);
    expect([code, stderr]).toEqual([1, expect.stringContaining('50.00%, is below "thresholds.break", 51%')]);
  });

  it('keep a history of whole runs, and fail on a drop', async () => {
    const flags = ['--history', 'h/scores.json', '--maxScoreDrop', '10'];
    const { root } = await merge(ALL, flags);
    await merge([report([mutant(1, 'Survived')], { since: 'main' })], flags, root);
    const { code, stderr, merged } = await merge(HALF, flags, root);

    expect([code, stderr]).toEqual([1, expect.stringContaining('fell from 100.00% to 50.00%')]);
    expect(merged.faultline.history).toHaveLength(1);
    const counts = { killed: 1, timeout: 0, survived: 1, noCoverage: 0, ignored: 1, errors: 0 };
    expect(JSON.parse(read(root, 'h/scores.json'))).toMatchObject({
      version: 1,
      entries: [{ score: 100 }, { score: 50, counts }],
    });
    expect((await merge(HALF, flags, root)).code).toBe(0);
  });

  it.each([
    [{ version: 2, entries: [] }, /newer Faultline/],
    [{ entries: [] }, /is not a history/],
    [{ version: 1, entries: [{ date: '', score: '1', counts: {} }] }, /Entry 1 of .* needs/],
  ])('refuse the history %j, and leave it', async (history, message) => {
    const root = folderWith({ 'h.json': history });
    expect((await merge(ALL, ['--history', 'h.json'], root)).message).toMatch(message);
    expect(JSON.parse(read(root, 'h.json'))).toEqual(history);
  });

  it.each([
    [ALL, '100%', '#2c7d32'],
    [scoring('Killed', 'Killed', 'Survived'), '66.6%', '#9a6700'],
    [HALF, '50%', '#c62828'],
    [scoring('Ignored'), 'n/a', '#6e7781'],
  ])('draw badge %#', async (reports, value, colour) => {
    const { root } = await merge(reports, ['--badge', 'b.svg']);
    expect(read(root, 'b.svg')).toMatch(
      new RegExp(`<title>mutation score: ${value}<.*fill="${colour}".*>${value}</text>`, 's'),
    );
  });
});

describe('shards', () => {
  const mutantsOf = (sizes) =>
    sizes.flatMap((size, file) =>
      Array.from({ length: size }, (_, at) => ({ id: `${file}.${at}`, fileName: `${file}` })),
    );
  const split = (mutants, count) =>
    Array.from({ length: count }, (_, at) => takeShard(mutants, { index: at + 1, count }));

  it('hold each mutant once, in even stretches', () => {
    const property = fc.property(fc.array(fc.nat(40)), fc.integer({ min: 1, max: 7 }), (sizes, count) => {
      const mutants = mutantsOf(sizes);
      const shards = split(mutants, count);
      expect(shards.flat()).toEqual(mutants);
      for (const { length } of shards) expect(length).toBeLessThanOrEqual((1.2 * mutants.length) / count + 1);
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it('end with a file where one ends nearby', () => {
    expect(split(mutantsOf([46, 54]), 2).map(({ length }) => length)).toEqual([46, 54]);
    expect(split(mutantsOf([30, 70]), 2).map(({ length }) => length)).toEqual([50, 50]);
  });
});

it("an incremental file's last run gives back its mutants and tests", () => {
  const tests = [...'01234'].map((id) => ({ id, name: `test ${id}`, location: { start: { line: 7, column: 1 } } }));
  const mutants = [
    mutant(1, 'Killed', { coveredBy: ['0', '1', '2', '4', '5'], killedBy: ['5'] }),
    mutant(2, 'Ignored'),
  ];
  const given = report(mutants, {}, tests);
  given.testFiles['u.js'] = { tests: [{ id: '5', name: 'last' }] };
  const packed = pack(given);
  expect(packed.mutants['a.js'][0].coveredBy).toEqual({ 't.js': '0-2,4', 'u.js': '0' });

  const back = unpack(packed, [{ name: 'a.js', content: SOURCE }, { name: 'b.js' }]);
  expect(back.files).toEqual([{ name: 'a.js', content: SOURCE, mutants }]);
  expect(back.tests.slice(4)).toEqual([
    { id: '4', file: 't.js', name: 'test 4', line: 7 },
    { id: '5', file: 'u.js', name: 'last' },
  ]);
});
