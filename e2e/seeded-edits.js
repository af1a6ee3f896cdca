// A small project that changes at random, and the check that the live engine keeps up with it.
import fs from 'node:fs';
import path from 'node:path';
import v8 from 'node:v8';
import vm from 'node:vm';
import { shuffler } from '@faultline/runtime';
import { descendantsOf, usageOf } from '@faultline/runtime/process-tree';
import { expect, onTestFinished } from 'vitest';
import { LiveEngine } from '../packages/core/dist/live/live-engine.js';
import { committed, git } from '../packages/core/test/command-support.js';
import { project } from './support.js';

const NUMBERS = [1, 2, 3, 4, 5, 6];

/** Each changes the model of the project. `pick` draws one of a list. */
const EDITS = {
  source: ({ modules }, pick) => Object.assign(pick(modules), { limit: pick(NUMBERS), factor: pick([2, 3, 4]) }),
  // These three change one function and no test.
  rewording: ({ modules }, pick) => toggle(pick(modules), 'isReworded'),
  lowCase: ({ modules }, pick) => toggle(pick(modules), 'lowScales'),
  spare: (model) => toggle(model, 'isSpareRight'),
  import: ({ modules }, pick) => toggle(pick(modules), 'usesBase'),
  base: (model, pick) => (model.offset = pick(NUMBERS)),
  test: ({ modules }, pick) => (pick(modules).inputs = [pick(NUMBERS), pick(NUMBERS)]),
  helper: (model) => toggle(model, 'isLoose'),
  data: (model, pick) => (model.sample = pick(NUMBERS)),
  snapshot: (model, pick) => (model.label = pick(['', 'none', 'nothing'])),
  wrongSnapshot: (model) => (model.broken = 'snapshot'),
  brokenSource: (model) => (model.broken = 'source'),
  brokenTest: (model) => (model.broken = 'test'),
  rename: (model, pick) => (pick(model.modules).name = `m${model.made++}`),
  addition: (model) => model.modules.length < 4 && model.modules.push(newModule(model)),
  deletion: ({ modules }, pick) => modules.length > 1 && modules.splice(modules.indexOf(pick(modules)), 1),
  testDeletion: ({ modules }, pick) => toggle(pick(modules), 'hasTest'),
  config: (model) => toggle(model, 'skipsStrings'),
};
/** These leave the names of the files, and the workers, as they are. */
export const TEXT_EDITS = [
  'source',
  'rewording',
  'lowCase',
  'spare',
  'import',
  'base',
  'test',
  'helper',
  'data',
  'snapshot',
];
export const ALL_EDITS = [...TEXT_EDITS, 'source', 'test', ...Object.keys(EDITS), 'branch'];

function toggle(object, name) {
  object[name] = !object[name];
}

function newModule(model) {
  return { name: `m${model.made++}`, limit: 3, factor: 2, usesBase: true, inputs: [2, 5], hasTest: true };
}

/** Unless the model says that something is broken, the tests pass. */
function filesOf({ modules, offset, isLoose, sample, label, broken, skipsStrings, isSpareRight }, runner) {
  const isEsm = runner === 'vitest';
  const take = (names, from) =>
    isEsm ? `import { ${names} } from '${from}';` : `const { ${names} } = require('${from}');`;
  const give = (name) => (isEsm ? `export const ${name} =` : `exports.${name} =`);
  const stored = JSON.stringify(broken === 'snapshot' ? 'wrong' : label);
  const header = isEsm
    ? '// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html'
    : '// Jest Snapshot v1, https://jestjs.io/docs/snapshot-testing';
  const compare =
    runner === 'mocha'
      ? "equal(label(0), JSON.parse(readFileSync('test/__snapshots__/base.test.js.snap', 'utf8')))"
      : 'expect(label(0)).toMatchSnapshot()';
  const files = {
    'package.json': JSON.stringify({
      type: isEsm ? 'module' : 'commonjs',
      scripts: { test: { vitest: 'vitest run --globals', jest: 'jest', mocha: 'mocha test/*.test.js' }[runner] },
    }),
    '.gitignore': 'node_modules\nreports\n',
    'faultline.config.json': JSON.stringify({
      reporters: ['json'],
      concurrency: 2,
      mutator: { excludedMutations: skipsStrings ? ['StringLiteral'] : [] },
    }),
    'src/base.js': [
      `${give('shift')} (n) => n + ${offset};`,
      `${give('label')} (n) => (n > 0 ? 'some' : '${label}');`,
      `const spare = () => ${isSpareRight ? 1 : '{\n  return 0;\n}'};`,
      `${give('sign')} (n) => (n > 0 ? 1 : spare());`,
      broken === 'source' ? 'if (' : '',
    ],
    'test/sample.json': JSON.stringify(sample),
    'test/helper.js': [
      take('equal', 'node:assert'),
      `${give('check')} (a, b) => ${isLoose ? 'equal(typeof a, typeof b)' : 'equal(a, b)'};`,
    ],
    'test/base.test.js': [
      ...[take('equal', 'node:assert'), take('readFileSync', 'node:fs'), take('label, sign', '../src/base.js')],
      `it('labels', () => { ${compare}; });`,
      "it('reads', () => { if (readFileSync('test/sample.json', 'utf8') > 3) equal(label(1), 'some'); });",
      "it('signs', () => { equal(sign(2), 1); });",
      broken === 'test' ? 'it((' : '',
    ],
    'test/__snapshots__/base.test.js.snap':
      runner === 'mocha' ? stored : `${header}\n\nexports[\`labels 1\`] = \`${stored}\`;\n`,
  };
  for (const { name, limit, factor, usesBase, inputs, hasTest, isReworded, lowScales } of modules) {
    const scaled = `${usesBase ? 'shift(n)' : 'n'} * ${factor}`;
    const resultOf = (n) => (n < limit ? 0 : (usesBase ? n + offset : n) * factor);
    files[`src/${name}.js`] = [
      usesBase ? take('shift', './base.js') : '',
      `function low(n) { return ${lowScales ? `n < ${limit} ? 0 : ${scaled}` : '0'}; }`,
      `${give('scale')} (n) => {`,
      isReworded ? `  if (${limit} > n) {\n    return low(n);\n  }` : `  if (n < ${limit}) return low(n);`,
      `  return ${scaled};`,
      '};',
    ];
    if (!hasTest) continue;
    files[`test/${name}.test.js`] = [
      ...[take('check', './helper.js'), take('scale', `../src/${name}.js`)],
      ...inputs.map((n, index) => `it('${name} ${index}', () => { check(scale(${n}), ${resultOf(n)}); });`),
    ];
  }
  return Object.fromEntries(Object.entries(files).map(([name, text]) => [name, [text].flat().join('\n')]));
}

