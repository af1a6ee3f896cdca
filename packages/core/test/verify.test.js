import fs from 'node:fs';
import path from 'node:path';
import { testsOf as reportedTests } from '@faultline/plugin-kit/report';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { faultline, folderWith, read, write } from './command-support.js';
import { mutantsOf, PAIR, PAIR_VERDICTS, pluginFile, run, sourceOf, testsOf, tinyProject } from './tiny-project.js';

vi.mock('../src/workers/worker-process.js', () => import('./local-process.js'));

const [A, B, C] = ['test/a.test.js', 'test/b.test.js', 'test/c.test.js'];
const REPORT = 'reports/mutation/mutation.json';
const withTest = (file, name, body) => ({ [file]: `${PAIR[file]}\nit('${name}', () => ${body});` });
const each = (mutants, of) => Object.fromEntries(Object.entries(mutants).map(([name, one]) => [name, of(one)]));

async function ranOnce(files = PAIR, config = {}) {
  const root = tinyProject(files, { reporters: ['json'], ...config });
  const { report: first } = await run(root);
  const verify = async (...args) => {
    const printed = await faultline(
      'verify',
      ...args.map((word) => mutantsOf(first)[word]?.id ?? word),
      '--root',
      root,
    );
    const report = JSON.parse(read(root, REPORT));
    const now = mutantsOf(report);
    const stale = Object.keys(now).filter((name) => now[name].stale);
    return { ...printed, report, now, stale, verdicts: each(now, ({ status }) => status) };
  };
  return { root, first, verify };
}

