import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createMirrors } from '../src/mirror/mirrors.js';
import { movePaths } from '../src/mirror/paths.js';
import { overridesFor } from '../src/mirror/overrides.js';
import { runShell } from '../src/mirror/shell.js';
import { workspaceRoot } from '../src/support/workspace.js';
import { committed, folderWith, git, optionsIn, read, recordingLog, write } from './command-support.js';

const onPosix = it.skipIf(process.platform === 'win32');
const link = (root, name, target) => {
  fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
  fs.symlinkSync(target, path.join(root, name));
};
const filesIn = (folder) =>
  fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => fs.lstatSync(path.join(folder, name)).isFile())
    .map((name) => name.replaceAll('\\', '/'))
    .sort();

/** The project lies two levels down, so that the mirror takes in nothing of the temp folder. */
function projectWith(files) {
  const root = path.join(folderWith(), 'above', 'project');
  write(root, files);
  return root;
}

async function mirrored(root, given, overrides = {}) {
  const log = recordingLog();
  const mirrors = await createMirrors(optionsIn(root, given), log, new Map(Object.entries(overrides)));
  onTestFinished(() => mirrors.dispose());
  const mirror = await mirrors.acquire();
  return { mirrors, mirror, copy: mirror.folders.project, log };
}

describe('a mirror', () => {
  onPosix('keeps odd names, bytes, modes and links, and holds the instrumented text', async () => {
    const root = projectWith({ 'a b/[é🙂].bin': Buffer.from([0, 255]), 'run.sh': 'old', '../beside.txt': 'beside' });
    fs.chmodSync(path.join(root, 'run.sh'), 0o750);
    link(root, 'relative', 'run.sh');
    link(root, 'absolute', path.join(root, 'run.sh'));
    link(root, 'outward', '../beside.txt');
    link(root, 'dangling', 'nowhere');
    const { copy, mirrors } = await mirrored(root, {}, { 'run.sh': 'new' });

    expect([...fs.readFileSync(path.join(copy, 'a b/[é🙂].bin'))]).toEqual([0, 255]);
    expect(fs.statSync(path.join(copy, 'run.sh')).mode & 0o777).toBe(0o750);
    const texts = ['relative', 'absolute', 'outward', '../beside.txt'].map((name) => read(copy, name));
    expect(texts).toEqual(['new', 'new', 'beside', 'beside']);
    expect(read(root, 'run.sh')).toBe('old');
    expect(mirrors.fileNames).toEqual(['a b/[é🙂].bin', 'absolute', 'dangling', 'outward', 'relative', 'run.sh']);
  });

  it('leaves out reports, ignored files and large folders that git ignores', async () => {
    const names = 'a.js a.log big/x dist/a.js gone/a gone/kept reports/mutation/m.json .stryker-tmp/a faultline.log';
    const root = projectWith({
      ...Object.fromEntries(names.split(' ').map((name) => [name, ''])),
      '.gitignore': 'big\ndist',
    });
    fs.truncateSync(path.join(root, 'big/x'), 101 * 2 ** 20);
    const { copy, log } = await mirrored(root, { ignorePatterns: ['*.log', './gone', '!gone/kept'] });

    expect(filesIn(copy)).toEqual(['.gitignore', 'a.js', 'dist/a.js', 'gone/kept']);
    expect(fs.existsSync(path.join(copy, 'reports'))).toBe(false);
    expect(log.lines).toEqual([expect.stringMatching(/^Left big out of the mirror.*add "!big"/)]);
  });

  it('keeps what a list of exceptions names, and the settings that tools would find above a copy', async () => {
    const kept = ['.mocharc.json', 'deep/er/a.json', 'package.json', 'src/a.js', 'test/a.js'];
    const root = projectWith(Object.fromEntries([...kept, 'a.js', 'docs/a.js'].map((name) => [name, '{}'])));
    const { copy } = await mirrored(root, { ignorePatterns: ['**', '!{src,test}/**', '!*/er/*.json'] });
    expect(filesIn(copy)).toEqual(kept);
  });

  onPosix('links dependencies, and leads workspace packages and their dependents to the copies', async () => {
    const workspace = projectWith({
      'package.json': { workspaces: ['packages/*'] },
      'packages/lib/index.js': 'plain',
      'packages/app/package.json': {},
      'packages/app/test/node_modules/fixture.js': '',
      'node_modules/@scope/dep/index.js': '',
      'node_modules/plugin/package.json': { peerDependencies: { lib: '*' } },
      'node_modules/.cache/old': '',
    });
    link(workspace, 'node_modules/lib', '../packages/lib');
    const { mirror } = await mirrored(path.join(workspace, 'packages/app'), {}, { '../lib/index.js': 'switched' });
    const { mirror: top, original } = mirror.folders;
    const isCopied = (name) => fs.realpathSync(path.join(top, name)).startsWith(top);

    expect(original).toBe(workspace);
    expect(read(top, 'node_modules/lib/index.js')).toBe('switched');
    const names = ['node_modules/@scope/dep', 'node_modules/plugin', 'packages/app/test/node_modules/fixture.js'];
    expect(names.map(isCopied)).toEqual([false, true, true]);
    expect(fs.existsSync(path.join(top, 'node_modules/.cache'))).toBe(false);
  });

  it("has a repository of its own, without the user's tokens", async () => {
    const root = committed(projectWith({ 'a.js': '' }));
    git(root, 'remote', 'add', 'origin', 'https://user:secret@example.com/a.git');
    git(root, 'config', 'http.extraheader', 'Authorization: secret');
    const { copy } = await mirrored(root);

    expect(git(copy, 'status', '--short')).toBe('');
    git(copy, 'commit', '--allow-empty', '--message', 'Mutant');
    expect([root, copy].map((folder) => git(folder, 'log', '--format=%s'))).toEqual(['Start', 'Mutant\nStart']);
    expect(git(copy, 'remote', 'get-url', 'origin')).toBe('https://example.com/a.git');
    expect(read(copy, '.git/config')).not.toContain('secret');
  });

  it("points Plug'n'Play's packages back at their store, and workspace packages at the copy", async () => {
    const list = { a: { packageLocation: './.yarn/cache/a.zip/node_modules/a/' }, own: { packageLocation: './lib/' } };
    const root = projectWith({ '.pnp.data.json': list });
    const { copy } = await mirrored(root);
    const { a, own } = JSON.parse(read(copy, '.pnp.data.json'));
    expect(path.resolve(copy, a.packageLocation)).toBe(path.resolve(root, list.a.packageLocation));
    expect(own).toEqual(list.own);
  });
});

