// What `npm test` runs, a run runs: several suites, whole workspaces, and what the script does first.
import fs from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { committed } from '../packages/core/test/command-support.js';
import { project } from './support.js';

const config = { mutator: { excludedMutations: ['ArrowFunction'] }, reporters: ['json'], concurrency: 1 };
const sourceOf = (...names) => names.map((name) => `exports.${name} = () => true;\n`).join('');
const checks = (module, name) =>
  `it('checks ${name}', () => require('node:assert').ok(require('${module}').${name}()));\n`;

/** By the name of the function on the mutant's line: its verdict, and the file of the test that killed it. */
function verdictsOf({ files, testFiles }) {
  const fileOf = (id) => Object.keys(testFiles).find((name) => testFiles[name].tests.some((test) => test.id === id));
  const entries = Object.values(files).flatMap(({ source, mutants }) =>
    mutants
      .filter(({ status }) => status !== 'Ignored')
      .map(({ location, status, killedBy }) => [
        /\.(\w+) =/.exec(source.split('\n')[location.start.line - 1])[1],
        status === 'Killed' ? `Killed in ${fileOf(killedBy[0])}` : status,
      ]),
  );
  return Object.fromEntries(entries);
}

it('runs every suite of a script, after its build, with its variables, beside a config file', async () => {
  const { cli, report } = project({
    'package.json': {
      scripts: {
        pretest: 'node build.js',
        test: 'eslint . && MODE=a npm run unit && MODE=b npm run unit && node test/smoke.js',
        unit: 'NODE_PATH=$PWD/dist mocha --recursive test/unit',
      },
    },
    'faultline.config.json': config,
    'build.js': "require('fs').cpSync('src', 'dist', { recursive: true });",
    'src/on.js': sourceOf('a', 'b', 'smoke', 'unused'),
    'test/unit/deep/mode.js': "it('checks', () => require('assert').ok(require('on')[process.env.MODE]()));",
    'test/smoke.js': "require('assert').ok(require('../src/on').smoke());",
  });
  const { code, stderr } = await cli('run');
  expect(stderr).toContain('Steps that are left out: eslint .');
  expect(code).toBe(0);
  const inUnit = 'Killed in test/unit/deep/mode.js';
  expect(verdictsOf(report())).toEqual({ a: inUnit, b: inUnit, smoke: 'Killed in ', unused: 'NoCoverage' });
  expect((await cli('audit', '--sample', '2')).stdout).toMatch(/all agree/);
});

it("runs a workspace from its root, where a sibling's tests kill, and tests only what has changed", async () => {
  const { root, cli, report, write } = project({
    'package.json': { workspaces: ['p/*'] },
    'faultline.config.json': { ...config, incremental: true },
    '.gitignore': 'node_modules\nreports',
    'p/app/package.json': { name: 'app', scripts: { test: 'node --test' }, dependencies: { lib: '*' } },
    'p/app/src/app.js': sourceOf('app'),
    'p/app/test/a.js': `const { it } = require('node:test');\n${checks('../src/app', 'app')}${checks('lib', 'bySibling')}`,
    'p/lib/package.json': { name: 'lib', main: 'src/lib.js', scripts: { test: 'mocha' } },
    'p/lib/src/lib.js': sourceOf('own', 'bySibling', 'loose'),
    'p/lib/test/a.js': `${checks('../src/lib', 'own')}it('calls', () => void require('../src/lib').loose());`,
  });
  fs.mkdirSync(path.join(root, 'p/app/node_modules'));
  fs.symlinkSync(path.join(root, 'p/lib'), path.join(root, 'p/app/node_modules/lib'), 'junction');
  committed(root);
  const inApp = 'Killed in p/app/test/a.js';
  const verdicts = { app: inApp, own: 'Killed in p/lib/test/a.js', bySibling: inApp, loose: 'Survived' };
  expect((await cli('run', '--thresholds.break', '80')).code).toBe(1);
  expect(verdictsOf(report())).toEqual(verdicts);

  write({ 'p/app/src/app.js': `${sourceOf('app')}// Edited.\n` });
  await cli('run');
  expect(verdictsOf(report())).toEqual(verdicts);
  expect(report().faultline.reused).toBe(2);

  write({ 'p/lib/src/lib.js': sourceOf('own', 'bySibling', 'loose').replace('bySibling = ()', 'bySibling = (_)') });
  await cli('run', '--since', 'main', '--no-incremental');
  expect(verdictsOf(report())).toEqual({ bySibling: inApp });
});

