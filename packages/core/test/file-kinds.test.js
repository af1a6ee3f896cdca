// What a file's name and text say of it.
import { describe, expect, it } from 'vitest';
import { optionsText, setUpFiles, toolsOf } from '../src/project/inputs/foundation.js';
import { ImportGraph } from '../src/project/inputs/imports.js';
import { isCode, isInert, isRunnerSettings, isSettings, isStray } from '../src/project/inputs/kinds.js';
import { affectsOtherFiles, declaresTests } from '../src/project/inputs/sharing.js';
import { Snapshot } from '../src/project/inputs/snapshot.js';
import { readPatch } from '../src/project/git/patch.js';
import { detectSources, isScript, sourcesIn } from '../src/project/sources/detect.js';
import { folderWith, optionsIn, write } from './command-support.js';

const words = (text) => text.trim().split(/\s+/);
const emptyFiles = (names) => Object.fromEntries(names.map((name) => [name, '']));

it.each([
  [isCode, 'a.js a.cts a.mjs a.tsx a.vue a.coffee', 'a.json a.js.map ajs'],
  [
    isScript,
    'a.js a.ts a.jsx a.tsx a.mjs a.cjs a.mts a.cts a.vue a.svelte a.HTML a.htm a.d.ts.js a.d.b.c.ts',
    'a.d.ts a.d.mts a.d.css.ts a.json a. ajs',
  ],
  [
    isInert,
    'a.md a/b.log a.js~ LICENSE a/LICENCE.txt .DS_Store coverage/a.js ../../.github/a.yml',
    'a.md.js a~b.js MYLICENSE LICENSE.js src/reports/a.js',
  ],
  [
    isSettings,
    '.env .env.test .npmrc ../../.nycrc.json a.config.ts a-conf.b.cd.yml a.config.json5 a.preset.cjs a.config.json x/package.json x/tsconfig.json x/jsconfig.app.json x/.babelrc x/.swcrc.js x/jasmine.json x/jasmine.mjs x/jasmine.js x/a.patch x/jest.config.js x/.mocharc.yaml',
    '.envy a.env a.config.js.map x/a.config.ts x/.npmrc x/my-jest.config.js x/my-package.json x/package.json5 a.patch.js xconfig.js',
  ],
  [isRunnerSettings, 'jest.config.js .mocharc.json x/vite.config.ts', 'eslint.config.js jest.js'],
  [
    isStray,
    'out.txt ../out',
    'a/out.txt a.js .env package-lock.json npm-shrinkwrap.json ../yarn.lock pnpm-lock.yaml bun.lock bun.lockb',
  ],
])('%o tells names apart', (test, yes, no) => {
  expect([...words(yes), ...words(no)].filter(test)).toEqual(words(yes));
});

it.each([
  [declaresTests, ['it("a")', 'describe.only.each ([])'], ['submit("a")', 'items(a)', 'test = 1']],
  [
    affectsOtherFiles,
    [
      'a;\nbeforeEach (f)',
      'after(f)',
      'suiteSetup(f)',
      'global.ab = 1',
      'window["a"]=1',
      'process.env.A ??= 1',
      'globalThis.$ ||= 1',
      'Cart.prototype.a = 1; Array.prototype.a = 1',
      'Object.assign( window, a)',
      'defineProperty(global, a)',
    ],
    [
      '  beforeEach(f)',
      'setups(f)',
      'global.a === 1',
      'myglobal.a = 1',
      'Cart.prototype.a = 1',
      'MyArray.prototype.a = 1',
      'assign(windows, a)',
    ],
  ],
])('%o tells texts apart', (test, yes, no) => {
  expect([...yes, ...no].filter(test)).toEqual(yes);
});

