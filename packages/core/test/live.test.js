import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { LiveEngine } from '../src/live/live-engine.js';
import { committed, faultline, read, write } from './command-support.js';
import { mutantsOf, PAIR, PAIR_VERDICTS, pluginFile, run, sourceOf, testsOf, tinyProject } from './tiny-project.js';

vi.mock('../src/workers/worker-process.js', () => import('./local-process.js'));

const verdictsOf = (report) =>
  Object.fromEntries(Object.entries(mutantsOf(report)).map(([name, { status }]) => [name, status]));

/** `judge` gives the verdicts by name, the names of the mutants that got trials, in order, and the units that ran. */
async function live(root) {
  const engine = await LiveEngine.open({ root }, { writeLog() {} });
  onTestFinished(() => engine.close());
  async function judge(choice, listener, signal) {
    const ids = [];
    let studied = 0;
    const report = await engine.judge(
      choice,
      {
        onResult: ({ id }, { isKnown }) => isKnown || ids.push(id),
        onProgress: ({ stage }) => (studied += stage === 'baseline'),
        ...listener,
      },
      signal,
    );
    const names = new Map(Object.entries(mutantsOf(report)).map(([name, { id }]) => [id, name]));
    return { report, verdicts: verdictsOf(report), tried: ids.map((id) => names.get(id)), studied };
  }
  return { engine, judge };
}

