// The real projects that the benchmarks run on, unpacked from npm into a temp folder.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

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
  const stamp = path.join(folder, 'node_modules', '.corpus-entry.json');
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === JSON.stringify(entry)) return folder;

  const run = (command, ...args) => execFileSync(command, args, { cwd: folder, encoding: 'utf8' }).trim();
  fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(folder, { recursive: true });
  const tarball = run('npm', 'pack', '--silent', '--ignore-scripts', entry.package);
  run('tar', 'xzf', tarball, '--strip-components=1', '--no-same-owner', '--warning=no-unknown-keyword');
  run('sh', '-c', `rm -rf ${[tarball, ...entry.remove].join(' ')}`);

  const manifest = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
  if ('jest.config.json' in entry.files) delete manifest.jest;
  writeFiles(folder, {
    'package.json': JSON.stringify({ ...manifest, devDependencies: entry.devDependencies }, null, 2),
    'faultline.config.json': JSON.stringify({ testRunner: entry.runner, mutate: entry.mutate, testFiles: entry.spec }),
    ...entry.files,
  });
  npmInstall(folder);
  fs.writeFileSync(stamp, JSON.stringify(entry));
  return folder;
}

export function writeFiles(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
  }
}
