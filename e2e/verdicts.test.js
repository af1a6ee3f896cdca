import { runInline, verdictsOf } from '@faultline/test-helpers';
import { expect, it } from 'vitest';
import { project } from './support.js';

const files = (source, tests, more) => ({
  'package.json': { scripts: { test: 'mocha' } },
  'src/a.js': source,
  'test/a.js': `const assert = require('assert');\nconst a = require('../src/a');\n${tests}`,
  ...more,
});
const DOUBLE = 'exports.two = (n) => n * 2;';
const DOUBLES = `it('doubles', () => assert.equal(a.two(3), 6));`;

it('lets every test do the work that a broken cache no longer saves', async () => {
  const source =
    'let table;\nexports.size = () => {\n  if (!table) table = build();\n  return table;\n};\nfunction build() { let n = 0; while (n < 50000) n++; return n; }';
  const tests = `it('builds', () => assert.equal(a.size(), 50000));\nit('reuses', () => assert.equal(a.size(), 50000));`;
  const report = await runInline(files(source, tests), { mutate: ['src/a.js:3'], stepBudget: 1000 });

  expect(verdictsOf(report)['3:7 true']).toBe('Survived');
});

it('counts what a test reaches before it skips itself', async () => {
  const tests = `it('passes', () => {});\nit('needs a feature', function () { if (!a.has()) this.skip(); throw new Error('ran'); });`;
  const report = await runInline(files('exports.has = () => false;', tests));

  expect(verdictsOf(report)).toEqual({ '1:15 () => undefined': 'Survived', '1:21 true': 'Killed' });
});

it('goes cold, and says why, for a result that outlives a reset', async () => {
  const app = project(
    files(
      `const once = require('../vendor');\nexports.limit = () => once(() => 2 * 3);`,
      `it('limits', () => assert.equal(a.limit(), 6));`,
      {
        'vendor/index.js': `module.exports = require('once');`,
        'vendor/node_modules/once/index.js':
          "module.exports = (make) => (require('http').globalAgent.options.deep ??= { value: make() }).value;",
      },
    ),
  );
  const { stdout } = await app.cli('run', '--mutate', 'src/a.js:2');

  expect(verdictsOf(app.report())['2:34 2 / 3']).toBe('Killed');
  expect(stdout).toMatch(/\d+ of \d+ trials ran cold.*\n.*test\/a\.js.*runs only once in a process/);
});

it('takes away the globals of a dependency and of the project, which the next trial sets again', async () => {
  const report = await runInline(
    files(
      `exports.mark = () => { process.env.MARKED = greet(); };`,
      `require('../vendor');\nit('marks', () => { a.mark(); assert.equal(process.env.MARKED, 'hi'); });`,
      {
        'vendor/index.js': `require('greeter');`,
        'vendor/node_modules/greeter/index.js': `globalThis.greet = () => 'hi';`,
      },
    ),
    { mutate: ['src'] },
  );

  expect(verdictsOf(report)).toEqual({ '1:22 {}': 'Killed' });
  expect(report.faultline.trials.cold).toBe(0);
});

it('gives the same verdicts with every trial in a new process', async () => {
  const inline = files(`${DOUBLE}\nexports.name = 'two';`, DOUBLES);
  const [warm, cold] = [await runInline(inline), await runInline(inline, { isolation: 'cold' })];

  expect(verdictsOf(cold)).toEqual(verdictsOf(warm));
  expect([warm.faultline.trials.cold, cold.faultline.trials.warm]).toEqual([0, 0]);
});

it('writes the mutant into the source for tests that read it as text', async () => {
  const report = await runInline(files(DOUBLE, `it('is short', () => assert.equal(String(a.two), '(n) => n * 2'));`));

  expect(Object.values(verdictsOf(report))).toEqual(['Killed', 'Killed']);
  expect(report.faultline.coldFiles[0].reason).toContain('fails on instrumented code');
});

it('tells how to reach the mutants when the tests load built output', async () => {
  const app = project({
    ...files(DOUBLE, DOUBLES),
    'dist/a.js': DOUBLE,
    'test/a.js': `const a = require('../dist/a');\nit('runs', () => a.two(1));`,
  });

  expect(await app.cli('run')).toMatchObject({ code: 2, stderr: expect.stringMatching(/dist\/a\.js.*"buildCommand"/) });
});

it("refuses a test's write to the user's own files", async () => {
  const app = project(files(DOUBLE, DOUBLES));
  app.write({
    'test/b.js': `it('writes', () => require('fs').writeFileSync(${JSON.stringify(`${app.root}/src/a.js`)}, ''));`,
  });

  expect(await app.cli('run')).toMatchObject({ code: 3, stderr: expect.stringContaining('outside the mirror') });
  expect(app.read('src/a.js')).toBe(DOUBLE);
});

