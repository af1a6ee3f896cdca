// Measures how many of the corpus's undetected mutants `faultline suggest` kills with no model.
//   node bench/suggest.mjs [NAME...]
// In a copy of each project it applies the patch, runs the plain suite, and has a new run judge the same mutants.
import { execSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { corpus, prepare } from './corpus.mjs';

const bin = path.join(import.meta.dirname, '../packages/core/bin/faultline.js');
const names = process.argv.slice(2);

function measure(entry, cwd) {
  const faultline = (...args) => {
    const { status, stdout, stderr } = spawnSync(process.execPath, [bin, ...args], {
      cwd,
      encoding: 'utf8',
      maxBuffer: Infinity,
    });
    // `verify` ends with 1 while any mutant is undetected.
    if (status !== 0 && status !== 1) throw new Error(`faultline ${args[0]} failed in ${entry.name}:\n${stderr}`);
    return stdout;
  };
  const file = path.join(cwd, 'reports/mutation/mutation.json');
  const mutants = () => Object.values(JSON.parse(fs.readFileSync(file, 'utf8')).files).flatMap((one) => one.mutants);
  if (!fs.existsSync(file) || mutants().some(({ status }) => status === 'Pending'))
    faultline('run', '--reporters', 'json');
  const undetected = mutants().filter(({ status }) => status === 'Survived' || status === 'NoCoverage');

  const patch = faultline('suggest');
  const claimed = [...patch.matchAll(/^# +kills (\w+):/gm)].map(([, id]) => id);
  if (claimed.length > 0) {
    execSync('git apply', { cwd, input: patch });
    execSync(entry.testCommand, { cwd, stdio: 'pipe', maxBuffer: Infinity });
    faultline('verify', '--reporters', 'json', ...claimed);
  }
  const confirmed = mutants().filter(({ id, status }) => claimed.includes(id) && status === 'Killed');
  const tests = patch.match(/^# \S/gm)?.slice(1) ?? [];
  return [undetected.length, tests.length, claimed.length, confirmed.length];
}

const row = (name, figures) =>
  `| ${[name, ...figures, `${Math.round((100 * figures[3]) / figures[0])}%`].join(' | ')} |`;
console.log('| Project | Undetected | Tests | Said to be killed | Confirmed | Share |\n|---|--:|--:|--:|--:|--:|');
let sums = [0, 0, 0, 0];
for (const entry of corpus.filter(({ name }) => names.length === 0 || names.includes(name))) {
  const copy = fs.mkdtempSync(path.join(os.tmpdir(), 'faultline-suggest-'));
  try {
    fs.cpSync(prepare(entry), copy, { recursive: true, verbatimSymlinks: true });
    const figures = measure(entry, copy);
    sums = sums.map((sum, index) => sum + figures[index]);
    console.log(row(entry.name, figures));
    if (figures[2] !== figures[3]) process.exitCode = 1;
  } finally {
    fs.rmSync(copy, { recursive: true, force: true });
  }
}
console.log(row('All', sums));
