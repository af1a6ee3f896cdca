// `node bench/verify.mjs`: `faultline verify` for one survivor, beside a plain run of the test files that reach it.
import fs from 'node:fs';
import path from 'node:path';
import { benchFolder, corpus, prepare } from './corpus.mjs';
import { FAULTLINE, machine, measure, measureFaultline, mutantsIn, printTable } from './measure.mjs';

/** The code to take the survivor from, and the command that runs some test files. */
const PROJECTS = {
  'css-to-react-native': ['src/transforms/flex.js', 'jest -c jest.config.json'],
  jmespath: ['jmespath.js:300-420', 'mocha'],
  'query-core': ['src/mutationCache.ts', 'vitest run'],
};

const rows = [];
for (const [name, [mutate, command]] of Object.entries(PROJECTS)) {
  const folder = path.join(benchFolder, '.verify', name);
  fs.rmSync(folder, { recursive: true, force: true });
  fs.cpSync(prepare(corpus.find((one) => one.name === name)), folder, { recursive: true, verbatimSymlinks: true });
  const { report } = await measureFaultline(folder, '--mutate', mutate);
  const { id, coveredBy } = mutantsIn(report).find((mutant) => mutant.status === 'Survived' && !mutant.static);
  const reaching = Object.keys(report.testFiles).filter((file) =>
    report.testFiles[file].tests.some((test) => coveredBy.includes(test.id)),
  );
  const plain = await measure([...command.split(' '), ...reaching], folder);
  // It still survives, so the exit code is 1.
  const verify = await measure(`node '${FAULTLINE}' verify ${id}; test $? = 1`, folder);
  rows.push({
    Project: name,
    'Test files': reaching.length,
    'Plain run of those': `${plain.seconds.toFixed(1)} s`,
    '`verify`': `${verify.seconds.toFixed(1)} s`,
    'Two plain runs and a second': `${(2 * plain.seconds + 1).toFixed(1)} s`,
  });
}
printTable(rows);
console.log(`\n${machine()}.`);
