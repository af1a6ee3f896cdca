import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { findSources } from '../src/project/sources/find-sources.js';
import { folderWith, optionsIn, recordingLog } from './command-support.js';

async function find(files, given) {
  const root = typeof files === 'string' ? files : folderWith(files);
  const log = recordingLog();
  const found = await findSources(optionsIn(root, given), log);
  return { ...found, names: found.sources.map(({ name }) => name), warnings: log.lines };
}
const empty = (names) => Object.fromEntries(names.split(/\s+/).map((name) => [name, '']));

describe('with no "mutate"', () => {
  it('takes src and lib, without tests, declarations, configs, stories and compiled files', async () => {
    const sources = 'lib/own.cjs src/App.vue src/a.ts src/app.config.ts src/build/b.jsx src/contest.js src/page.html';
    const others = `index.js src/a.js src/a.d.ts src/a.test.ts src/a_spec.js src/fooSpec.js src/tests.js src/test/h.js
      src/__mocks__/m.js src/a.stories.tsx src/a.min.js src/setupTests.js src/jest.setup.js src/vite.config.ts
      src/node_modules/x.js src/mapped.js src/mapped.js.map src/notes.md src/made.js`;
    const { names } = await find({ ...empty(`${sources} ${others}`), '.gitignore': 'made.js' });
    expect(names).toEqual(sources.split(' '));
  });

  it.each([
    ['a lib that is built from src', empty('src/a.ts src/b.ts lib/esm/a.mjs lib/b.js lib/c.js'), 'src/a.ts src/b.ts'],
    [
      'an outDir',
      { ...empty('src/a.ts lib/z.js'), 'tsconfig.json': { compilerOptions: { outDir: './lib' } } },
      'src/a.ts',
    ],
    [
      'what the entry points do not import',
      {
        'package.json': { exports: { '.': { import: './main.js' } }, bin: 'cli' },
        'main.js': "import './util/a.js'; require('./more'); import('./gone'); export * from '../outside';",
        ...empty('cli.js util/a.ts more/index.js stray.js'),
      },
      'cli.js main.js more/index.js util/a.ts',
    ],
    [
      'tooling beside loose sources',
      empty('app/a.js dist/a.js docs/a.js scripts/a.js gulpfile.js x.config.mjs'),
      'app/a.js',
    ],
    [
      "a workspace's own scripts, and folders that are no members",
      {
        'package.json': { workspaces: ['./packages/*/'] },
        ...empty(
          'tool.js packages/a/package.json packages/a/src/a.js packages/b/package.json packages/b/index.js packages/c/c.js',
        ),
      },
      'packages/a/src/a.js packages/b/index.js',
    ],
  ])('leaves out %s', async (_, files, expected) => {
    expect((await find(files)).names).toEqual(expected.split(' '));
  });

  it('takes the other folders and files that tests or sources import, and the routes of an application', async () => {
    const { names } = await find({
      ...empty('app/page.tsx components/a.tsx components/b.tsx es/a.js mocks/m.js unused/u.js bundle.js config.js'),
      'package.json': { dependencies: { next: '*' } },
      'lib/a.js': "require('../config');",
      'server.js': "require('./lib/a');",
      'test/a.js':
        "import '@/components/a'; import '../server'; import '../es/a'; import '../bundle'; import '../mocks/m';",
    });
    expect(names).toEqual('app/page.tsx components/a.tsx components/b.tsx config.js lib/a.js server.js'.split(' '));
  });

  it('takes the packages of a workspace that have tests, and those that they depend on', async () => {
    const root = folderWith({
      ...empty('p/a/src/a.js p/b/src/b.js p/site/src/c.js'),
      'package.json': { workspaces: ['p/*'] },
      'p/a/package.json': { name: 'a', dependencies: { b: '*' } },
      'p/b/package.json': { name: 'b' },
      'p/site/package.json': { name: 'site', dependencies: { a: '*' } },
    });
    expect(await find(root, { testPlan: { suites: [{ folder: 'p/a' }] } })).toMatchObject({
      names: ['p/a/src/a.js', 'p/b/src/b.js'],
      warnings: [expect.stringMatching(/^Not mutating p\/site:/)],
    });
  });

  it('says so when there is nothing', async () => {
    expect((await find({})).warnings).toEqual([expect.stringMatching(/^Found no source files in .*--mutate/)]);
    expect(await find(empty('src/a.js'), { mutate: [] })).toMatchObject({ names: [], warnings: [] });
  });
});