describe('the sources of a project that names none', () => {
  const found = (files) => detectSources(folderWith({ 'package.json': {}, ...files })).sort();

  it('leave out tests, their helpers and the settings of tools, wherever they lie', () => {
    const kept = words(
      'a.js latest.js contest/a.js a.test.js.js aSpec.b.js a.min.b.js retestsetup.js setup-tests.b.js my-jest.config.js jest.config.b.js app.config.ts build/a.js',
    );
    const left = words(
      'test/a.js a/Specs/a.js __test__/a.js __tests__/a.js __mocks__/a.js test.js a.test.js a-Specs.mjs aSpec.js a.stories.tsx setupTest.js a/setup-tests.js testsetup.js tests.setup.js jest.setup.js jest.conf.js a/webpack.dev.config.js node_modules/a.js',
    );
    const root = folderWith(emptyFiles([...kept, ...left].map((name) => `src/${name}`)));
    expect(sourcesIn(root, 'src').sort()).toEqual(kept.map((name) => `src/${name}`).sort());
    expect([sourcesIn(root, 'none'), sourcesIn(root, 'src/a.js')]).toEqual([[], []]);
  });

  it('are, with no src or entry point, all but output, examples and settings', () => {
    const kept = words('a.js a.config.d/b.js app/dist/a.js app/docs/a.js app/a.config.js built.ts mygulpfile.js');
    const left = words(
      'dist/a.js doc/a.js docs/a.js example/a.js demo/a.js bench/a.js benchmark/a.js benchmarks/a.js ab.config.js a.conf.dev.js Gruntfile.js built.js mapped.cjs mapped.cjs.map made/a.js',
    );
    expect(
      found({ ...emptyFiles([...kept, ...left]), 'tsconfig.json': { compilerOptions: { outDir: './made' } } }),
    ).toEqual(kept.sort());
  });

  it.each([
    ['src/a.ts src/b.ts lib/esm/a.mjs lib/es/b.js lib/c.js', 'src/a.ts src/b.ts'],
    ['src/a.ts lib/a.js lib/c.js', 'lib/a.js lib/c.js src/a.ts'],
    ['lib/a.js other.js', 'lib/a.js'],
  ])('among %s are %s', (names, expected) => {
    expect(found(emptyFiles(words(names)))).toEqual(words(expected));
  });

  it('follow the entry points, and what those import', () => {
    const manifest = {
      source: 'a',
      main: 'b.js',
      module: 'c',
      exports: { '.': { import: './d.mjs', browser: null } },
      bin: { x: 'e.js' },
    };
    const main =
      'import x from"./f.js"; import "./g"; require ( "./h/i" ); import("./dist/a"); require("unused"); require("../up")';
    const reached = words('a.js b.js c/index.js d.mjs e.js f.ts g.jsx h/i.js h/j.cjs');
    const files = { ...emptyFiles([...reached, 'unused.js', 'dist/a.js']), 'a.js': main, 'h/i.js': 'require("./j")' };
    expect(found({ ...files, 'package.json': manifest })).toEqual(reached);
    expect(found(emptyFiles(['index.js', 'unused.js']))).toEqual(['index.js']);
  });

  it("are those of a workspace's members, with no guess at its top", () => {
    const files = emptyFiles(words('top.js p/a/index.js p/b/src/b.js p/stray/src/c.js'));
    const manifests = { 'package.json': { workspaces: ['p/*'] }, 'p/a/package.json': {}, 'p/b/package.json': {} };
    expect(found({ ...files, ...manifests })).toEqual(['p/a/index.js', 'p/b/src/b.js']);
  });
});

describe('what a file may load', () => {
  const project = {
    ...emptyFiles(
      words(
        'a.ts a.json b/index.js c/lib/main.js types.ts node_modules/dep/index.js node_modules/@s/dep/index.js node_modules/own/index.js node_modules/execa-like/index.js',
      ),
    ),
    'package.json': { name: 'own' },
    'c/package.json': { main: 'lib/main' },
  };
  const graphOf = (files) => new ImportGraph(new Snapshot(optionsIn(folderWith({ ...project, ...files }))));

  it.each([
    ['import a from"./a.js?raw"; export * from "./b/"; require( "./c" )', ['a.ts', 'b/index.js', 'c/lib/main.js']],
    ['load("./a")', ['a.json', 'a.ts']],
    ['require( `dep/x` ); import( "@s/dep/x", {}); import "node:fs"; Array.from("nothing"); a.import("b")', []],
    ['// import "missing"\n/* require(a) */ "import \'missing\'"; requireUser(a)', []],
    ['import.meta.env; import.meta.hot; globals; my__dirname', []],
  ])('is certain for %j', (text, files) => {
    expect(graphOf({ 't.js': text }).of('t.js')).toMatchObject({ files, isUnsure: false, startsProcesses: false });
  });

  it.each([
    'require(a)',
    'import(`./${a}`)',
    'require("./b" + a)',
    'require.context',
    '__dirname',
    '__filename',
    'import.meta.url',
    'readdir',
    'readFileSync',
    'import "./missing"',
    'import a from"alias"',
    'requireActual ( "alias")',
    'import "own"',
    'import "@s/other"',
    'import "/a"',
    'this is no code',
  ])('is unsure for %j', (text) =>
    expect(graphOf({ 't.js': `import "dep"; ${text}` }).of('t.js')).toMatchObject({
      isUnsure: true,
      startsProcesses: false,
    }),
  );

  it.each([
    ['child_process', true],
    ['node:cluster', true],
    ['execa-like', false],
    ['dep/zx', false],
  ])('through %s starts processes: %s', (name, startsProcesses) => {
    expect(graphOf({ 't.js': `import "fs"; import "${name}"` }).of('t.js')).toMatchObject({
      startsProcesses,
      isUnsure: startsProcesses,
    });
  });

  it('leads on through code, but not through data or what is barred', () => {
    const graph = graphOf({
      't.js': '"./u.js", "./v.js", "./data.txt"',
      'u.js': 'load("./b")',
      'v.js': '"./c"',
      'data.txt': '"./types"',
    });
    expect([...graph.closure(['t.js'], new Set(['v.js']))]).toEqual(['t.js', 'u.js', 'data.txt', 'b/index.js']);
  });

  it('is, for settings, each path that they mention', () => {
    const text = '"<rootDir>/types", b\\\\index.js, lib/main.js a ./ ..';
    expect(new Set(graphOf({}).mentionedIn(text, 'c'))).toEqual(new Set(['types.ts', 'b/index.js', 'c/lib/main.js']));
  });
});