const mochaProject = (files) =>
  project({
    'package.json': { scripts: { test: 'mocha' } },
    'faultline.config.json': config,
    'src/on.js': sourceOf('a'),
    'test/a.js': checks('../src/on', 'a'),
    ...files,
  });

it('writes in only the mutant whose switch a compiler rejects', async () => {
  const { cli, report } = mochaProject({
    '.mocharc.json': { require: './compiler.js' },
    'compiler.js': `const compile = require.extensions['.js'];
      require.extensions['.js'] = (module, file) => {
        const isRejected = /exports.literal = (?!true|false)/.test(require('fs').readFileSync(file, 'utf8'));
        if (isRejected && file.endsWith('on.js')) throw new Error('It must be a literal.');
        compile(module, file);
      };`,
    'src/on.js': `${sourceOf('a')}exports.literal = true;\n`,
    'test/b.js': "it('checks', () => require('assert').ok(require('../src/on').literal));",
  });
  expect((await cli('run')).stderr).toContain('switches for 1 mutant, the first at src/on.js:2');
  expect(verdictsOf(report())).toEqual({ a: 'Killed in test/a.js', literal: 'Killed in test/b.js' });
  expect(report().faultline.trials.warm).toBeGreaterThan(0);
});

it.each([
  [
    'under Faultline',
    '!process.env.FAULTLINE_SCRATCH',
    /plain command \(mocha\) passes\. What differs is that the mocha runner/,
  ],
  ['with CI=true', '!process.env.CI', /passes, but not with CI=true/],
])('says that the plain command passes when a test fails only %s', async (_, condition, advice) => {
  const { start } = mochaProject({ 'test/b.js': `it('minds', () => require('assert').ok(${condition}));` });
  const { code, stderr } = await start(['run'], { env: { CI: undefined } }).ended;
  expect(stderr).toMatch(advice);
  expect(stderr).not.toContain('Mend them');
  expect(code).toBe(3);
});

it.each([
  [['--mutate', 'gone/*.js'], 'There is no file to mutate'],
  [['--mutate', 'broken.js'], 'Every file to mutate was skipped'],
])('passes no gate with %j, and keeps the last report', async (args, message) => {
  const { cli, report } = mochaProject({ 'broken.js': '(', 'reports/mutation/mutation.json': { last: true } });
  expect(await cli('run', ...args)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  expect(report()).toEqual({ last: true });
});

it('has nothing to mutate without complaint, with "allowEmpty"', async () => {
  expect((await mochaProject().cli('run', '--mutate', 'gone/*.js', '--allowEmpty')).code).toBe(0);
});

it('goes on, as StrykerJS does, without a failing test file that imports no file to mutate', async () => {
  const { cli, report } = project({
    'package.json': { jest: { transform: {} } },
    'stryker.conf.json': { ...config, testRunner: 'jest' },
    'src/on.js': sourceOf('a'),
    'test/a.test.js': checks('../src/on', 'a'),
    'test/database.test.js': "throw new Error('No database.');",
  });
  expect((await cli('run')).stderr).toContain('import no file to mutate: test/database.test.js');
  expect(verdictsOf(report())).toEqual({ a: 'Killed in test/a.test.js' });
});

it('gives a runner nothing of a command that the log says is not run', async () => {
  const { cli, report } = project({
    'package.json': { scripts: { test: 'mocha --no-config verify.js' } },
    'stryker.conf.json': { ...config, testRunner: 'mocha' },
    'src/on.js': sourceOf('a'),
    'test/a.js': checks('../src/on', 'a'),
    'verify.js': "throw new Error('There is no report yet.');",
  });
  expect((await cli('run')).stderr).toContain('Tests that are not run: mocha.');
  expect(verdictsOf(report())).toEqual({ a: 'Killed in test/a.js' });
});
