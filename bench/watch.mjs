// `node bench/watch.mjs [NAME...] [--seed N] [--saves N]`: the time from a save to its verdicts, in the engine behind
// `faultline watch`.
import fs from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { benchFolder, corpus, prepare } from './corpus.mjs';
import { machine, measure, printTable } from './measure.mjs';

const PROJECTS = ['css-to-react-native', 'zod', 'react-tasks'];
const TARGET_MS = 3000;

const { values, positionals } = parseArgs({
  options: {
    here: { type: 'string' },
    seed: { type: 'string', default: '1' },
    saves: { type: 'string', default: '9' },
  },
  allowPositionals: true,
});
if (values.here) fs.writeFileSync(values.here, JSON.stringify(await timeSaves()));
else await compare(positionals.length > 0 ? positionals : PROJECTS);

async function compare(names) {
  const rows = [];
  for (const name of names) {
    const folder = path.join(benchFolder, '.watch', name);
    fs.rmSync(folder, { recursive: true, force: true });
    fs.cpSync(prepare(corpus.find((one) => one.name === name)), folder, { recursive: true, verbatimSymlinks: true });
    const file = `${folder}.json`;
    await measure(
      ['node', import.meta.filename, '--here', file, '--seed', values.seed, '--saves', values.saves],
      folder,
    );
    for (const [kind, saves] of Object.entries(JSON.parse(fs.readFileSync(file, 'utf8')))) {
      const sorted = (figure) => saves.map((save) => save[figure]).sort((a, b) => a - b);
      const median = (figure) => sorted(figure)[saves.length >> 1];
      const seconds = (ms) => `${(ms / 1000).toFixed(1)} s`;
      rows.push({
        Project: name,
        Save: `one ${kind}`,
        'First verdict': seconds(median('firstMs')),
        'Last of those that come first': seconds(median('focusMs')),
        'Last of all': seconds(median('lastMs')),
        'Slowest save': seconds(sorted('lastMs').at(-1)),
        'Within 3 s': `${saves.filter(({ lastMs }) => lastMs <= TARGET_MS).length} of ${saves.length}`,
        'Mutants judged again': median('judged'),
      });
    }
  }
  printTable(rows);
  console.log(`\n${machine()}.`);
}

/** In the working directory. The functions are drawn from all that the tests run, and the tests from all there are. */
async function timeSaves() {
  const { LiveEngine } = await import('../packages/core/dist/live/live-engine.js');
  const { shuffler } = await import('@faultline/runtime');
  const engine = await LiveEngine.open({ logLevel: 'warn' });
  const figures = {};
  try {
    const { files, testFiles } = await engine.judge();
    const isRun = (file, { loc }) =>
      files[file].mutants.some(
        ({ status, location: { start } }) =>
          status !== 'NoCoverage' &&
          isBefore(loc.start, start) &&
          isBefore({ ...start, column: start.column - 1 }, loc.end),
      );
    const isTest = (_, __, call) => /^(it|test)$/.test(call.callee?.name ?? call.callee?.callee?.object?.name ?? '');
    const kinds = { function: await bodiesIn(files, isRun), test: await bodiesIn(testFiles, isTest) };
    for (const [kind, bodies] of Object.entries(kinds)) {
      figures[kind] = [];
      for (const body of shuffler(Number(values.seed))(bodies).slice(0, Number(values.saves)))
        figures[kind].push(await timeSave(engine, body));
    }
  } finally {
    await engine.close();
  }
  return figures;
}

function isBefore(one, other) {
  return (one.line - other.line || one.column - other.column) < 0;
}

/** Each by its file and its place among the file's functions, which no save changes. */
async function bodiesIn(files, isWanted) {
  const found = [];
  for (const file of Object.keys(files).sort()) {
    for (const [index, { node, parent }] of (await functionsIn(file)).entries())
      if (isWanted(file, node.body, parent.node)) found.push({ file, index });
  }
  return found;
}

async function functionsIn(name) {
  const { readFile } = await import('../packages/instrumenter/dist/read.js');
  const { isFunction } = await import('../packages/instrumenter/dist/syntax/tree.js');
  const { scripts } = await readFile({ name, content: fs.readFileSync(name, 'utf8') }, {});
  return scripts.flatMap(({ paths }) => paths.filter(({ node }) => isFunction(node)));
}

/** Puts a line of its own at the start of the body. The time begins with the write, so it includes the watcher's. */
async function timeSave(engine, { file, index }) {
  const text = fs.readFileSync(file, 'utf8');
  const { type, start, end, loc } = (await functionsIn(file))[index].node.body;
  const body = text.slice(start, end);
  const edited = type === 'BlockStatement' ? `{\nvoid 0;${body.slice(1)}` : `0 ? 0 :\n${body}`;
  const change = engine.nextChange(new AbortController().signal);
  await new Promise((resolve) => setTimeout(resolve, 300));
  const savedAt = performance.now();
  fs.writeFileSync(file, text.slice(0, start) + edited + text.slice(end));
  await change;
  const [times, focus] = [new Map(), new Set()];
  const note = ({ id }, { isKnown, isFirst }) => {
    if (isKnown || times.has(id)) return;
    times.set(id, performance.now() - savedAt);
    if (isFirst) focus.add(id);
  };
  let baselineMs;
  const onProgress = ({ stage }) => stage === 'trials' && (baselineMs ??= performance.now() - savedAt);
  await engine.judge({}, { onEarlyKill: note, onResult: note, onProgress });
  const lastMs = performance.now() - savedAt;
  // A save that leaves nothing to judge again has its answer when the engine says so.
  const firstMs = Math.min(lastMs, ...times.values());
  const focusMs = Math.max(firstMs, ...[...focus].map((id) => times.get(id)));
  return { file, line: loc.start.line, firstMs, focusMs, baselineMs, lastMs, focus: focus.size, judged: times.size };
}
