import { describe, expect, it, vi } from 'vitest';
import { committed, write } from './command-support.js';
import { PAIR, pluginFile, run, sourceOf, testsOf, tinyProject } from './tiny-project.js';

vi.mock('../src/workers/worker-process.js', () => import('./local-process.js'));

const [A, B, C] = ['test/a.test.js', 'test/b.test.js', 'test/c.test.js'];
const SHARED = { ...PAIR, 'tiny.json': { sharedProcess: true } };
const secondLine = { 'src/a.js': PAIR['src/a.js'].replace('called =', 'called  =') };
const touchedB = (files) => ({ [B]: `${files[B]}\n// Edited.` });
const bAfter = (line) => ({ [B]: `${line}\n${PAIR[B]}` });

function runAfter(edit, files = PAIR, config = {}) {
  const root = committed(tinyProject(files, config));
  write(root, edit);
  return run(root, { since: 'main' });
}

describe('--since takes', () => {
  const early = {
    ...PAIR,
    'src/a.js': `${PAIR['src/a.js']}exports.first = true;`,
    'src/b.js': `${PAIR['src/b.js']}exports.early = true;`,
    [B]: `${PAIR[B]}\nit('is set', () => on.early);`,
  };
  const indexed = {
    ...early,
    'src/c.js': 'exports.rate = true;\nexports.spare = true;',
    'src/d.js': "const c = require('./c.js');\nexports.priced = () => Boolean(c.rate, true);",
    'src/e.js': 'exports.shown = true;\nexports.hidden = true;',
    'src/index.js': `Object.assign(exports, { ${[...'abcde'].map((name) => `...require('./${name}.js')`)} }); // exports.index`,
  };
  const viaIndex = testsOf('src/index.js', { prices: 'on.priced()', shows: 'on.shown' });
  const earlyShared = { ...early, ...SHARED, ...early, [A]: `${PAIR[A]}\nif (0) globalThis.a = 1;` };
  const returns = { ...PAIR, 'src/a.js': PAIR['src/a.js'].replace('\n', '\r') };
  const helped = { ...PAIR, ...bAfter('const { n } = require("../n.js");'), 'n.js': 'exports.n = 1;' };
  const global = { ...SHARED, ...bAfter('if (0) globalThis.b = 1;') };
  const needy = { ...SHARED, [A]: `${PAIR[A]}\nif (tiny.request.files.length < 2) throw 1;` };

  it.each([
    ['a changed line, and the test files that load it', secondLine, PAIR, ['called'], [A]],
    ['lines as git counts them', { 'src/a.js': returns['src/a.js'].replace('unused', 'gone') }, returns, ['gone'], [A]],
    [
      'both lines that git takes for one',
      { 'src/a.js': returns['src/a.js'].replace(' =', '  =') },
      returns,
      ['checked', 'called'],
      [A],
    ],
    ['what a changed test reaches, also as it loads', touchedB(early), early, ['other', 'loose', 'early'], [B]],
    [
      'of all that an index file loads, what a new test uses',
      { [C]: viaIndex },
      indexed,
      ['rate', 'priced', 'shown', 'index'],
      [A, B, C],
    ],
    ['no more than that in a shared process', touchedB(earlyShared), earlyShared, ['other', 'loose', 'early'], [A, B]],
    ['nothing for a helper', { 'n.js': 'exports.n = 2;' }, helped, [], []],
    ['a part of a suite', secondLine, SHARED, ['called'], [A]],
    ['a test file that may affect the others', secondLine, global, ['called'], [A, B]],
    ['the whole suite if the part fails', secondLine, needy, ['called'], [A, B]],
    [
      'a test file that imports by a computed name',
      secondLine,
      { ...PAIR, ...bAfter('() => require(tiny.name);') },
      ['called'],
      [A, B],
    ],
    ['a test file that imports no source', secondLine, { ...PAIR, [B]: "it('is', () => true);" }, ['called'], [A, B]],
  ])('%s', async (_, edit, files, mutants, testFiles) => {
    const { verdicts, report } = await runAfter(edit, files);
    expect([Object.keys(verdicts), Object.keys(report.testFiles)]).toEqual([mutants, testFiles]);
  });
});

describe('--since', () => {
  it('says how much is affected', async () => {
    const { log, details } = await runAfter(secondLine);
    expect(log).toMatch(/^[^\n]*2 tests passed\.\n.*The changes since main affect 2 mutants\.\n$/);
    expect(details.since).toBe('main');
  });

  it('takes nothing for a changed test with --changedLinesOnly, which needs it', async () => {
    const { verdicts } = await runAfter({ ...secondLine, ...touchedB(PAIR) }, PAIR, { changedLinesOnly: true });
    expect(Object.keys(verdicts)).toEqual(['called']);
    await expect(run(tinyProject(), { changedLinesOnly: true })).rejects.toThrow(/changedLinesOnly.* needs .*since/);
  });

  it('runs no test for prose or settings, and stops for a test that fails', async () => {
    const broken = { ...PAIR, [A]: 'throw 1', 'src/c.js': sourceOf('c') };
    const { log, score } = await runAfter({ 'README.md': '', 'jest.config.js': '', 'coverage/a.js': '' }, broken);
    expect([log, score]).toEqual([expect.stringContaining('No mutant is affected by the changes since main.'), null]);
    await expect(runAfter(secondLine, broken)).rejects.toThrow('The tests fail with no mutant');
  });

  it('measures coverage only where all tests that matter have run', async () => {
    const files = {
      ...PAIR,
      [A]: `require('../src/b.js');\n${PAIR[A]}`,
      [B]: testsOf('src/b.js', { others: 'on.other()' }),
      'mine.mjs': pluginFile('Reporter', 'mine', {}, ['coverage']),
    };
    const { details } = await runAfter({ ...secondLine, 'n.js': "require('./src/b.js');" }, files, {
      plugins: ['./mine.mjs'],
      reporters: ['mine'],
    });
    expect(Object.keys(details.coverage)).toEqual(['src/a.js']);
  });
});