describe('the live engine', () => {
  it('runs again only the tests and the mutants that a change can affect', async () => {
    const root = tinyProject();
    const { judge } = await live(root);
    expect(await judge()).toMatchObject({ verdicts: PAIR_VERDICTS, studied: 2 });
    expect(await judge()).toMatchObject({ verdicts: PAIR_VERDICTS, studied: 0, tried: [] });

    write(root, { 'test/b.test.js': testsOf('src/b.js', { others: 'on.other()', loosely: 'on.loose()' }) });
    expect(await judge()).toMatchObject({
      verdicts: { ...PAIR_VERDICTS, loose: 'Killed' },
      studied: 1,
      tried: ['loose', 'other'],
    });

    write(root, { 'src/a.js': PAIR['src/a.js'].replace('called = () =>', 'called = (_) =>'), 'NOTES.md': 'Hello' });
    expect(await judge()).toMatchObject({ studied: 1, tried: ['called', 'checked'] });

    fs.symlinkSync('editor@host.1', path.join(root, 'src/.#a.js'));
    expect(await judge()).toMatchObject({ studied: 0, tried: [] });

    write(root, { 'test/c.test.js': testsOf('src/a.js', { uses: 'on.unused()' }) });
    expect(await judge()).toMatchObject({ verdicts: { unused: 'Killed' }, tried: ['unused'] });
  });

  it("tries a changed function in its last killer's test file before the others have run", async () => {
    const root = tinyProject({ ...PAIR, 'test/c.test.js': testsOf('src/a.js', { also: 'void on.checked()' }) });
    const { judge } = await live(root);
    await judge();
    write(root, { 'src/a.js': PAIR['src/a.js'].replace('true;', 'true; // Changed') });
    const events = [];
    const onEarlyKill = ({ killedBy }, { tests }) => events.push(`killed by ${tests.get(killedBy[0]).name}`);
    const onProgress = ({ stage }) => events.push(stage);
    expect((await judge({}, { onEarlyKill, onProgress })).verdicts).toEqual(PAIR_VERDICTS);
    expect(events.slice(0, 2)).toEqual(['killed by checks', 'baseline']);
  });

  it('tries a survivor again only in the test files that have changed', async () => {
    const withTest = (name, body) => ({ [`test/${name}.test.js`]: testsOf('src/a.js', { [name]: body }) });
    const root = tinyProject({
      'src/a.js': sourceOf('one'),
      ...withTest('a', 'void on.one()'),
      ...withTest('b', 'void on.one()'),
    });
    const { judge } = await live(root);
    const trialsAfter = async (files) => {
      write(root, files);
      const { verdicts, report } = await judge();
      return [verdicts.one, report.faultline.trials.warm];
    };
    expect(await trialsAfter({})).toEqual(['Survived', 2]);
    expect(await trialsAfter(withTest('a', 'void !on.one()'))).toEqual(['Survived', 1]);
    expect(await trialsAfter(withTest('b', 'void !on.one()'))).toEqual(['Survived', 1]);
    expect((await trialsAfter(withTest('a', 'on.one()')))[0]).toBe('Killed');
  });

  it('judges a choice of files, ranges, ids or changed lines, and leaves the rest Pending', async () => {
    const root = committed(tinyProject());
    const { engine, judge } = await live(root);
    const range = { start: { line: 2, column: 1 }, end: { line: 3, column: 1 } };
    const { verdicts, report } = await judge({ places: [{ path: path.join(root, 'src/a.js'), range }] });
    expect(verdicts).toEqual({ called: 'Survived' });
    expect(verdictsOf(engine.report())).toMatchObject({ called: 'Survived', checked: 'Pending', unused: 'NoCoverage' });
    expect((await judge({ ids: [mutantsOf(report).called.id], force: true })).tried).toEqual(['called']);
    expect((await judge({ places: [{ path: 'src' }] })).verdicts).toEqual(PAIR_VERDICTS);

    write(root, { 'src/b.js': sourceOf('other', 'loose', 'added') });
    expect((await judge({ since: 'main' })).verdicts).toEqual({ added: 'NoCoverage' });
    await expect(judge({ ids: ['nothing'] })).rejects.toThrow('No mutant has the id nothing.');
    await expect(judge({ places: [{ path: '../src' }] })).rejects.toThrow('../src is not in the project');
  });

  it('discovers mutants while it judges, without asking another source of mutants', async () => {
    let asked = 0;
    const root = tinyProject(
      { ...PAIR, 'model.mjs': pluginFile('MutantSource', 'model', { propose: async () => (asked++, []) }) },
      { plugins: ['./model.mjs'], mutantSources: ['builtin', 'model'] },
    );
    const { engine, judge } = await live(root);
    const [file, gone] = (await engine.discover([{ path: 'src/b.js' }, { path: 'src/gone.js' }])).values();
    expect(gone).toEqual({ name: 'src/gone.js', content: '', mutants: [] });
    expect(asked).toBe(0);

    let meanwhile;
    const { report } = await judge({}, { onProgress: () => (meanwhile ??= engine.discover()) });
    expect(file.mutants.map(({ id }) => id)).toEqual(report.files['src/b.js'].mutants.map(({ id }) => id));
    expect((await meanwhile).map(({ name }) => name)).toEqual(['src/a.js', 'src/b.js']);
    expect(asked).toBe(1);
  });

  it('waits out a syntax error, a failing test and a broken config', async () => {
    const root = tinyProject();
    const { judge } = await live(root);
    await judge();
    const breaks = [
      ['src/a.js', 'exports.checked = (', /^src\/a\.js: .*parse/],
      ['test/b.test.js', testsOf('src/b.js', { fails: 'false' }), /test\/b\.test\.js › fails/],
      ['faultline.config.json', '{', /faultline\.config\.json/],
    ];
    for (const [name, text, message] of breaks) {
      const before = read(root, name);
      write(root, { [name]: text });
      await expect(judge()).rejects.toThrow(message);
      write(root, { [name]: before });
      expect(await judge()).toMatchObject({ verdicts: PAIR_VERDICTS, tried: [] });
    }
  });

  it('keeps the verdicts that came before it was stopped', async () => {
    const { judge } = await live(tinyProject());
    const stop = new AbortController();
    const onResult = (_, { isKnown }) => isKnown || stop.abort(new Error('Overtaken'));
    await expect(judge({}, { onResult }, stop.signal)).rejects.toThrow('Overtaken');
    const { verdicts, tried, studied } = await judge();
    expect([verdicts, tried.length, studied]).toEqual([PAIR_VERDICTS, 3, 0]);
  });

  it('keeps what a first baseline has learnt before a save overtook it', async () => {
    const root = tinyProject();
    const { judge } = await live(root);
    const stop = new AbortController();
    await expect(judge({}, { onProgress: () => stop.abort() }, stop.signal)).rejects.toThrow('aborted');
    write(root, { 'src/b.js': `${PAIR['src/b.js']}\n` });
    expect(await judge()).toMatchObject({ verdicts: PAIR_VERDICTS, studied: 1 });
  });

  it('starts from the incremental file, and follows the file of accepted mutants', async () => {
    const root = tinyProject(PAIR, { incremental: true, reporters: ['json'] });
    const { mutants } = await run(root);
    const { engine, judge } = await live(root);
    expect(await judge()).toMatchObject({ verdicts: PAIR_VERDICTS, tried: [] });

    const change = engine.nextChange(new AbortController().signal);
    await faultline('accept', mutants.loose.id, '--reason', 'It is the same.', '--root', root);
    expect(await change).toEqual(['faultline.accepted.json']);
    expect(await judge()).toMatchObject({ verdicts: { loose: 'Ignored' }, tried: [], studied: 0 });
  });

  it('makes new workers if a runner goes on with old code after a change', async () => {
    const root = tinyProject({ ...PAIR, 'tiny.json': { keepsTexts: true } });
    const { judge } = await live(root);
    await judge();
    write(root, { 'src/a.js': sourceOf('unused', 'called', 'checked') });
    expect((await judge()).verdicts).toEqual(PAIR_VERDICTS);
  });

  it('tells of the next change that may bear on a verdict', async () => {
    const root = tinyProject();
    const { engine, judge } = await live(root);
    await judge({ places: [] });
    const change = engine.nextChange(new AbortController().signal);
    write(root, { 'debug.log': 'Hello' });
    fs.rmSync(path.join(root, 'src/b.js'));
    expect(await change).toEqual(['src/b.js']);
  });
});
