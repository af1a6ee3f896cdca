// `node bench/pull-request.mjs`: `--since` for a change to one function, and `--incremental` with no change, beside the plain suite.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { benchFolder, corpus, prepare } from './corpus.mjs';
import { machine, measure, measureFaultline, mutantsIn, printTable } from './measure.mjs';

/** Each line of the function gets a comment at its end. */
const FUNCTIONS = {
  'css-to-react-native': ['src/transforms/flex.js', /^export default [^]*?^\}/m],
  'query-core': ['src/mutationCache.ts', /^ {2}remove\([^]*?^ {2}\}/m],
  'prosemirror-changeset': ['src/simplify.ts', /^function getText[^]*?^\}/m],
};

const rows = [];
for (const [name, [file, pattern]] of Object.entries(FUNCTIONS)) {
  const entry = corpus.find((one) => one.name === name);
  const folder = path.join(benchFolder, '.pull-request', name);
  fs.rmSync(folder, { recursive: true, force: true });
  fs.cpSync(prepare(entry), folder, { recursive: true, verbatimSymlinks: true });
  fs.writeFileSync(path.join(folder, '.gitignore'), 'node_modules\nreports\n');
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=bench', '-c', 'user.email=bench@example.com', ...args], {
      cwd: folder,
      stdio: 'ignore',
    });
  for (const args of [['init'], ['add', '.'], ['commit', '--message', 'Start']]) git(...args);

  const plain = await measure(entry.testCommand.replace(/^npx /, ''), folder);
  await measureFaultline(folder, '--incremental');
  const unchanged = await measureFaultline(folder, '--incremental');
  const text = fs.readFileSync(path.join(folder, file), 'utf8');
  fs.writeFileSync(
    path.join(folder, file),
    text.replace(pattern, (body) => body.replace(/(?<=.)$/gm, ' // changed')),
  );
  const since = await measureFaultline(folder, '--since', 'HEAD');
  const beside = ({ seconds }) => `${seconds.toFixed(1)} s (${(seconds / plain.seconds).toFixed(1)} times)`;
  rows.push({
    Project: name,
    'Plain suite': `${plain.seconds.toFixed(1)} s`,
    'Mutants changed': mutantsIn(since.report).length,
    '`--since`': beside(since),
    '`--incremental`': beside(unchanged),
  });
}
printTable(rows);
console.log(`\n${machine()}.`);
