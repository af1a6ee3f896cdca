import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { foundationOf } from '../src/project/inputs/foundation.js';
import { ImportGraph } from '../src/project/inputs/imports.js';
import { Snapshot } from '../src/project/inputs/snapshot.js';
import { changedLines } from '../src/project/git/changed-lines.js';
import { Relations } from '../src/selection/since/relations.js';
import { committed, folderWith, git, optionsIn, write } from './command-support.js';

const lines = (...numbers) => numbers.map((number) => `const line${number} = ${number};\n`).join('');
const TEN = lines(1, 2, 3, 4, 5, 6, 7, 8, 9, 10);

describe('the lines changed since a ref', () => {
  const since = (root, ref) => Object.fromEntries(changedLines(root, ref, (name) => name.endsWith('.js')));

  it('count from the merge base, with uncommitted and untracked files', () => {
    const root = committed(
      folderWith({ 'p/a.js': TEN, 'p/é b.js': TEN, 'p/lost.js': TEN, 'p/crlf.js': TEN, 'up.js': TEN }),
    );
    git(root, 'branch', 'feature');
    write(root, { 'p/a.js': lines(0) });
    git(root, 'commit', '--all', '--message', 'Elsewhere');
    git(root, 'checkout', 'feature');
    write(root, { 'p/a.js': lines(1, 20, 30, 4, 5, 6, 7, 8, 90, 10) });
    git(root, 'commit', '--all', '--message', 'Here');
    write(root, { 'p/é b.js': TEN + lines(11), 'p/lost.js': lines(1, 2), 'p/new.js': 'x', 'p/new.txt': 'x' });
    write(root, { 'p/crlf.js': TEN.replaceAll('\n', '\r\n'), 'up.js': Buffer.from('\uFEFFwide', 'utf16le') });

    expect(since(path.join(root, 'p'), 'main')).toEqual({
      'a.js': [
        [2, 3],
        [9, 9],
      ],
      'é b.js': [[11, 11]],
      'lost.js': [],
      'new.js': [[1, Infinity]],
      '../up.js': [[1, Infinity]],
    });
  });

  it('follow a file that was moved without git, and leave the index alone', () => {
    const root = committed(folderWith({ 'a.js': TEN }));
    fs.rmSync(path.join(root, 'a.js'));
    write(root, { 'b.js': TEN + lines(11) });
    expect(since(root, 'HEAD')).toEqual({ 'b.js': [[11, 11]] });
    expect(git(root, 'status', '--short')).toBe('D a.js\n?? b.js');
  });

  it('are as exact in a submodule, and all new in a new one', () => {
    const root = folderWith({ 'old/a.js': TEN });
    committed(path.join(root, 'old'));
    committed(root);
    write(root, { 'old/a.js': TEN.replace('= 5', '= 0'), 'old/loose.js': 'x', 'new/b.js': TEN });
    committed(path.join(root, 'new'));
    git(root, 'add', 'new');
    expect(since(root, 'HEAD')).toEqual({
      'old/a.js': [[5, 5]],
      'old/loose.js': [[1, Infinity]],
      'new/b.js': [[1, Infinity]],
    });
  });

  it('cannot be told without history, and the message has the cure', () => {
    const root = committed(folderWith({ 'a.js': TEN }));
    git(root, 'commit', '--allow-empty', '--message', 'Second');
    git(root, 'update-ref', 'refs/remotes/origin/next', 'HEAD');
    const shallow = folderWith();
    git(shallow, 'clone', '--depth=1', '--no-local', root, '.');
    const stranger = git(root, 'commit-tree', 'HEAD^{tree}', '-m', 'Apart');

    expect(() => since(folderWith(), 'main')).toThrow(/needs a git repository/);
    expect(() => since(root, 'next')).toThrow('Use --since origin/next.');
    expect(() => since(root, 'origin/x')).toThrow(/no ref "origin\/x".*"git fetch origin x:refs\/remotes\/origin\/x"/);
    expect(() => since(root, stranger)).toThrow(/no commit in common. Name a ref/);
    expect(() => since(shallow, 'HEAD~1')).toThrow(/shallow clone. Run "git fetch --unshallow", or/);
  });
});

