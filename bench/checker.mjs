// Measures the TypeScript checker on a real project from npm, with TypeScript 6 and 7.
//
//   node bench/checker.mjs agree [6] [7]   our verdicts beside plain `tsc`'s, on a seeded sample
//   node bench/checker.mjs time [6] [7]    each tool's checker by itself, on the same mutants
//   node bench/checker.mjs runs [6] [7]    whole runs of each tool, with its checker and without (slow)
//
// --sample N (60), --seed N (1), --folder DIR (kept between runs; by default in the temp folder)
import { execFileSync, execSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { SourceText } from '@faultline/plugin-kit';
import { shuffler } from '@faultline/runtime';

const PROJECT = 'prosemirror-changeset@2.3.1';
const DEPENDENCIES = {
  mocha: '11.8.0',
  tsx: '4.23.15',
  ist: '1.1.7',
  'prosemirror-model': '1.25.13',
  'prosemirror-test-builder': '1.1.1',
  'prosemirror-transform': '1.13.0',
};
const STRYKER = {
  '@stryker-mutator/core': '10.1.1',
  '@stryker-mutator/typescript-checker': '10.1.1',
  '@stryker-mutator/mocha-runner': '10',
};
const ALONE = { 6: { typescript: '6.0' }, 7: { typescript: '7' } };
// StrykerJS drives only 7.0, and only with an older TypeScript beside it. Both tools get the same compiler.
const SHARED = { 6: ALONE[6], 7: { ...ALONE[6], '@typescript/native': 'npm:typescript@7.0' } };
const TSCONFIG = {
  compilerOptions: {
    strict: true,
    noEmit: true,
    target: 'es2020',
    module: 'esnext',
    moduleResolution: 'bundler',
    skipLibCheck: true,
    types: [],
    paths: { 'prosemirror-changeset': ['./src/changeset.ts'] },
  },
  include: ['src'],
};
const FAULTLINE = path.resolve(import.meta.dirname, '../packages/core/bin/faultline.js');

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    sample: { type: 'string', default: '60' },
    seed: { type: 'string', default: '1' },
    folder: { type: 'string', default: path.join(os.tmpdir(), 'faultline-checker-bench') },
  },
});

