import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { read, write } from './command-support.js';
import { isLive, PAIR, PAIR_VERDICTS, pluginFile, run, sourceOf, testsOf, tinyProject } from './tiny-project.js';

vi.mock('../src/workers/worker-process.js', () => import('./local-process.js'));

const FILE = 'reports/faultline-incremental.json';
const SHARED = { ...PAIR, 'tiny.json': { sharedProcess: true } };
const storedIn = (root) => JSON.parse(read(root, FILE));
const touched = (name, files = PAIR) => ({ [name]: `${files[name]}\n// Edited.` });
/** The tests of `src/b.js`, after this line. */
const testsOfB = (line) => ({ 'test/b.test.js': `${line}\n${PAIR['test/b.test.js']}` });

async function ranOnce(files = PAIR, config = {}) {
  const root = tinyProject(files, { incremental: true, ...config });
  return { root, first: await run(root) };
}

/** How many verdicts a second run keeps, or `report` if it runs nothing at all. */
async function keptAfter(edit, files, config) {
  const { root } = await ranOnce(files, config);
  write(root, edit);
  const { details } = await run(root);
  return details.time ? (details.reused ?? 0) : 'report';
}

describe('with nothing changed', () => {
  it('gives the same report and events with no trial, unless it is forced or partial', async () => {
    const events = [];
    const names = ['onBaselineReady', 'onPlanReady', 'onMutantTested'];
    const reporter = Object.fromEntries(names.map((name) => [name, (event) => void events.push(event)]));
    const { root, first } = await ranOnce(
      {
        ...PAIR,
        'mine.mjs': pluginFile('Reporter', 'mine', reporter),
        'all.mjs': pluginFile('Reporter', 'all', {}, ['coverage']),
      },
      { plugins: ['./mine.mjs', './all.mjs'] },
    );
    const stored = read(root, FILE);
    const again = await run(root, { reporters: ['mine'] });
    expect(again.report.files).toEqual(first.report.files);
    expect([again.details.time, again.details.reused]).toEqual([undefined, 4]);
    expect(events[0].tests[1]).toEqual({ id: '1', name: 'calls', file: 'test/a.test.js', line: 3, durationMs: 0 });
    expect(events[1].mutants.map(({ mutant }) => mutant)).toEqual(events.slice(2));
    expect(events.slice(2).filter(isLive)[0]).toEqual({ ...first.mutants.checked, fileName: 'src/a.js' });

    expect((await run(root, { force: true })).details).toMatchObject({ reused: undefined, trials: { warm: 6 } });
    expect((await run(root, { shard: '1/2' })).details).toMatchObject({ reused: 2, time: {} });
    expect(read(root, FILE)).toBe(stored);

    const measured = await run(root, { reporters: ['all'] });
    expect(measured.details).toMatchObject({ reused: 4, time: {} });
    expect((await run(root, { reporters: ['all'] })).details).toMatchObject({ coverage: measured.details.coverage });
    expect((await run(root)).details.coverage).toBeUndefined();
  });

  it("keeps this machine's paths out of the file", async () => {
    const files = {
      ...PAIR,
      'test/b.test.js': testsOf('src/b.js', {
        others: "on.other() || new Error('In ' + tiny.request.folders.original)",
      }),
    };
    const { root } = await ranOnce(files);
    expect(read(root, FILE)).toContain('In <workspace>');
    const elsewhere = tinyProject({ ...files, [FILE]: read(root, FILE) }, { incremental: true });
    expect((await run(elsewhere)).mutants.other.statusReason).toBe(`In ${elsewhere}`);
    expect((await run(elsewhere, { shard: '2/2' })).mutants.other.statusReason).toBe(`In ${elsewhere}`);
  });

  it('tries again what ended in an error', async () => {
    const failing = testsOf('src/b.js', { others: "on.other() || void (tiny.amend = new Error('Lost'))" });
    const { root, first } = await ranOnce({ ...PAIR, 'test/b.test.js': failing });
    expect(first.verdicts.other).toBe('RuntimeError');
    expect(Object.keys(storedIn(root).verdicts)).toEqual(['src/a.js']);
    expect((await run(root)).details).toMatchObject({ reused: 2, time: {} });
  });
});

