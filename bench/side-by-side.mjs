// `npm run bench [project...] [-- --reuse] [-- --prepare]`: Faultline and StrykerJS on the corpus. See docs/benchmark.md.
import { parseArgs } from 'node:util';
import { corpus, prepare } from './corpus.mjs';
import { machine, measureFaultline, mutantsIn, printTable } from './measure.mjs';
import { compareReports, measureStryker, prepareStryker } from './stryker.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { reuse: { type: 'boolean' }, prepare: { type: 'boolean' } },
});
const names = corpus.map(({ name }) => name);
if (positionals.some((name) => !names.includes(name))) {
  console.error(`The projects are: ${names.join(', ')}.`);
  process.exit(2);
}

const seconds = (ms) => (ms / 1000).toFixed(1);
const [results, profiles, ratios] = [[], [], []];
for (const entry of corpus.filter(({ name }) => positionals.length === 0 || positionals.includes(name))) {
  const folder = prepare(entry);
  const strykerFolder = prepareStryker(entry, folder);
  if (values.prepare) continue;
  const flags = entry.subset ? ['--mutate', entry.subset.join()] : [];
  const theirs = await measureStryker(strykerFolder, { reuse: values.reuse, flags });
  const ours = await measureFaultline(folder, ...flags);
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
  ratios.push(theirs.seconds / ours.seconds);
  results.push({
    Project: `${entry.name} (${entry.runner}${entry.subset ? `, only ${entry.subset.join(', ')}` : ''})`,
    Mutants: mutantsIn(ours.report).length,
    'Of theirs': `${shared} of ${mutantsIn(theirs.report).length}`,
    'StrykerJS s': theirs.seconds.toFixed(1),
    'Faultline s': ours.seconds.toFixed(1),
    Ratio: ratios.at(-1).toFixed(1),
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
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  console.log(`\nGeometric mean: ${mean.toFixed(1)} times. ${machine()}.`);
  printTable(profiles);
}