function prepare(name, dependencies) {
  const root = path.resolve(flags.folder, name);
  if (fs.existsSync(path.join(root, 'node_modules/.package-lock.json'))) return root;
  fs.mkdirSync(root, { recursive: true });
  const shell = (command) => execSync(command, { cwd: root, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
  const write = (file, value) => fs.writeFileSync(path.join(root, file), JSON.stringify(value, undefined, 2));
  shell(`tar -xzf ${shell(`npm pack ${PROJECT} --loglevel=error`).trim()} --strip-components=1`);
  fs.rmSync(path.join(root, 'dist'), { recursive: true });
  write('package.json', { private: true, type: 'module', dependencies: { ...DEPENDENCIES, ...dependencies } });
  write('tsconfig.json', TSCONFIG);
  write('.mocharc.json', { require: ['tsx'], spec: ['test/test-*.ts'] });
  shell('npm install --ignore-scripts --legacy-peer-deps --no-audit --no-fund --loglevel=error');
  return root;
}

function listMutants(root) {
  const args = [FAULTLINE, 'list', '--json', '--mutate', 'src/*.ts', '--testRunner', 'mocha'];
  return JSON.parse(execFileSync(process.execPath, args, { cwd: root, encoding: 'utf8' })).mutants;
}

/** Drives a checker as its tool does. Returns the ids of the mutants that it rejects. */
async function rejectedBy(plugins, root, major, mutants) {
  const { createInjector } = await import('typed-inject');
  const logger = new Proxy({}, { get: () => () => false });
  const typescriptChecker = { prioritizePerformanceOverAccuracy: true, experimentalNativePreview: major === '7' };
  const checker = createInjector()
    .provideValue('options', { root, tsconfigFile: 'tsconfig.json', typescriptChecker })
    .provideValue('getLogger', () => logger)
    .provideValue('logger', logger)
    .injectFunction(plugins[0].factory);
  const byId = new Map(mutants.map((mutant) => [mutant.id, mutant]));
  const rejected = new Set();
  await checker.init();
  for (const ids of await checker.group(mutants)) {
    const results = await checker.check(ids.map((id) => byId.get(id)));
    for (const id of ids) if (results[id].status === 'compileError') rejected.add(id);
  }
  await checker.dispose?.();
  return rejected;
}

const ourPlugins = async () => (await import('@faultline/typescript-checker')).faultlinePlugins;

async function agree(major) {
  const root = prepare(`alone-${major}`, ALONE[major]);
  const tsc = (...args) =>
    spawnSync(process.execPath, ['node_modules/typescript/bin/tsc', ...args], { cwd: root, encoding: 'utf8' });
  const mutants = listMutants(root);
  const rejected = await rejectedBy(await ourPlugins(), root, major, mutants);
  const sample = shuffler(Number(flags.seed))([...mutants]).slice(0, Number(flags.sample));
  const wrong = sample.filter(({ id, fileName, location, replacement }) => {
    const file = path.join(root, fileName);
    const text = fs.readFileSync(file, 'utf8');
    fs.writeFileSync(file, new SourceText(text).replace(location, replacement));
    try {
      return /error TS/.test(tsc().stdout) !== rejected.has(id);
    } finally {
      fs.writeFileSync(file, text);
    }
  });
  console.log(`TypeScript ${tsc('--version').stdout.trim()}: ${rejected.size} of ${mutants.length} mutants rejected.`);
  const among = sample.filter(({ id }) => rejected.has(id)).length;
  console.log(`tsc agrees on ${sample.length - wrong.length} of ${sample.length}, of which ${among} are rejected.`);
  for (const { id, fileName, location, replacement } of wrong)
    console.log(`  ${fileName}:${location.start.line} ${replacement} was ${rejected.has(id) ? 'rejected' : 'passed'}`);
  if (wrong.length > 0) process.exitCode = 1;
}

/** In a process of its own, so that loading the compiler counts for both. */
async function checkAll(tool, major) {
  const root = process.cwd();
  let mutants = JSON.parse(fs.readFileSync(0, 'utf8'));
  let plugins = ourPlugins;
  if (tool === 'StrykerJS') {
    const entry = createRequire(path.join(root, 'package.json')).resolve('@stryker-mutator/typescript-checker');
    plugins = async () => (await import(pathToFileURL(entry))).strykerPlugins;
    const fromZero = ({ line, column }) => ({ line: line - 1, column: column - 1 });
    mutants = mutants.map(({ fileName, location: { start, end }, ...rest }) => {
      return { ...rest, fileName: path.join(root, fileName), location: { start: fromZero(start), end: fromZero(end) } };
    });
  }
  console.log((await rejectedBy(await plugins(), root, major, mutants)).size);
  // StrykerJS's checker leaves its watchers open.
  process.exit();
}

function timed(root, args, input) {
  const start = performance.now();
  const output = execFileSync(process.execPath, args, { cwd: root, input, encoding: 'utf8', maxBuffer: 2 ** 28 });
  return { seconds: (performance.now() - start) / 1000, output: output.trim() };
}

function compare(major, measure) {
  const root = prepare(`shared-${major}`, { ...SHARED[major], ...STRYKER });
  const [ours, theirs] = ['Faultline', 'StrykerJS'].map((tool) => {
    const { seconds, note } = measure(root, tool);
    console.log(`TypeScript ${major}, ${tool}: ${seconds.toFixed(1)} s (${note})`);
    return seconds;
  });
  console.log(`TypeScript ${major}: Faultline's checker takes ${(ours / theirs).toFixed(2)} of StrykerJS's time.`);
}

const time = (major) =>
  compare(major, (root, tool) => {
    const mutants = listMutants(root);
    const { seconds, output } = timed(root, [import.meta.filename, tool, major], JSON.stringify(mutants));
    return { seconds, note: `${output} of ${mutants.length} mutants rejected` };
  });

const runs = (major) =>
  compare(major, (root, tool) => {
    const command = tool === 'Faultline' ? FAULTLINE : 'node_modules/@stryker-mutator/core/bin/stryker.js';
    const [without, checked] = [[], ['typescript']].map((checkers) => {
      const typescriptChecker = { experimentalNativePreview: major === '7' };
      const config = { testRunner: 'mocha', mutate: ['src/*.ts'], reporters: [], checkers, typescriptChecker };
      fs.writeFileSync(path.join(root, 'stryker.config.json'), JSON.stringify(config));
      return timed(root, [command, 'run']).seconds;
    });
    return { seconds: checked - without, note: `added to a run of ${without.toFixed(1)} s` };
  });

const [mode, ...majors] = positionals;
const action = { agree, time, runs }[mode];
if (mode === 'Faultline' || mode === 'StrykerJS') await checkAll(mode, majors[0]);
else if (action && majors.every((major) => major in ALONE))
  for (const major of majors.length > 0 ? majors : ['6', '7']) await action(major);
else {
  console.error('Usage: node bench/checker.mjs agree|time|runs [6] [7] [--sample N] [--seed N] [--folder DIR]');
  process.exitCode = 2;
}
