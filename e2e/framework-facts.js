// How frameworks choose and share out tests, and what their compilers read. The matrix runs these under other versions.
import { verdictsOf } from '@faultline/test-helpers';
import { expect } from 'vitest';
import { project } from './support.js';

const VITEST = (test) => `export default { test: ${JSON.stringify({ globals: true, ...test })} };`;
const ONLY_STRINGS = { concurrency: 1, mutate: ['src/*.js'], mutator: { excludedMutations: ['ArrowFunction'] } };

/** The second test waits for the first, which runs its code while both are under way. */
export async function concurrentTestsHaveTheirOwnReach(testRunner, options) {
  const report = await project(
    {
      'package.json': { jest: { transform: {} } },
      'vitest.config.mjs': VITEST(),
      'src/a.js': "exports.a = () => 'a';\nexports.b = () => 'b';",
      'test/a.test.js': `const { a, b } = require('../src/a.js');
        let start, end;
        const [started, ended] = [new Promise((go) => (start = go)), new Promise((go) => (end = go))];
        test.concurrent('a', async () => { await started; const value = a(); end(); expect(value).toBe('a'); });
        test.concurrent('b', async () => { start(); await ended; expect(b()).toBe('b'); });`,
    },
    options,
  ).run({ ...ONLY_STRINGS, testRunner });
  const names = new Map(report.testFiles['test/a.test.js'].tests.map(({ id, name }) => [id, name]));
  const live = report.files['src/a.js'].mutants.filter(({ status }) => status !== 'Ignored');
  expect(live.map(({ coveredBy, status }) => [status, coveredBy.map((id) => names.get(id))])).toEqual([
    ['Killed', ['a']],
    ['Killed', ['b']],
  ]);
}

export async function jestLeavesOutWhatItsFilterAndSequencerDo(major, options) {
  const kept = `files.filter((file) => !/filtered/.test(file))${major < 30 ? '.map((test) => ({ test }))' : ''}`;
  const report = await project(
    {
      'package.json': { jest: { transform: {}, filter: '<rootDir>/filter.js', testSequencer: './order.js' } },
      'filter.js': `module.exports = async (files) => ({ filtered: ${kept} });`,
      'order.js':
        'module.exports = class { sort(tests) { return tests.filter(({ path }) => !/dropped/.test(path)); } };',
      'src/a.js': "exports.a = 'a';",
      ...Object.fromEntries(
        ['kept', 'filtered', 'dropped'].map((name) => [
          `test/${name}.test.js`,
          "it('is', () => void require('../src/a.js'));",
        ]),
      ),
    },
    options,
  ).run({ ...ONLY_STRINGS, testRunner: 'jest', dryRunOnly: true });
  expect(Object.keys(report.testFiles)).toEqual(['test/kept.test.js']);
}

export async function vitestSharesModulesWithoutIsolation(options) {
  const test = "import { names } from '../src/a.js'; it('has one', () => expect(names).toEqual(['base']));";
  const report = await project(
    {
      'vitest.config.js': VITEST({ isolate: false, fileParallelism: false, setupFiles: ['up.js'] }),
      'src/a.js':
        'export const names = [];\nexport const add = (name) => (!false && names.includes(name)) || names.push(name);',
      'up.js': "import { add } from './src/a.js'; add('base');",
      'test/a.test.js': test,
      'test/b.test.js': test,
    },
    options,
  ).run({ testRunner: 'vitest', concurrency: 1, mutate: ['src/a.js:2:31-2:36'] });
  expect(verdictsOf(report)).toEqual({ '2:32 true': 'Killed' });
}

/** Each test checks its source only while some file that the test never reads itself is as it was. */
export async function vitestVerdictsRestOnWhatItsMainProcessReads(steps, options) {
  const conditions = {
    config: "process.env.FROM_CONFIG === 'on'",
    setUp: "process.env.FROM_SET_UP === 'on'",
    glob: "Object.keys(import.meta.glob('../pages/*.js')).length < 2",
    sheet: "(await import('../data/a.css?inline')).default.includes('.on')",
  };
  const edits = {
    config: { 'data/config.txt': 'off' },
    setUp: { 'data/set-up.txt': 'off' },
    glob: { 'pages/2.js': '' },
    sheet: { 'data/b.css': '.x { top: 0 }' },
  };
  const reading = (name) => `(await import('node:fs')).readFileSync(['data', '${name}'].join('/'), 'utf8')`;
  const made = project(
    {
      'vitest.config.js': `process.env.FROM_CONFIG = ${reading('config.txt')}; ${VITEST({ css: true, globalSetup: './up.js' })}`,
      'up.js': `export default async () => void (process.env.FROM_SET_UP = ${reading('set-up.txt')});`,
      ...{ 'data/config.txt': 'on', 'data/set-up.txt': 'on', 'pages/1.js': '' },
      ...{ 'data/a.css': '@import "./b.css";', 'data/b.css': '.on { top: 0 }' },
      ...Object.fromEntries(
        steps.flat().flatMap((name) => [
          [`src/${name}.js`, "export const v = 'v';"],
          [
            `test/${name}.test.js`,
            `import { v } from '../src/${name}.js'; it('is', async () => { if (${conditions[name]}) expect(v).toBe('v'); });`,
          ],
        ]),
      ),
    },
    options,
  );
  const survivors = async () => {
    const { files } = await made.run({ ...ONLY_STRINGS, testRunner: 'vitest', incremental: true });
    return steps.flat().filter((name) => files[`src/${name}.js`].mutants[0].status === 'Survived');
  };
  expect(await survivors()).toEqual([]);
  for (const [index, step] of steps.entries()) {
    for (const name of step) made.write(edits[name]);
    expect(await survivors()).toEqual(steps.slice(0, index + 1).flat());
  }
}
