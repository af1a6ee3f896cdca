import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createMirrors } from '../src/mirror/mirrors.js';
import { folderWith, optionsIn, read, recordingLog, write } from './command-support.js';
import { play, playWindows } from './other-systems.js';

async function mirrorOf(root) {
  const mirrors = await createMirrors(optionsIn(root), recordingLog(), new Map());
  onTestFinished(() => mirrors.dispose());
  return mirrors.acquire();
}

describe.skipIf(process.platform === 'win32')("under Windows' rules, a mirror", () => {
  const HOME = {
    'NTUSER.DAT': '',
    'film.mp4': '',
    '.babelrc': '{}',
    'code/beside.txt': 'beside',
    'code/app/src/a.js': 'a',
    'code/app/src/b.js': 'b',
  };
  async function inHome(more) {
    const home = folderWith({ ...HOME, ...more });
    playWindows(['NTUSER.DAT']);
    const mirror = await mirrorOf(path.join(home, 'code/app'));
    return { home, mirror, copy: mirror.folders.project };
  }

  it('copies only the settings of a plain folder above the project', async () => {
    const { copy } = await inHome();
    expect([fs.readdirSync(`${copy}/..`), fs.readdirSync(`${copy}/../..`)]).toEqual([['app'], ['.babelrc', 'code']]);
  });

  it('copies the files of a repository above it, but for a locked one, and repairs them', async () => {
    const { copy, mirror } = await inHome({ 'package.json': {}, 'code/package.json': {} });
    expect(fs.readdirSync(`${copy}/../..`)).toEqual(['.babelrc', 'code', 'film.mp4', 'package.json']);
    write(copy, { '../beside.txt': 'spoilt!' });
    const copies = vi.mocked(fs.copyFileSync).mockClear();
    mirror.repair('unknown');
    expect([read(copy, '../beside.txt'), copies.mock.calls.length]).toEqual(['beside', 1]);
  });

  it('repairs only the place that was written', async () => {
    const { copy, mirror } = await inHome();
    write(copy, { 'src/a.js': 'A', 'src/b.js': 'B' });
    mirror.repair([path.join(copy, 'src/a.js')]);
    expect([read(copy, 'src/a.js'), read(copy, 'src/b.js')]).toEqual(['a', 'B']);
  });
});

it('removes a link to a folder where rmSync refuses one, as in Node 24.9', async () => {
  const mirror = await mirrorOf(path.join(folderWith({ 'a/b/src/a.js': 'a' }), 'a/b'));
  const link = path.join(mirror.folders.project, 'link');
  fs.symlinkSync(path.join(mirror.folders.project, 'src'), link, 'junction');
  play('rmSync', (real, file, options) => {
    if (!options.recursive && fs.statSync(file).isDirectory()) throw new Error('Path is a directory');
    real(file, options);
  });
  mirror.repair([link]);
  expect(fs.readdirSync(mirror.folders.project, { recursive: true })).toEqual(['src', path.join('src', 'a.js')]);
});

it('says that a temp folder is read-only, though Node calls it missing', async () => {
  const root = folderWith();
  play('mkdirSync', (_, folder) => {
    throw Object.assign(new Error(), { code: 'ENOENT', syscall: 'mkdir', path: folder });
  });
  play('accessSync', () => {
    throw Object.assign(new Error(), { code: 'EROFS' });
  });
  await expect(mirrorOf(root)).rejects.toThrow(/the file system is read-only.*TMPDIR/);
});