describe('a repair', () => {
  const at = (copy, name) => path.join(copy, name);

  it.each([
    ['an overwritten file', 'dir/a.js', (file) => fs.writeFileSync(file, 'bad')],
    ['a deleted file', 'dir/a.js', (file) => fs.rmSync(file)],
    ['a new folder', 'dir/new/deep', (file) => write(file, { x: '' })],
    ['a deleted folder', 'dir', (file) => fs.rmSync(file, { recursive: true })],
    ['a folder in place of a file', 'b.js', (file) => (fs.rmSync(file), write(file, { x: '' }))],
    [
      'a file in place of a folder',
      'dir',
      (file) => (fs.rmSync(file, { recursive: true }), fs.writeFileSync(file, '')),
    ],
    ['the deleted project', '.', (file) => fs.rmSync(file, { recursive: true })],
  ])('undoes %s, told where or not', async (_, name, damage) => {
    const { copy, mirror } = await mirrored(projectWith({ 'dir/a.js': 'old', 'b.js': 'b' }), {}, { 'dir/a.js': 'new' });
    for (const written of [[at(copy, name)], 'unknown']) {
      damage(at(copy, name));
      mirror.repair(written);
      expect(filesIn(copy).map((file) => `${file} ${read(copy, file)}`)).toEqual(['b.js b', 'dir/a.js new']);
    }
  });

  it("keeps tools' caches, and what a set-up made until a reset", async () => {
    const { copy, mirror } = await mirrored(projectWith({ 'a.js': '' }));
    write(copy, { 'made/by-set-up': 'x' });
    mirror.adopt();
    write(copy, { 'made/by-set-up': 'spoilt', 'by-mutant': '', 'node_modules/.cache/c': '' });
    mirror.repair('unknown');
    expect(filesIn(copy)).toEqual(['a.js', 'made/by-set-up', 'node_modules/.cache/c']);
    expect(read(copy, 'made/by-set-up')).toBe('x');
    mirror.reset();
    expect(filesIn(copy)).toEqual(['a.js', 'node_modules/.cache/c']);
  });
});