describe('what a file may load', () => {
  const others = { 'a.ts': '', 'dir/index.js': '', 'pkg/package.json': { main: 'm' }, 'pkg/m.js': '', 'd.json': '{}' };

  it.each([
    ["import { a } from './a.js';", ['a.ts'], false],
    ["require('./dir/'); import('./pkg');", ['dir/index.js', 'pkg/m.js'], false],
    ["import d from './d.json?raw';", ['d.json'], false],
    ["import type { A } from './a'; export type { B } from 'gone'; let c: import('./a').C;", [], false],
    ["import a = require('./a');", ['a.ts'], false],
    ["import 'node:fs'; import '@scope/dep/deep';", [], false],
    ["import '@/alias';", [], true],
    ["import 'self';", [], true],
    ["import './gone';", [], true],
    ['require(name);', [], true],
    ['import.meta.glob();', [], true],
    ["import 'child_process';", [], true],
  ])('%s leads to %j, and is unsure: %s', (text, files, isUnsure) => {
    const installed = { 'node_modules/@scope/dep/a.js': '', 'node_modules/self/a.js': '' };
    const root = folderWith({ ...others, ...installed, 'package.json': { name: 'self' }, 't.ts': text });
    const imports = new ImportGraph(new Snapshot(optionsIn(root))).of('t.ts');
    expect(imports).toMatchObject({ files, isUnsure, startsProcesses: text.includes('child_') });
  });
});

describe('the test files that matter to a source', () => {
  const FILES = {
    'src/a.js': "export * from './deep.js';",
    'src/b.js': 'export {};',
    'src/deep.js': 'export {};',
    'test/a.js': "import '../src/a.js'; it();",
    'test/b.js': "import '../src/b.js'; it();",
  };

  it.each([
    ['those that import it', {}, false, 'a'],
    ['those that import no source', { 'test/c.js': 'it();' }, false, 'a c'],
    ['those whose imports cannot be told', { 'test/b.js': "import '../src/b.js'; import(x);" }, false, 'a b'],
    [
      'all, if a set-up file loads it',
      { '.mocharc.json': { require: './up.js' }, 'up.js': "import './src/a.js';" },
      false,
      'a b',
    ],
    ['all, if it is a plain script', { 'src/deep.js': 'var deep;' }, false, 'a b'],
    ['those with root hooks in its process', { 'test/b.js': "import '../src/b.js'; it();\nbefore(f);" }, true, 'a b'],
    [
      'those that set globals in its process',
      { 'test/b.js': "import '../src/b.js'; it(); global.x = 1;" },
      true,
      'a b',
    ],
    ['no others in its process', { 'test/b.js': "import '../src/b.js'; it(); B.prototype.x = 1;" }, true, 'a'],
  ])('are %s', (_, more, sharedProcess, expected) => {
    const files = { ...FILES, ...more };
    const options = optionsIn(folderWith(files));
    const [sources, tests] = ['src/', 'test/'].map((start) =>
      Object.keys(files).filter((name) => name.startsWith(start)),
    );
    const relations = new Relations(options, new Snapshot(options), new Set(sources));
    const chosen = relations.testFilesFor(new Set(['src/deep.js']), tests, sharedProcess);
    expect(chosen.map((name) => path.parse(name).name).join(' ')).toBe(expected);
  });
});

describe('what every verdict rests on', () => {
  const FILES = {
    'package.json': { devDependencies: { dep: '*' } },
    'package-lock.json': '{}',
    'node_modules/dep/package.json': { version: '1' },
    'jest.config.js': "setupFiles: ['<rootDir>/tools/up.js'];\n",
    'tools/up.js': "import './helper.js'; import '../src/a.js';",
    'tools/helper.js': '',
    'src/a.js': '',
  };
  const foundation = (files, given) => {
    const options = optionsIn(folderWith({ ...FILES, ...files }), given);
    const snapshot = new Snapshot(options);
    return foundationOf(options, snapshot, new ImportGraph(snapshot), new Set(['src/a.js']));
  };

  it.each([
    [{ 'package-lock.json': '[]' }],
    [{ 'node_modules/dep/package.json': { version: '2' } }],
    [{ 'tools/helper.js': 'x' }],
    [{ '.env.test': 'A=1' }],
    [{ 'src/tsconfig.json': {} }],
    [{}, { timeoutMS: 1 }],
  ])('changes with %j %j', (files, given) => expect(foundation(files, given)).not.toBe(foundation()));

  it.each([
    [{ 'README.md': 'x', 'src/a.js': 'x', 'other.js': 'x', 'faultline.config.json': {} }],
    [{ 'jest.config.js': FILES['jest.config.js'].replace('\n', '\r\n') }],
    [{}, { concurrency: 9, reporters: ['json'], mutate: ['b'], htmlReporter: {} }],
  ])('stays the same with %j %j', (files, given) => expect(foundation(files, given)).toBe(foundation()));
});