describe('verify', () => {
  it('says which test now kills a mutant, updates the report and its page, and marks what may be stale', async () => {
    const { root, first, verify } = await ranOnce(PAIR, { reporters: ['json', 'html'] });
    const mutants = mutantsOf(first);
    write(root, withTest(A, 'looks closer', 'on.called()'));
    const { code, stdout, verdicts, stale, now, report } = await verify(mutants.called.id.slice(0, 6));
    expect([code, verdicts, stale]).toEqual([0, { ...PAIR_VERDICTS, called: 'Killed' }, ['checked', 'unused']]);
    expect(stdout).toContain(`true → false ${mutants.called.id}\n  Killed by "looks closer" (${A})`);
    expect(stdout).toContain('Verified 1 mutant: 1 now killed.\nMutation score: 60.00%, from 40.00%.');
    const killers = ['checked', 'called', 'other'].map((name) => reportedTests(report).get(now[name].killedBy[0]).name);
    expect([killers, now.called.cause]).toEqual([['checks', 'looks closer', 'others'], undefined]);
    expect(read(root, 'reports/mutation/mutation.html')).toContain('looks closer');
  });

  it('judges all undetected mutants when given no id, and fails while one is left', async () => {
    const { root, verify } = await ranOnce();
    write(root, { [C]: testsOf('src/a.js', { uses: 'on.unused() && on.called()' }) });
    const { code, stdout, verdicts } = await verify();
    expect([code, verdicts]).toEqual([1, { ...PAIR_VERDICTS, called: 'Killed', unused: 'Killed' }]);
    expect(stdout).toContain('3 mutants: 2 now killed, 1 still undetected.');
    write(root, withTest(B, 'tightly', 'on.loose()'));
    expect((await verify()).code).toBe(0);
    expect(await verify()).toMatchObject({ code: 0, stdout: expect.stringContaining('no undetected mutant') });
  });

  it('gives the same verdicts, and marks none, where nothing has changed', async () => {
    const { verify } = await ranOnce();
    expect(await verify('unused')).toMatchObject({ code: 1, verdicts: PAIR_VERDICTS, stale: [] });
  });

  it('remembers a changed test file for the mutants that it verifies later', async () => {
    const { root, verify } = await ranOnce();
    write(root, withTest(B, 'strays', "on.loose() && require('../src/a.js').called()"));
    expect((await verify('loose')).code).toBe(0);
    expect((await verify('called')).verdicts.called).toBe('Killed');
  });

  it.each([
    ['a helper', { 'help.js': "exports.check = () => require('./src/a.js').called();" }],
    ['data that no file names', { 'data/on.txt': 'called' }],
  ])('finds a test that reaches the mutant since %s has changed', async (_, edit) => {
    const test = `const [a, help] = [require('../src/a.js'), require('../help.js')];
      const name = require('fs').readFileSync(tiny.root + '/data/' + 'on' + '.txt', 'utf8');
      it('asks', () => help.check() && a[name]());`;
    const files = { ...PAIR, [C]: test, 'help.js': 'exports.check = () => true;', 'data/on.txt': 'checked' };
    const { root, verify } = await ranOnce(files);
    write(root, edit);
    expect((await verify('called')).verdicts.called).toBe('Killed');
  });

  it.each([
    ['apart', {}, ['a'], ['a']],
    ['in one process', { 'tiny.json': { sharedProcess: true } }, ['a', 'c'], ['a']],
  ])('runs only the test files that can matter, where they run %s', async (_, more, forSurvivor, forKill) => {
    const log = path.join(folderWith(), 'log');
    const logged = (name, text) => `require('fs').appendFileSync(${JSON.stringify(log)}, '${name}');\n${text}`;
    const files = { [A]: logged('a', PAIR[A]), [B]: logged('b', PAIR[B]) };
    const { root, verify } = await ranOnce({
      ...PAIR,
      ...more,
      ...files,
      [C]: logged('c', testsOf('src/a.js', { too: 'on.checked()' })),
    });
    const slow = JSON.parse(read(root, REPORT));
    slow.faultline.time.stages.baseline = 60_000;
    write(root, { [REPORT]: slow });
    const ranFor = async (edit) => {
      fs.rmSync(log);
      write(root, edit);
      await verify('called');
      return [...new Set(fs.readFileSync(log, 'utf8'))].sort();
    };
    expect(await ranFor({ [B]: `${files[B]}\n// Edited.` })).toEqual(forSurvivor);
    expect(await ranFor({ [A]: `${files[A]}\nit('kills', () => on.called());` })).toEqual(forKill);
  });

  it('knows which test files load a static survivor, where their imports do not tell', async () => {
    const log = path.join(folderWith(), 'log');
    const test = (name) => `require('fs').appendFileSync(${JSON.stringify(log)}, '${name}');
      const name = '../src/' + '${name}.js';\nrequire(name);\nit('loads', () => true);`;
    const { verify } = await ranOnce({
      'src/a.js': 'exports.early = true;',
      'src/b.js': PAIR['src/b.js'],
      [A]: test('a'),
      [B]: test('b'),
    });
    fs.rmSync(log);
    expect((await verify('early')).now.early).toMatchObject({ status: 'Survived', static: true });
    expect(fs.readFileSync(log, 'utf8')).toMatch(/^a+$/);
  });

  it('follows mutants that moved or got another id, drops those that are gone, and lists new ones', async () => {
    const source = 'exports.called = function () { return true; };\nexports.unused = () => [1];\n';
    const files = { 'src/a.js': source, [A]: testsOf('src/a.js', { calls: 'void on.called()' }) };
    const { root } = await ranOnce(files);
    const edited = 'exports.fresh = () => "new";\n\nexports.renamed = function () { return true; };\n';
    write(root, { 'src/a.js': edited, [A]: testsOf('src/a.js', { checks: 'on.renamed() === true' }) });
    const { code, stdout } = await faultline('verify', '--root', root);
    const { source: now, mutants } = JSON.parse(read(root, REPORT)).files['src/a.js'];
    const live = mutants.filter(({ status }) => status !== 'Ignored');
    expect(live.map(({ location, status }) => `${location.start.line} ${status}`)).toEqual([
      '1 Pending',
      '3 Killed',
      '3 Killed',
    ]);
    expect([code, now]).toEqual([0, edited]);
    expect(stdout).toMatch(/, which was \w+\n[^]*\[Gone\][^]*1 new mutant with no verdict[^]*2 now killed, 1 gone/);
  });

  it('judges a mutant that the report lacks, and one that a mutant source made', async () => {
    const location = { start: { line: 2, column: 24 }, end: { line: 2, column: 28 } };
    const propose = vi.fn(() => [{ fileName: 'src/a.js', location, mutatorName: 'Model', replacement: '0 > 1' }]);
    const files = { ...PAIR, 'source.mjs': pluginFile('MutantSource', 'mine', { propose }) };
    const { root, verify } = await ranOnce(files, {
      plugins: ['./source.mjs'],
      mutantSources: ['mine'],
      mutate: ['src/a.js'],
    });
    write(root, { 'src/a.js': `// Moved.\n${PAIR['src/a.js']}`, ...withTest(A, 'kills', 'on.called()') });
    expect((await verify()).now.called).toMatchObject({
      status: 'Killed',
      replacement: '0 > 1',
      location: { start: { line: 3 } },
    });
    expect(propose).toHaveBeenCalledOnce();

    const flags = ['--mutate', 'src/b.js', '--mutantSources', 'builtin'];
    const listed = JSON.parse((await faultline('list', '--json', '--root', root, ...flags)).stdout).mutants;
    const { id } = listed.findLast(({ replacement }) => replacement === 'false');
    expect(await verify(id, ...flags)).toMatchObject({ code: 1, verdicts: { called: 'Killed', loose: 'Survived' } });
  });

  it.each([
    [3, /breaks/, withTest(A, 'breaks', 'false'), 'called'],
    [2, /Cannot follow the mutants of src\/a\.js/, { 'src/a.js': 'exports.called = (' }, 'called'],
    [2, /no mutant with the id "nonesuch"/, {}, 'nonesuch'],
  ])('ends with code %d and leaves the report alone: %s', async (code, message, edit, id) => {
    const { root, verify } = await ranOnce();
    const before = read(root, REPORT);
    write(root, edit);
    expect(await verify(id)).toMatchObject({ code, message: expect.stringMatching(message) });
    expect(read(root, REPORT)).toBe(before);
  });

  it('leaves no verdict unmarked that a fresh run would contradict', async () => {
    const names = { a: ['checked', 'called', 'unused'], b: ['other', 'loose'] };
    const call = fc.constantFrom(
      ...Object.entries(names).flatMap(([file, list]) => list.map((name) => `require('../src/${file}.js').${name}()`)),
    );
    const body = fc.tuple(fc.constantFrom('', 'void '), call).map((parts) => parts.join(''));
    const step = fc.tuple(
      fc.constantFrom(A, B, C),
      fc.array(body, { minLength: 1, maxLength: 2 }),
      fc.constantFrom(...Object.values(names).flat()),
    );
    const { root, verify } = await ranOnce();
    for (const [file, bodies, name] of fc.sample(step, { seed: 11, numRuns: 12 })) {
      write(root, { [file]: bodies.map((text, index) => `it('test ${index}', () => ${text});`).join('\n') });
      const { verdicts, stale } = await verify(name);
      const fresh = (await run(root, { reporters: [] })).verdicts;
      expect(stale).not.toContain(name);
      for (const one of Object.keys(fresh)) if (!stale.includes(one)) expect(verdicts[one], one).toBe(fresh[one]);
    }
  });
});

it('keeps the full report beside that of a part, until the next whole run', async () => {
  const FULL = 'reports/mutation/mutation.full.json';
  const { root } = await ranOnce();
  const whole = read(root, REPORT);
  for (const part of ['src/a.js:1-1', 'src/b.js']) {
    expect((await run(root, { mutate: [part] })).log).toMatch(/is kept as .*mutation\.full\.json/);
    expect(read(root, FULL)).toBe(whole);
  }
  write(root, { 'src/b.js': sourceOf('other', 'loose', 'more') });
  expect((await run(root)).log).not.toContain('is kept');
  expect(fs.existsSync(path.join(root, FULL))).toBe(false);
});
