// Making a folder match a tree, and reading back what became of it.
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { Copy } from '../src/mirror/copy.js';
import { entryAt, fileOf, folderOf, linkTo, withEntry } from '../src/project/tree.js';
import { workspaceGlobs } from '../src/support/workspace.js';
import { folderWith, read, write } from './command-support.js';

function made() {
  const outside = folderWith({ 'large.txt': 'large', 'other.txt': 'other' });
  const inner = folderOf(Object.entries({ 'b.txt': fileOf('b'), 'c.txt': fileOf('c') }));
  const tree = folderOf(
    Object.entries({
      'a.sh': fileOf('a', 0o755),
      large: { ...fileOf(''), content: path.join(outside, 'large.txt') },
      link: linkTo(path.join(outside, 'other.txt')),
      inner,
      node_modules: folderOf([]),
    }),
  );
  const copy = new Copy(path.join(folderWith(), 'deep/top'));
  copy.match(tree);
  return { copy, tree, outside, at: (name) => path.join(copy.top, name) };
}

const listing = (top) =>
  fs
    .readdirSync(top, { recursive: true })
    .sort()
    .map((name) => {
      const stats = fs.lstatSync(path.join(top, name));
      return [name, stats.mode, stats.isDirectory() || read(top, name)];
    });
const replace = (file, make) => (fs.rmSync(file, { recursive: true }), make(file));

const DAMAGE = [
  ['a changed file', 'inner/b.txt', (file) => fs.writeFileSync(file, 'B')],
  ['a changed mode', 'inner/b.txt', (file) => fs.chmodSync(file, 0o400)],
  ['a new file', 'inner/new.txt', (file) => fs.writeFileSync(file, '')],
  ['a new folder, closed', 'inner/new/a', (file) => (write(file, { a: '' }), fs.chmodSync(path.dirname(file), 0o500))],
  ['a lost folder', 'inner/b.txt', (file) => fs.rmSync(path.dirname(file), { recursive: true })],
  ['a closed folder', 'inner/b.txt', (file) => fs.chmodSync(path.dirname(file), 0o500)],
  ['a file for a folder', 'inner/b.txt', (file) => replace(path.dirname(file), (place) => fs.writeFileSync(place, ''))],
  ['a folder for a file', 'a.sh', (file) => replace(file, fs.mkdirSync)],
  ['a file for a link', 'link', (file) => replace(file, (place) => fs.writeFileSync(place, 'x'))],
  ['a link that leads elsewhere', 'link', (file) => replace(file, (place) => fs.symlinkSync('a.sh', place))],
  ['the loss of everything', 'a.sh', (file) => fs.rmSync(path.dirname(file), { recursive: true })],
];