describe('the mirrors of a run', () => {
  onPosix('share one build, and build again for a mutant that is written in', async () => {
    const root = projectWith({ a: 'a', b: 'b' });
    const buildCommand = 'cat a b > out && ! grep bad out';
    const { copy, mirror, mirrors } = await mirrored(root, { buildCommand }, { a: 'A', b: 'B' });
    const second = await mirrors.acquire();
    expect([second.index, read(second.folders.project, 'out')]).toEqual([1, 'AB']);

    const undo = await mirror.writeIn({ name: 'a', content: 'x' });
    expect(read(copy, 'out')).toBe('xb');
    undo();
    await expect(mirror.writeIn({ name: 'a', content: 'bad' })).rejects.toThrow(/"buildCommand" .* failed in .*\nbadb/);
    expect(read(copy, 'out')).toBe('AB');
    expect(filesIn(root)).toEqual(['a', 'b']);
  });

  it('lie at the same path each time, but apart from those of a run beside it', async () => {
    const root = projectWith({ a: '' });
    const [first, beside] = [await mirrored(root), await mirrored(root)];
    expect(beside.copy).not.toBe(first.copy);
    await first.mirrors.dispose();
    expect(fs.existsSync(first.mirrors.folder)).toBe(false);
    expect((await mirrored(root)).copy).toBe(first.copy);
  });

  it.each([
    [true, true, true],
    ['always', true, false],
    [false, false, true],
  ])('with cleanTempDir %s, and failed %s, are kept: %s', async (cleanTempDir, failed, isKept) => {
    const { mirrors } = await mirrored(projectWith({ a: '' }), { cleanTempDir });
    await mirrors.dispose(failed);
    expect(fs.existsSync(mirrors.folder)).toBe(isKept);
    fs.rmSync(mirrors.folder, { recursive: true, force: true });
  });
});

it.each([
  [{ 'package.json': { workspaces: { packages: ['packages/*'] } } }, true],
  [{ 'package.json': { workspaces: ['packages/*', '!packages/a'] } }, false],
  [{ 'package.json': { workspaces: ['apps/*'] } }, false],
  [{ 'pnpm-workspace.yaml': "packages:\n  # ours\n  - apps/*\n  - 'packages/*'\n" }, true],
  [{ 'pnpm-workspace.yaml': 'packages: [apps/*]\nignored:\n  - "packages/*"\n' }, false],
  [{ 'lerna.json': {} }, true],
  [{ 'nx.json': {}, 'packages/a/project.json': {} }, true],
  [{ 'nx.json': {} }, false],
])('with %j, the mirror starts at the workspace root: %s', (files, isMember) => {
  const root = folderWith({ 'packages/a/package.json': {}, ...files });
  const member = path.join(root, 'packages/a');
  expect(workspaceRoot(member)).toBe(isMember ? root : member);
});

it.each([
  [{ disableTypeChecks: true }, []],
  [{ disableTypeChecks: true, buildCommand: 'tsc' }, ['b.ts', 'test/c.ts']],
  [{ disableTypeChecks: false, buildCommand: 'tsc' }, []],
  [{ disableTypeChecks: 'test/*' }, ['test/c.ts']],
  [{ disableTypeChecks: true, testRunner: 'command', ignorePatterns: ['test'] }, ['b.ts']],
])('with %j, the other files that go unchecked are %j', (given, expected) => {
  const root = folderWith({ 'a.ts': 'a;', 'b.ts': 'b;', 'b.d.ts': 'b;', 'test/c.ts': 'c;', 'fixtures/d.ts': 'd;' });
  const overrides = overridesFor(optionsIn(root, given), [{ name: 'a.ts', instrumented: 'switched' }]);
  const marked = expected.map((name) => [name, expect.stringContaining('@ts-nocheck')]);
  expect(Object.fromEntries(overrides)).toEqual({ 'a.ts': 'switched', ...Object.fromEntries(marked) });
});

onPosix("runs a command with the project's tools, and ends it when its time is up", async () => {
  const root = folderWith({ 'node_modules/.bin/tool': '#!/bin/sh\necho "$WORD" >&2; exit 7', 'member/a': '' });
  fs.chmodSync(path.join(root, 'node_modules/.bin/tool'), 0o755);
  const ran = await runShell('tool', path.join(root, 'member'), { env: { WORD: 'hello' } });
  expect(ran).toEqual({ exitCode: 7, timedOut: false, output: 'hello\n' });
  expect(await runShell('sleep 600', root, { timeoutMs: 1 })).toMatchObject({ exitCode: null, timedOut: true });
  expect(await runShell('sleep 600', root, { signal: AbortSignal.abort() })).toMatchObject({ timedOut: false });
});

it('leads absolute paths into the mirror, unless it leaves their files out', () => {
  const [original, mirror] = [folderWith({ 'src/a.js': '', 'big/b': '' }), folderWith({ 'src/a.js': '' })];
  const urlOf = (folder) => pathToFileURL(path.join(folder, 'src/a.js')).href;
  const valuesIn = (root) => ({
    list: [path.join(root, 'src'), os.homedir(), root].join(path.delimiter),
    flags: [`--import=${urlOf(root)}`, { output: path.join(root, 'new.log') }],
    kept: [path.join(original, 'big'), `${original}-2`, `https://host${original}`, /x/, 1],
  });
  expect(movePaths(valuesIn(original), { original, mirror }, mirror)).toEqual(valuesIn(mirror));
});