describe('what all verdicts rest on', () => {
  it('is the same text in any checkout and order, less the options that change no verdict', () => {
    const quiet = {
      concurrency: 2,
      cleanTempDir: true,
      executor: 'a',
      maxTestRunnerReuse: 1,
      dryRunTimeoutMinutes: 1,
      $schema: 'a',
      since: 'a',
      reporters: [],
      logLevel: 'off',
      myReporter: {},
      dashboard: {},
      bullmq: {},
    };
    const options = {
      root: '/p',
      ...quiet,
      z: { b: /x/, a: '/p/a', c: new Function('a\r\nb') },
      mutate: ['a'],
      llm: {},
      disableTypeChecks: true,
    };
    const z = { a: './a', b: '/x/', c: String(new Function('a\nb')) };
    const material = (choosing) => optionsText(options, { choosing }).replace('"root":".",', '');
    expect(material(false)).toBe(JSON.stringify({ disableTypeChecks: true, z }));
    expect(material(true)).toBe(JSON.stringify({ disableTypeChecks: true, llm: {}, mutate: ['a'], z }));
  });

  it("takes in the files that runners' settings name, and not those of other tools", () => {
    const named = words('by-field.js by-script.js by-option.js by-plugin.js by-config.js by-preset.js base.json');
    const root = folderWith({
      ...emptyFiles([...named, 'by-linter.js', 'by-paths.ts', 'by-other-script.js']),
      'package.json': {
        mocha: { require: 'by-field.js' },
        scripts: { unit: 'mocha by-script.js', test: 'by-other-script.js' },
      },
      'jest.config.js': '"./by-config.js", "./x/jest.preset.js", "./shared.config.js"',
      'x/jest.preset.js': '"../by-preset.js"',
      'shared.config.js': '',
      'eslint.config.js': '"./by-linter.js"',
      'tsconfig.json': { extends: './base.json', files: ['./by-paths.ts'] },
    });
    const options = optionsIn(root, { testScript: 'unit', setup: './by-option.js', plugins: ['./by-plugin.js'] });
    const snapshot = new Snapshot(options);
    const settings = ['jest.config.js', 'x/jest.preset.js', 'shared.config.js', 'tsconfig.json'];
    expect(setUpFiles(options, snapshot, new ImportGraph(snapshot)).sort()).toEqual([...named, ...settings].sort());
  });

  it('takes in the lockfiles and installed versions, up to the top of the repository', () => {
    const top = folderWith({
      'package.json': { dependencies: { outside: '*' } },
      'repo/.git/HEAD': '',
      'repo/package.json': { dependencies: { shared: '*', missing: '*' } },
      'repo/node_modules/shared/package.json': { version: '1' },
      'repo/p/package.json': { devDependencies: { own: '*' } },
      'repo/p/node_modules/own/package.json': { version: '2' },
    });
    const tools = () => toolsOf(new Snapshot(optionsIn(`${top}/repo/p`)));
    const before = tools();
    expect(before[2]).toEqual(['2', '1', undefined]);
    write(top, { 'yarn.lock': 'a' });
    expect(tools()).toEqual(before);
    write(top, { 'repo/yarn.lock': 'a' });
    expect(tools()).not.toEqual(before);
  });
});

it('reads the new lines of a patch, whatever its files are called', () => {
  const section = (name, body) => `diff --git a b\n--- a\n+++ ${name}${body}`;
  const patch = [
    section('b/a b.js\t', '\n@@ -1 +12 @@\n+++ b/text.js\n@@ -20,2 +30,11 @@\n@@ -50 +49,0 @@'),
    section(String.raw`"b/\a\b\f\n\r\t\v\"\\\033.js"`, '\n@@ -1 +1,0 @@'),
    section('/dev/null', '\n@@ -1 +0,0 @@'),
    section('b/no-hunks.js', ''),
    'diff --git a b\nBinary files a/wide.js and b/wide.js differ',
  ].join('\n');
  expect([...readPatch(patch)]).toEqual([
    [
      'a b.js',
      [
        [12, 12],
        [30, 40],
      ],
    ],
    ['\x07\b\f\n\r\t\v"\\\x1b.js', []],
    ['wide.js', [[1, Infinity]]],
  ]);
});