/** By id, each mutant's status, the kind of its cause, and the names of the tests that reach it. */
function verdictsIn({ files, testFiles }) {
  const names = new Map(Object.values(testFiles).flatMap(({ tests }) => tests.map(({ id, name }) => [id, name])));
  const describe = ({ status, cause, coveredBy = [] }) => [
    status,
    cause?.kind,
    ...coveredBy.map((id) => names.get(id)).sort(),
  ];
  return Object.fromEntries(
    Object.values(files).flatMap(({ mutants }) => mutants.map((mutant) => [mutant.id, describe(mutant)])),
  );
}

function memoryInUse() {
  v8.setFlagsFromString('--expose-gc');
  vm.runInNewContext('gc')();
  const sizes = descendantsOf(process.pid).map((pid) => usageOf(pid).residentBytes);
  return { heap: process.memoryUsage().heapUsed, worker: Math.max(0, ...sizes) };
}

/**
 * Makes an edit of each of `kinds`, in order, and has the engine judge after each; some are overtaken by the next.
 * After every `every` edits, and the last, its verdicts must equal a fresh run's. Gives its memory at those times.
 */
export async function followEdits({ runner, kinds, seed, every }) {
  let draws = seed * 1e6;
  const pick = (list) => shuffler(draws++)([...list])[0];
  let model = { made: 0, offset: 1, sample: 1, label: 'none', modules: [] };
  model.modules.push(newModule(model), newModule(model));
  const made = project(filesOf(model, runner));
  const root = committed(made.root);
  git(root, 'branch', 'other');
  let [branch, away] = ['main', structuredClone(model)];

  const save = (before, after) => {
    for (const name of Object.keys(before)) if (!(name in after)) fs.rmSync(path.join(root, name));
    for (const [name, text] of Object.entries(after))
      if (text !== before[name]) fs.writeFileSync(path.join(root, name), text);
  };
  const edit = (kind) => {
    const before = filesOf(model, runner);
    model.broken = undefined;
    EDITS[kind]?.(model, pick);
    save(before, filesOf(model, runner));
    if (kind !== 'branch') return;
    git(root, 'add', '.');
    git(root, 'commit', '--allow-empty', '--message', 'Work');
    git(root, 'checkout', (branch = branch === 'main' ? 'other' : 'main'));
    [model, away] = [away, model];
  };

  const others = descendantsOf(process.pid);
  const engine = await LiveEngine.open({ root }, { writeLog() {} });
  onTestFinished(() => engine.close());
  await engine.judge();
  const memory = [];
  for (const [index, kind] of kinds.entries()) {
    const where = `after edit ${index + 1} (${kind}) with seed ${seed}`;
    const isCompared = (index + 1) % every === 0 || index === kinds.length - 1;
    edit(kind);
    if (model.broken) await expect(engine.judge(), where).rejects.toMatchObject({ exitCode: 3 });
    else {
      const overtaken = new AbortController();
      let eventsLeft = pick([1, 2, 4, ...Array(9).fill(Infinity)]);
      const count = () => --eventsLeft === 0 && overtaken.abort();
      await engine.judge({}, { onProgress: count, onEarlyKill: count }, overtaken.signal).catch((error) => {
        if (error !== overtaken.signal.reason) throw error;
      });
    }
    if (!isCompared) continue;
    if (model.broken) edit('mending');
    const verdicts = verdictsIn(await engine.judge());
    memory.push(memoryInUse());
    expect(await made.cli('run'), where).toMatchObject({ code: 0 });
    expect(verdicts, where).toEqual(verdictsIn(made.report()));
  }
  const started = descendantsOf(process.pid).filter((pid) => !others.includes(pid));
  await engine.close();
  await expect.poll(() => started.filter((pid) => usageOf(pid).residentBytes > 0), { timeout: 30_000 }).toEqual([]);
  return { memory, processes: started.length };
}
