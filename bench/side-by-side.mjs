// `npm run bench [project...] [-- --reuse] [-- --prepare] [-- --runs N]`: Faultline and StrykerJS on the corpus.
// See docs/benchmark.md.
import { parseArgs } from 'node:util';
import { corpus, prepare } from './corpus.mjs';
import { machine, measureFaultline, mutantsIn, printTable } from './measure.mjs';
import { compareReports, measureStryker, prepareStryker } from './stryker.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { reuse: { type: 'boolean' }, prepare: { type: 'boolean' }, runs: { type: 'string', default: '3' } },
});
const names = corpus.map(({ name }) => name);
if (positionals.some((name) => !names.includes(name))) {
  console.error(`The projects are: ${names.join(', ')}.`);
  process.exit(2);
}
const runs = Number(values.runs);
if (!Number.isInteger(runs) || runs < 1) {
  console.error(`--runs takes a whole number from 1, not "${values.runs}".`);
  process.exit(2);
}

/** The run with the median time; of two in the middle, the slower. */
async function medianRun(folder, flags) {
  const all = [];
  while (all.length < runs) all.push(await measureFaultline(folder, ...flags));
  return all.sort((a, b) => a.seconds - b.seconds)[Math.floor(runs / 2)];
}

const seconds = (ms) => (ms / 1000).toFixed(1);
const [results, profiles] = [[], []];
const ratios = { libraries: [], applications: [] };
for (const entry of corpus.filter(({ name }) => positionals.length === 0 || positionals.includes(name))) {
  const folder = prepare(entry);
  const strykerFolder = prepareStryker(entry, folder);
  if (values.prepare) continue;
  const flags = entry.subset ? ['--mutate', entry.subset.join()] : [];
  const theirs = await measureStryker(strykerFolder, { reuse: values.reuse, flags });
  const ours = await medianRun(folder, flags);
  const { stages, work, floor, workers } = ours.report.faultline.time;
  // Memory is compared at the same number of workers.
  const { peakMB } = workers > 2 ? await measureFaultline(folder, ...flags, '--concurrency', '2') : ours;
  const { shared, differing } = compareReports(ours.report, theirs.report);
  for (const { our, their } of differing) {
    const { line, column } = our.location.start;
    console.error(
      `${entry.name} ${our.file}:${line}:${column} ${our.id}: ${our.status} here, ${their.status} in StrykerJS`,
    );
  }
  const ratio = theirs.seconds / ours.seconds;
  ratios[entry.application ? 'applications' : 'libraries'].push(ratio);
  results.push({
    Project: `${entry.name} (${entry.runner}${entry.subset ? `, only ${entry.subset.join(', ')}` : ''})`,
    Mutants: mutantsIn(ours.report).length,
    'Of theirs': `${shared} of ${mutantsIn(theirs.report).length}`,
    'StrykerJS s': theirs.seconds.toFixed(1),
    'Faultline s': ours.seconds.toFixed(1),
    Ratio: ratio.toFixed(1),
    'StrykerJS MB': theirs.peakMB,
    'Faultline MB': peakMB,
    'Verdicts that differ': differing.length,
  });
  const startUp = ours.seconds * 1000 - stages.instrumenting - stages.baseline - stages.trials;
  const times = {
    startUp,
    instrumenting: stages.instrumenting,
    baseline: stages.baseline,
    trials: stages.trials,
    ...work,
    floor,
  };
  profiles.push({
    Project: entry.name,
    workers,
    ...Object.fromEntries(Object.entries(times).map(([name, ms]) => [name, seconds(ms)])),
  });
  console.error(Object.values(results.at(-1)).join(' | '));
}

if (results.length > 0) {
  printTable(results);
  console.log();
  for (const [kind, list] of Object.entries(ratios).filter(([, list]) => list.length > 0)) {
    const mean = Math.exp(list.reduce((sum, ratio) => sum + Math.log(ratio), 0) / list.length);
    console.log(`Geometric mean of the ${kind}: ${mean.toFixed(1)} times.`);
  }
  console.log(`Faultline's figures are from ${runs === 1 ? 'one run' : `the median of ${runs} runs`}. ${machine()}.`);
  printTable(profiles);
}