it('ignores mutants that only loading reaches, with ignoreStatic', async () => {
  const report = await runInline(
    files(`exports.name = 'two';\nexports.two = function (n) { return n * 2; };`, DOUBLES),
    { ignoreStatic: true },
  );

  expect(verdictsOf(report)).toEqual({ '1:16 ""': 'Ignored', '2:28 {}': 'Killed', '2:37 n / 2': 'Killed' });
});

it('takes sources as people save them, in a folder with spaces and accents', async () => {
  const source = `// café\n${DOUBLE}\n`;
  const saved = {
    'bom.js': `\uFEFF${source}`,
    'crlf.js': source.replaceAll('\n', '\r\n'),
    'latin [1].js': Buffer.from(source, 'latin1'),
    'utf16.js': Buffer.from(`\uFEFF${source}`, 'utf16le'),
  };
  const tests = `for (const name of ['bom', 'crlf', 'latin [1]']) it(name, () => require('assert').equal(require('../src/' + name).two(3), 6));`;
  const app = project({
    'mon café/package.json': { scripts: { test: 'mocha' } },
    'mon café/test/a.js': tests,
    'mon café/src/huge.js': `exports.x = [${'1,'.repeat(1.1e6)}];`,
    'mon café/src/broken.js': 'exports.x = (;',
    ...Object.fromEntries(Object.entries(saved).map(([name, content]) => [`mon café/src/${name}`, content])),
  });
  const { code, stderr } = await app.start(['run', '--mutate', 'src\\*.js'], { cwd: 'mon café' }).ended;

  expect(code).toBe(0);
  const report = app.report('mon café/reports/mutation/mutation.json');
  for (const name of Object.keys(saved)) {
    const status = name === 'utf16.js' ? 'NoCoverage' : 'Killed';
    expect(verdictsOf(report, `src/${name}`)).toEqual({ '2:15 () => undefined': status, '2:22 n / 2': status });
  }
  expect(stderr).toMatch(/huge\.js.*larger than 2 MB/);
  expect(stderr).toMatch(/Skipped src\/broken\.js/);
});

it('does a trial again when a wait for a processor has let one timer overtake another', async () => {
  // A blocked process is as a starved one. The first trial of the mutant is, and its check comes before the late call.
  const tests = `it('is called once', async () => {
      let calls = 0;
      const check = new Promise((resolve) => setTimeout(() => resolve(calls), 400));
      const { options } = require('http').globalAgent;
      if (a.isTwice() && !options.hasWaited && (options.hasWaited = true))
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 500);
      if (a.isTwice()) setTimeout(() => calls++, 50);
      assert.equal(await check, 0);
    });`;
  const report = await runInline(files('exports.isTwice = () => false;', tests), { concurrency: 1 });

  expect(verdictsOf(report)['1:25 true']).toBe('Killed');
});

it.each([
  ['mocha', {}],
  ['jasmine', { 'spec/support/jasmine.json': { spec_dir: 'test', spec_files: ['*.js'], random: false } }],
  ['jest', {}],
  ['vitest', { 'vitest.config.mjs': 'export default { test: { globals: true } };' }],
])('lets a failing test outrank one that waits for nothing, under %s', async (testRunner, config) => {
  const tests = `const assert = require('assert');
    const load = () => ${testRunner === 'vitest' ? 'import' : 'require'}('../src/a.js');
    const waitFor = (isReady) => new Promise((resolve) => isReady && resolve());
    it('waits for one', async () => waitFor((await load()).checked()));
    it('waits for the other', async () => waitFor((await load()).unchecked()));
    it('waits for both', async () => waitFor((await load()).checked() && (await load()).unchecked()));
    it('checks', async () => assert.ok((await load()).checked()));`;
  const source = 'exports.checked = () => true;\nexports.unchecked = () => true;';
  const report = await runInline(
    { 'package.json': {}, 'src/a.js': source, 'test/a.test.js': tests, ...config },
    { testRunner, mutator: { excludedMutations: ['ArrowFunction'] } },
  );

  expect(verdictsOf(report)).toMatchObject({ '1:25 false': 'Killed', '2:27 false': 'Timeout' });
  const [killer] = report.files['src/a.js'].mutants.find(({ status }) => status === 'Killed').killedBy;
  expect(report.testFiles['test/a.test.js'].tests.find(({ id }) => id === killer).name).toBe('checks');
});