describe.skipIf(process.platform === 'win32')('a copy', () => {
  it('has the texts, modes and times of its tree', () => {
    const { copy, tree, at } = made();
    expect(['a.sh', 'large', 'link', 'inner/b.txt'].map((name) => read(copy.top, name))).toEqual([
      'a',
      'large',
      'other',
      'b',
    ]);
    expect(fs.statSync(at('a.sh')).mode & 0o777).toBe(0o755);
    expect(fs.statSync(at('a.sh')).mtimeMs).toBeCloseTo(entryAt(tree, ['a.sh']).mtimeMs, 0);
    expect(copy.snapshot(tree)).toBe(tree);
  });

  describe.each(['match', 'matchAt'])('by %s', (method) => {
    it.each(DAMAGE)('is mended of %s', (_, name, damage) => {
      const { copy, tree, at } = made();
      const before = listing(copy.top);
      damage(at(name));
      copy[method](tree, at(name));
      expect(listing(copy.top)).toEqual(before);
    });
  });

  it('leaves alone what is right, and by matchAt all but the place that is named', () => {
    const { copy, tree, at, outside } = made();
    const stamps = () => ['a.sh', 'link', 'inner'].map((name) => fs.lstatSync(at(name), { bigint: true }).ctimeNs);
    const before = stamps();
    copy.match(withEntry(tree, ['new.txt'], fileOf('new')));
    expect([stamps(), read(copy.top, 'new.txt')]).toEqual([before, 'new']);

    write(copy.top, { 'inner/b.txt': 'B', 'inner/c.txt': 'C', 'a.sh': 'A' });
    const texts = () => ['inner/b.txt', 'inner/c.txt', 'a.sh'].map((name) => read(copy.top, name)).join('');
    const places = [outside, at('inner/b.txt'), at('inner'), path.dirname(copy.top)];
    expect(places.map((place) => (copy.matchAt(tree, place), texts()))).toEqual(['BCA', 'bCA', 'bcA', 'bca']);
  });

  it("keeps tools' caches in node_modules, and nothing else", () => {
    const { copy, tree, at } = made();
    const names = ['node_modules/.cache/a', 'inner/node_modules/.vite/a', '.cache/a', 'node_modules/.cached/a'];
    write(copy.top, Object.fromEntries(names.map((name) => [name, ''])));
    copy.match(tree);
    expect(names.filter((name) => fs.existsSync(at(name)))).toEqual(names.slice(0, 2));
    expect(entryAt(copy.snapshot(tree), ['inner', 'node_modules'])).toBeUndefined();

    write(copy.top, { 'inner/node_modules/dep/a': '' });
    copy.matchAt(tree, at('inner/node_modules/dep/a'));
    expect(fs.existsSync(at('inner/node_modules'))).toBe(false);
  });

  it('gives a tree of what a build has made of it, which shares what is unchanged', () => {
    const { copy, tree, at, outside } = made();
    write(copy.top, { 'inner/b.txt': 'built', 'dist/a.js': 'new' });
    fs.rmSync(at('large'));
    fs.symlinkSync(at('dist'), at('in'));
    fs.symlinkSync(outside, at('out'));
    const built = copy.snapshot(tree);

    for (const parts of [['a.sh'], ['link'], ['inner', 'c.txt'], ['node_modules']])
      expect(entryAt(built, parts)).toBe(entryAt(tree, parts));
    expect(['in', 'out', 'large'].map((name) => built.entries.get(name))).toEqual([
      { kind: 'link', target: 'dist', toFolder: true },
      { kind: 'link', target: outside, toFolder: true },
      undefined,
    ]);
    const other = new Copy(path.join(folderWith(), 'top'));
    other.match(built);
    expect(['inner/b.txt', 'in/a.js'].map((name) => read(other.top, name))).toEqual(['built', 'new']);
  });

  it('passes over a large file that has gone, and what it cannot make again', () => {
    const { copy, tree, at, outside } = made();
    for (const file of [at('large'), path.join(outside, 'large.txt')]) fs.rmSync(file);
    write(copy.top, { socket: 'theirs' });
    copy.match(withEntry(tree, ['socket'], { kind: 'foreign' }));
    expect([fs.existsSync(at('large')), read(copy.top, 'socket')]).toEqual([false, 'theirs']);
  });
});

it.each([
  [{ 'package.json': { workspaces: ['./a/*', 'b/', '', 1, '!./a/x', 'c/./d'] } }, ['a/*', 'b', '!a/x', 'c/./d']],
  [{ 'package.json': { workspaces: { packages: ['a'] } }, 'lerna.json': {} }, ['a']],
  [{ 'lerna.json': {} }, ['packages/*']],
  [{ 'lerna.json': { packages: ['a'] } }, ['a']],
  [
    { 'pnpm-workspace.yaml': 'x: 1\npackages:\r\n  - "a b" # c\n# d\n  - \'!e\'\n  - f#g\nother:\n  - h' },
    ['a b', '!e', 'f#g'],
  ],
  [{ 'pnpm-workspace.yaml': 'no-packages: [x]\npackages: [ab, c]' }, ['ab', 'c']],
  [{}, []],
])('reads the members of a workspace from %j', (files, globs) => {
  expect(workspaceGlobs(folderWith(files))).toEqual(globs);
});
