// A Node process in a mirror, outside any trial.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { createMirrors } from '../src/mirror/mirrors.js';
import { folderWith, optionsIn, read, recordingLog } from './command-support.js';

const FILES = [
  'app/node_modules/dep/lib/a.js',
  'app/node_modules/other/a.js',
  'app/own.txt',
  'beside/a.txt',
  'node_modules/high/a.js',
];
const ALLOWED = {
  overwrite:
    "fs.writeFileSync('node_modules/dep/lib/a.js', 'new'), assert.equal(fs.readFileSync('node_modules/dep/lib/a.js', 'utf8'), 'new')",
  'add a folder':
    "fs.mkdirSync('node_modules/dep/new/deep', { recursive: true }), fs.statSync('node_modules/dep/lib/a.js')",
  'remove by a path that ends in a slash': "fs.rmSync('node_modules/dep/', { recursive: true })",
  'climb out of a link': "fs.rmSync('node_modules/dep/../other', { recursive: true })",
  'write through a hard link': "fs.linkSync('node_modules/dep/lib/a.js', 'hard'), fs.writeFileSync('hard', 'new')",
  'write beside the project': "fs.promises.appendFile('../beside/a.txt', 'new')",
  'remove from a thread': `new worker_threads.Worker("require('fs').rmSync('node_modules/dep/lib/a.js')", { eval: true, env: {} })`,
  'remove from a process': `child_process.execFileSync(process.execPath, ['-e', "fs.rmSync('node_modules/dep/lib/a.js')"], { env: {} })`,
  'see no flag of ours': 'assert.doesNotMatch(`${process.env.NODE_OPTIONS}`, /guard/)',
};
const REFUSED = {
  'by the real path of a dependency': "fs.rmSync(fs.realpathSync('node_modules/dep/lib/a.js'))",
  'by that of one above the project': "fs.rmSync(fs.realpathSync('../node_modules/high/a.js'))",
  'through a link that leads nowhere yet':
    "fs.symlinkSync(process.argv[1] + '/new', 'link'), fs.writeFileSync('link', '')",
  'with the folder above': "fs.renameSync(path.dirname(process.argv[1]), 'taken')",
};

it
  .skipIf(process.platform === 'win32')
  .each([
    ...Object.entries(ALLOWED).map(([name, code]) => [`may ${name}`, code, /^$/]),
    ...Object.entries(REFUSED).map(([name, code]) => [
      `may not change a file ${name}`,
      code,
      /EACCES: Faultline does not let/,
    ]),
  ])("code %s, and the user's files stay as they are", async (_, code, complaint) => {
  const top = folderWith(Object.fromEntries(FILES.map((name) => [`above/${name}`, name])));
  const root = path.join(top, 'above/app');
  const listing = (folder) => fs.readdirSync(folder, { recursive: true }).sort();
  const mirrors = await createMirrors(optionsIn(root), recordingLog(), new Map());
  onTestFinished(() => mirrors.dispose());
  const mirror = await mirrors.acquire();
  const cwd = mirror.folders.project;
  const before = [listing(top), listing(cwd)];

  const { stderr } = spawnSync(process.execPath, ['-e', code, root], {
    cwd,
    env: mirror.guarded(process.env),
    encoding: 'utf8',
  });
  expect(stderr).toMatch(complaint);
  mirror.repair('unknown');
  expect([listing(top), listing(cwd)]).toEqual(before);
  expect(FILES.map((name) => read(top, `above/${name}`))).toEqual(FILES);
});
