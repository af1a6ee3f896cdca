// `node bench/watch.mjs [NAME...]`: the time from a save to its verdicts, in the engine behind `faultline watch`.
import fs from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { benchFolder, corpus, prepare } from './corpus.mjs';
import { machine, measure, printTable } from './measure.mjs';

/** A save puts a statement of its own after the first match of the pattern, which ends where a body begins. */
const SAVES = {
  'css-to-react-native': {
    function: [
      ['src/transforms/aspectRatio.js', /^export default .*\{$/m],
      ['src/transforms/border.js', /^export default .*\{$/m],
      ['src/transforms/flex.js', /^export default .*\{$/m],
      ['src/transforms/fontFamily.js', /^export default .*\{$/m],
      ['src/transforms/textDecorationLine.js', /^export default .*\{$/m],
    ],
    test: ['border', 'flex', 'font', 'transform', 'units'].map((name) => [`src/__tests__/${name}.js`, /\bit\(.*\{$/m]),
  },
  zod: {
    function: ['LessThan', 'MultipleOf', 'MinSize', 'MaxLength', 'StartsWith'].map((name) => [
      'src/v4/core/checks.ts',
      new RegExp(`^export const \\$ZodCheck${name}:[^]*?_zod\\.check = .*\\{$`, 'm'),
    ]),
    test: ['array', 'bigint', 'date', 'number', 'string'].map((name) => [
      `src/v4/classic/tests/${name}.test.ts`,
      /^test\(.*\{$/m,
    ]),
  },
  'react-tasks': {
    function: [
      ['src/lib/tasks.ts', /^export function dueLabel.*\{$/m],
      ['src/lib/tasks.ts', /^export function visibleTasks.*\{$/m],
      ['src/hooks/useDebounced.ts', /^export function .*\{$/m],
      ['src/components/TaskItem.tsx', /^export function .*\{$/m],
      ['src/components/TaskForm.tsx', /^export function .*\{$/m],
    ],
    test: ['App.test.tsx', 'TaskForm.test.tsx', 'TasksPage.test.tsx', 'tasks.test.ts', 'useDebounced.test.ts'].map(
      (name) => [`test/${name}`, /\b(it|test)\(.*\{$/m],
    ),
  },
};

const { values, positionals } = parseArgs({ options: { here: { type: 'string' } }, allowPositionals: true });
if (values.here) fs.writeFileSync(values.here, JSON.stringify(await timeSaves(SAVES[positionals[0]])));
else await compare(positionals.length > 0 ? positionals : Object.keys(SAVES));

async function compare(names) {
  const rows = [];
  for (const name of names) {
    const folder = path.join(benchFolder, '.watch', name);
    fs.rmSync(folder, { recursive: true, force: true });
    fs.cpSync(prepare(corpus.find((one) => one.name === name)), folder, { recursive: true, verbatimSymlinks: true });
    const file = `${folder}.json`;
    await measure(['node', import.meta.filename, '--here', file, name], folder);
    for (const [kind, saves] of Object.entries(JSON.parse(fs.readFileSync(file, 'utf8')))) {
      const median = (figure) => saves.map((save) => save[figure]).sort((a, b) => a - b)[saves.length >> 1];
      const seconds = (figure) => `${(median(figure) / 1000).toFixed(1)} s`;
      rows.push({
        Project: name,
        Save: `one ${kind}`,
        'First verdict': seconds('firstMs'),
        'Last of those that come first': seconds('focusMs'),
        'Last of all': seconds('lastMs'),
        'Mutants that come first': median('focus'),
        'Mutants judged again': median('judged'),
      });
    }
  }
  printTable(rows);
  console.log(`\n${machine()}.`);
}

/** In the working directory. Each save begins with the write, so that it includes the wait for the watcher. */
async function timeSaves(kinds) {
  const { LiveEngine } = await import('../packages/core/dist/live/live-engine.js');
  const engine = await LiveEngine.open({ logLevel: 'warn' });
  const figures = {};
  try {
    await engine.judge();
    for (const [kind, saves] of Object.entries(kinds)) {
      figures[kind] = [];
      for (const [file, pattern] of saves) figures[kind].push(await timeSave(engine, file, pattern));
    }
  } finally {
    await engine.close();
  }
  return figures;
}

async function timeSave(engine, file, pattern) {
  const text = fs.readFileSync(file, 'utf8');
  if (!pattern.test(text)) throw new Error(`${pattern} is not in ${file}.`);
  const change = engine.nextChange(new AbortController().signal);
  await new Promise((resolve) => setTimeout(resolve, 500));
  const start = performance.now();
  fs.writeFileSync(
    file,
    text.replace(pattern, (head) => `${head}\nvoid ${Date.now()};`),
  );
  await change;
  const [times, focus] = [new Map(), new Set()];
  const note = ({ id }, { isKnown, isFirst }) => {
    if (isKnown || times.has(id)) return;
    times.set(id, performance.now() - start);
    if (isFirst) focus.add(id);
  };
  await engine.judge({}, { onEarlyKill: note, onResult: note });
  const lastMs = performance.now() - start;
  // A save that leaves nothing to judge again has its answer when the engine says so.
  const firstMs = Math.min(lastMs, ...times.values());
  const focusMs = Math.max(firstMs, ...[...focus].map((id) => times.get(id)));
  return { file, firstMs, focusMs, lastMs, focus: focus.size, judged: times.size };
}