describe('an edit keeps', () => {
  const data = { ...PAIR, ...testsOfB("require('../data/' + 'n.txt');"), 'data/n.txt': '1', 'docs/a.txt': '' };
  const spawning = { ...PAIR, ...testsOfB("require('child_process'); 'notes.md';"), 'docs/a.txt': '', 'notes.md': '' };
  const spare = {
    ...PAIR,
    'test/b.test.js': testsOf('src/b.js', { others: "on.other() || require('../data/' + 'spare.js').ok" }),
    'data/spare.js': 'exports.ok = true;',
  };

  it.each([
    ['the report, for prose and what nothing reads', { 'README.md': 'Words.', 'docs/b.txt': '' }, data, 'report'],
    ['every verdict, for new code', { 'docs/b.js': '' }, data, 4],
    ['every verdict, for a file beside one that is read', { 'data/m.txt': '' }, data, 4],
    ["the other module's, for a source", touched('src/a.js'), PAIR, 2],
    ["the other module's, for a test", touched('test/b.test.js'), PAIR, 2],
    ["the other module's, for a snapshot", { 'test/__snapshots__/a.test.js.snap': '' }, PAIR, 2],
    ["the other module's, for data", { 'data/n.txt': '2' }, data, 2],
    ["the other module's, for what only a mutant loads", touched('data/spare.js', spare), spare, 2],
    ["the other module's, for any file if a test starts processes", { 'docs/a.txt': 'a' }, spawning, 2],
    ["the other module's, for prose that such a test names", { 'notes.md': 'a' }, spawning, 2],
    ['nothing, for the lockfile', { 'yarn.lock': '' }, PAIR, 0],
    [
      'nothing, for any file if reach is partial',
      { 'docs/a.txt': '' },
      { ...PAIR, 'tiny.json': { partialReach: true } },
      0,
    ],
  ])('%s', async (_, edit, files, kept) => {
    expect(await keptAfter(edit, files)).toBe(kept);
  });

  it.each([
    [{}, 3],
    [{ disableBail: true }, 2],
  ])('a kill by another test file, unless all killers are wanted: %j', async (config, kept) => {
    const files = { ...PAIR, 'test/c.test.js': testsOf('src/a.js', { too: '[on.checked(), on.called()]' }) };
    expect(await keptAfter(touched('test/c.test.js', files), files, config)).toBe(kept);
  });

  it('no survivor that a new test reaches', async () => {
    const { root } = await ranOnce();
    write(root, { 'test/c.test.js': testsOf('src/a.js', { new: 'on.called()' }) });
    expect((await run(root)).verdicts).toEqual({ ...PAIR_VERDICTS, called: 'Killed' });
  });
});

describe('where test files share a process, an edit to one keeps', () => {
  const both = (line) => ({ ...testsOfB(line), 'test/a.test.js': `${line}\n${PAIR['test/a.test.js']}` });

  it.each([
    ['the verdicts of one that has nothing in common with it', {}, 2],
    ['those too if they only read the same data', { ...both("require('../n.txt');"), 'n.txt': '' }, 2],
    ['none if they import the same module', { ...both("require('../n.js');"), 'n.js': '' }, 0],
    ['none if they load it by a computed name', { ...both("require('../' + 'n.json');"), 'n.json': '' }, 0],
    ['none if one may set a global', testsOfB('if (0) globalThis.a = 1;'), 0],
    ['none if one is seen to', testsOfB("tiny.amend.changedGlobals = ['a'];"), 0],
    ['none if one writes a file', testsOfB("tiny.amend.written = [tiny.root + '/n.txt'];"), 0],
    ['none if one fails alone', testsOfB('if (tiny.request.files.length < 2) throw 1;'), 0],
    [
      'none if one does other work alone',
      {
        'test/b.test.js': testsOf('src/b.js', {
          others: 'on.other() && (tiny.request.files.length > 1 || on.loose())',
        }),
      },
      0,
    ],
  ])('%s', async (_, extra, kept) => {
    const files = { ...SHARED, ...extra };
    expect(await keptAfter(touched('test/a.test.js', files), files)).toBe(kept);
  });
});

describe('the file', () => {
  it('drops the verdicts of what is gone, keeps those of what is left out, and is in order', async () => {
    const { root } = await ranOnce();
    const counts = () =>
      Object.entries(storedIn(root).verdicts).map(([name, ids]) => `${name} ${Object.keys(ids).length}`);
    const ids = Object.keys(storedIn(root).verdicts['src/b.js']);
    expect(ids).toEqual(ids.toSorted());
    await run(root, { mutate: ['src/a.js:1-1'] });
    expect(counts()).toEqual(['src/a.js 2', 'src/b.js 2']);
    write(root, { 'src/a.js': `${sourceOf('checked')}exports.called = Number;` });
    await run(root, { mutate: ['src/a.js'] });
    expect(counts()).toEqual(['src/a.js 1', 'src/b.js 2']);
    for (const name of ['src/b.js', 'test/b.test.js']) fs.rmSync(path.join(root, name));
    await run(root);
    expect(counts()).toEqual(['src/a.js 1']);
  });
});
