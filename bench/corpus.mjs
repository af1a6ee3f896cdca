// The projects that the benchmarks run on, in a temp folder: libraries from npm, and the applications of `apps/`.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const STAMP = 'node_modules/.corpus-entry.json';

export const benchFolder = process.env.FAULTLINE_BENCH_DIR ?? path.join(os.tmpdir(), 'faultline-bench');
export const corpus = JSON.parse(fs.readFileSync(new URL('corpus.json', import.meta.url), 'utf8'));

export function npmInstall(folder, ...words) {
  execFileSync('npm', ['install', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error', ...words], {
    cwd: folder,
  });
}

/** Returns the project's folder, with its dependencies and a `faultline.config.json`. */
export function prepare(entry) {
  const folder = path.join(benchFolder, entry.name);
  const stamp = JSON.stringify(entry.application ? { ...entry, files: filesOfApplication(entry) } : entry);
  if (stampOf(folder) === stamp) return folder;

  fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(folder, { recursive: true });
  if (entry.application) writeFiles(folder, filesOfApplication(entry));
  else unpackLibrary(entry, folder);
  writeFiles(folder, {
    'faultline.config.json': JSON.stringify({ testRunner: entry.runner, mutate: entry.mutate, testFiles: entry.spec }),
  });
  npmInstall(folder);
  fs.writeFileSync(path.join(folder, STAMP), stamp);
  return folder;
}

/** What a prepared folder, or a copy of one, was made from. */
export function stampOf(folder) {
  const file = path.join(folder, STAMP);
  return fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : undefined;
}

function filesOfApplication({ name }) {
  const folder = path.join(import.meta.dirname, 'apps', name);
  const files = fs
    .readdirSync(folder, { recursive: true })
    .filter((file) => !file.startsWith('node_modules') && fs.statSync(path.join(folder, file)).isFile());
  return Object.fromEntries(files.sort().map((file) => [file, fs.readFileSync(path.join(folder, file), 'utf8')]));
}

function unpackLibrary(entry, folder) {
  const run = (command, ...args) => execFileSync(command, args, { cwd: folder, encoding: 'utf8' }).trim();
  const tarball = run('npm', 'pack', '--silent', '--ignore-scripts', entry.package);
  run('tar', 'xzf', tarball, '--strip-components=1', '--no-same-owner', '--warning=no-unknown-keyword');
  run('sh', '-c', `rm -rf ${[tarball, ...entry.remove].join(' ')}`);

  const manifest = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
  if ('jest.config.json' in entry.files) delete manifest.jest;
  writeFiles(folder, {
    'package.json': JSON.stringify({ ...manifest, devDependencies: entry.devDependencies }, null, 2),
    ...entry.files,
  });
}

export function writeFiles(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
  }
}