describe('"mutate"', () => {
  const files = empty('src/a.js src/a.test.js src/deep/b.js src/c.d.ts app/[id]/page.ts');

  it.each([
    [['src/**'], 'src/a.js src/a.test.js src/deep/b.js'],
    [['src/'], 'src/a.js src/deep/b.js'],
    [['src\\deep\\*.js', ' '], 'src/deep/b.js'],
    [['./src/a.js', 'src/a.*'], 'src/a.js src/a.test.js'],
    [['src/**', '!src/deep', '!**/*.test.js'], 'src/a.js'],
    [['src/**', '!src/**', 'src/a.js'], 'src/a.js'],
    [['!src/a.js'], 'src/deep/b.js'],
    [['src/!(*.test).js'], 'src/a.js'],
    [['app/[id]/*.ts'], 'app/[id]/page.ts'],
    [['src/a.js', 'app', '!app/[id]'], 'src/a.js'],
  ])('%j takes %s', async (mutate, expected) => {
    expect(await find(files, { mutate })).toMatchObject({ names: expected.split(' '), warnings: [] });
  });

  it.each([
    [['src/a.js:2-4'], ['2:1-4:end']],
    [['src/a.js:7'], ['7:1-7:end']],
    [['src/a.js:2:4-3:9'], ['2:5-3:10']],
    [
      ['src/a.js:5-6', 'src/a.js:2-4', 'src/a.js:3-3', 'src/a.js:8-9'],
      ['2:1-6:end', '8:1-9:end'],
    ],
    [
      ['src/a.js:2-9', '!src/a.js:4-5'],
      ['2:1-4:1', '5:end-9:end'],
    ],
    [['src/a.js:2-3', 'src/a.js'], undefined],
  ])('%j gives the ranges %j', async (mutate, expected) => {
    const text = ({ line, column }) => `${line}:${column > 1e9 ? 'end' : column}`;
    const [{ ranges }] = (await find(files, { mutate })).sources;
    expect(ranges?.map(({ start, end }) => `${text(start)}-${text(end)}`)).toEqual(expected);
  });

  it.each(['src/a.js:4-2', 'src/a.js:0-2'])('refuses %s', async (pattern) => {
    await expect(find(files, { mutate: [pattern] })).rejects.toThrow(`pattern ${pattern} is empty`);
  });

  it.each([
    [{ mutate: ['src/!(index).ts'] }, 'src/a.spec.ts src/indexer.ts'],
    [{ mutate: ['{src,lib}/**/!(*.+(s|S)pec).+(ts|js)', '!**/{index,b}.*'] }, 'lib/deep/c.js src/indexer.ts'],
    [{ mutate: ['**/*'], ignorePatterns: ['**', '!{src,none}/**'] }, 'src/a.spec.ts src/index.ts src/indexer.ts'],
    [{ mutate: ['**/*'], ignorePatterns: ['/src/!(index).ts', '{b,c}.js'] }, 'src/index.ts'],
  ])('follows minimatch for %j', async (given, expected) => {
    const { names } = await find(empty('src/index.ts src/indexer.ts src/a.spec.ts lib/b.js lib/deep/c.js'), given);
    expect(names).toEqual(expected.split(' '));
  });

  it('warns of a pattern that gives nothing', async () => {
    const { warnings } = await find(files, { mutate: ['lib/*.js', 'src/deep/*'], ignorePatterns: ['deep'] });
    expect(warnings).toEqual([
      expect.stringContaining('lib/*.js matches no source file in'),
      'The "mutate" pattern src/deep/* matches only files that "ignorePatterns" leaves out.',
    ]);
  });

  it('takes a file once, whether by a link or by its absolute path', async () => {
    const root = folderWith(files);
    fs.symlinkSync(path.join(root, 'src/deep'), path.join(root, 'alias'), 'junction');
    const { names } = await find(root, { mutate: ['alias/b.js', path.join(root, 'src/deep/b.js')] });
    expect(names).toEqual(['src/deep/b.js']);
  });
});

it('reads files as people save them, and skips one that is too large', async () => {
  const { sources, skipped, warnings } = await find({
    'src/big.js': ' '.repeat(2 * 2 ** 20 + 1),
    'src/latin.js': Buffer.from('a;\n"é";', 'latin1'),
    'src/marked.js': '\uFEFF"\uFFFD";',
    'src/wide.js': Buffer.from('\uFEFF"é";', 'utf16le'),
  });
  expect(sources.map(({ content }) => content)).toEqual(['a;\n"\uFFFD";', '"\uFFFD";', '"é";']);
  expect(skipped).toEqual([{ file: 'src/big.js', reason: 'It is larger than 2 MB, the limit for a source file.' }]);
  expect(warnings).toEqual([
    expect.stringMatching(/^Skipped src\/big/),
    expect.stringMatching(/^src\/latin.js:2 is not UTF-8/),
  ]);
});

it.skipIf(process.platform === 'win32').each([[undefined], [['src/**/*.js', '!src/**/no.js']]])(
  'finds names with a line break in them, by %j',
  async (mutate) => {
    const files = { 'src/a\nb.js': '', 'src/c\rd/e.js': '', ...(mutate && { 'src/f\ng/no.js': '' }) };
    expect((await find(files, { mutate })).names).toEqual(['src/a\nb.js', 'src/c\rd/e.js']);
  },
);
