import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { plainCommand } from '../src/options/suites/plain-command.js';
import { sampleOf } from '../src/commands/audit/sample.js';
import { resolveOptions } from '../src/options/resolve.js';
import { faultline, folderWith, read, write } from './command-support.js';

const SOURCE = 'exports.a = 1;\nexports.b = 2;\n';
/** Line 1 is tested, and line 2 is not. */
const mutant = (id, line, status, replacement = '0') => ({
  id,
  status,
  mutatorName: 'Number',
  replacement,
  location: { start: { line, column: 13 }, end: { line, column: 14 } },
});
const reportOf = (mutants) => ({ files: { 'a.js': { source: SOURCE, mutants } } });
const projectWith = (mutants, files) =>
  folderWith({
    'package.json': { scripts: { test: 'node check.js' } },
    'a.js': SOURCE,
    'check.js': 'process.exit(require("./a.js").a === 1 ? 0 : 1);',
    'reports/mutation/mutation.json': reportOf(mutants),
    ...files,
  });

describe('audit', () => {
  it('agrees with true verdicts, passes over the others, and leaves the source alone', async () => {
    const root = projectWith([mutant('k', 1, 'Killed'), mutant('s', 2, 'Survived'), mutant('i', 1, 'Ignored')]);
    const { code, stdout, stderr } = await faultline('audit', '--root', root);
    expect([code, stdout]).toEqual([0, 'Checked 2 verdicts: all agree.\n']);
    expect(stderr).toContain('Checking 2 verdicts with: npm test');
    expect(read(root, 'a.js')).toBe(SOURCE);
  });

  it('lists each false verdict, and exits with 1', async () => {
    const root = projectWith([mutant('n', 1, 'NoCoverage'), mutant('t', 2, 'Timeout')]);
    const { code, stdout } = await faultline('audit', '--root', root, '--command', 'node check.js');
    expect(code).toBe(1);
    expect(stdout.split('\n')).toEqual([
      expect.stringMatching(/^n {2}.*a\.js:1:13 {2}Number → 0: NoCoverage, but the tests fail\.$/),
      expect.stringMatching(/^t {2}.*a\.js:2:13 {2}Number → 0: Timeout, but the tests pass\.$/),
      'Checked 2 verdicts: 2 wrong.',
      '',
    ]);
  });

  it('does not count a disagreement that fails to repeat', async () => {
    const runs = path.join(folderWith(), 'runs');
    const flaky = `const fs = require('fs'), runs = ${JSON.stringify(runs)};
      fs.appendFileSync(runs, '.');
      process.exit([2, 3].includes(fs.readFileSync(runs).length) ? 1 : 0);`;
    const root = projectWith([mutant('s', 2, 'Survived')], { 'check.js': flaky });
    expect((await faultline('audit', '--root', root, '--command', 'node check.js')).code).toBe(0);
    expect(fs.readFileSync(runs, 'utf8')).toBe('....');
  });

  it('ends a run that hangs, builds each mutant, and samples a report that it is given', async () => {
    const endless = mutant('t', 1, 'Timeout', '1; setInterval(() => {}, 9)');
    const root = projectWith([], {
      'other.json': reportOf([endless, mutant('k', 1, 'Killed', '('), mutant('s', 2, 'Survived')]),
      'faultline.config.json': {
        buildCommand: "node --check a.js && node -e \"fs.copyFileSync('a.js', 'built.js')\"",
        commandRunner: { command: 'node built.js' },
        timeoutMS: 500,
      },
    });
    const args = ['audit', '--root', root, '--report', path.join(root, 'other.json')];
    expect((await faultline(...args)).stdout).toBe('Checked 3 verdicts: all agree.\n');
    expect((await faultline(...args, '--sample=1', '--seed=7')).stdout).toBe(
      'Checked 1 verdict (of 3, drawn with --seed 7): all agree.\n',
    );
  });

  it('stops with 3 when the command fails with no mutant', async () => {
    const root = projectWith([mutant('k', 1, 'Killed')], { 'check.js': 'throw new Error("no database")' });
    const { code, message } = await faultline('audit', '--root', root, '--command', 'node check.js');
    expect(code).toBe(3);
    expect(message).toMatch(/^With no mutant, "node check.js" fails[^]*no database[^]*--command/);
  });

  it('refuses a report that is stale, empty or missing', async () => {
    const root = projectWith([mutant('k', 1, 'Killed')], { 'a.js': `${SOURCE}\n` });
    const refusal = async (...args) => {
      const { code, message } = await faultline('audit', '--root', root, ...args);
      return `${code} ${message}`;
    };
    expect(await refusal()).toMatch(/^2 a\.js has changed since/);
    write(root, { 'reports/mutation/mutation.json': reportOf([mutant('p', 1, 'Pending')]) });
    expect(await refusal()).toMatch(/^2 .* has no verdict/);
    expect(await refusal('--report', path.join(root, 'none.json'))).toMatch(/^2 There is no report/);
    expect(await refusal('--sample', '0')).toBe('2 "sample" must be a whole number of at least 1, but is 0.');
  });
});

describe('a sample', () => {
  const many = (status, length) => Array.from({ length }, (_, index) => ({ id: `${status}${index}`, status }));

  it.each([
    [50, 50, 10, 5],
    [50, 2, 10, 2],
    [2, 50, 10, 8],
    [3, 3, Infinity, 3],
  ])('of %d killed and %d survivors, of size %d, has %d survivors', (killed, survived, size, expected) => {
    const sample = sampleOf([...many('Killed', killed), ...many('Survived', survived)], size, 1);
    expect(sample).toHaveLength(Math.min(size, killed + survived));
    expect(sample.filter(({ status }) => status === 'Survived')).toHaveLength(expected);
  });

  it('depends on the seed alone', () => {
    const mutants = many('Killed', 50);
    expect(sampleOf(mutants.toReversed(), 5, 1).reverse()).toEqual(sampleOf(mutants, 5, 1));
    expect(sampleOf(mutants, 5, 2)).not.toEqual(sampleOf(mutants, 5, 1));
  });
});

describe('the plain command', () => {
  async function commandFor(test, config) {
    const manifest = {
      scripts: { test, unit: 'mocha unit' },
      devDependencies: test?.startsWith('ng') ? { karma: '*' } : { mocha: '*' },
    };
    const root = folderWith({ 'package.json': manifest, 't/a.js': '' });
    return plainCommand((await resolveOptions({ root, ...config }, 'report')).options);
  }

  it.each([
    ['mocha -r tsx test', {}, 'mocha -r tsx test'],
    ['eslint . && npm run unit', {}, 'mocha unit'],
    ['c8 --100 mocha --exit', {}, 'mocha --exit'],
    ['mocha', { testScript: 'unit' }, 'mocha unit'],
    ['mocha all', { testScript: false }, 'mocha'],
    ['mocha', { mochaOptions: { spec: ['s'], require: ['a', 'b'], opts: 'x' } }, 'mocha --require=a --require=b s'],
    ['mocha', { mochaOptions: { spec: ['s'], 'no-config': true }, testFiles: ['t/*'] }, 'mocha --no-config t/a.js'],
    ['jest --coverage -i --watchAll', {}, 'jest -i --coverage=false'],
    [
      'jest',
      { jest: { configFile: 'j' }, testFiles: ['t/*'] },
      'jest --coverage=false --config=j --runTestsByPath t/a.js',
    ],
    ['jest -i', {}, 'jest -i --coverage=false'],
    ['jest', { jest: { config: { roots: ['a'], bail: 1 } } }, 'jest --coverage=false --roots=a --bail=1'],
    ['react-scripts test', {}, 'react-scripts test'],
    ['jest', { testRunner: 'vitest' }, 'vitest --run --coverage.enabled=false --typecheck.enabled=false'],
    [
      'vitest run',
      { vitest: { configFile: 'v', dir: 'd' } },
      'vitest run --run --coverage.enabled=false --typecheck.enabled=false --config=v --dir=d',
    ],
    [undefined, { testRunner: 'jasmine', jasmineConfigFile: 'j' }, 'jasmine --config=j'],
    [undefined, { testRunner: 'karma', karma: { configFile: 'k' } }, 'karma start --single-run k'],
    ['node lint.js && node --test', { testFiles: ['t/*'] }, 'node --test t/a.js'],
    ['vitest --typecheck a', {}, 'vitest a --run --coverage.enabled=false --typecheck.enabled=false'],
    [
      'ng test app --watch --code-coverage',
      { testRunner: 'karma', karma: { projectType: 'angular-cli', ngConfig: { testArguments: { tsConfig: 't' } } } },
      'ng test app --watch=false --ts-config=t',
    ],
    ['tape t/*.js', {}, 'tape t/*.js'],
    ['TZ=UTC dotenv -e .env -- mocha a/*.js && jasmine', {}, 'TZ=UTC dotenv -e .env -- mocha a/*.js && jasmine'],
    ['mocha && eslint . && ./verify', {}, 'mocha && ./verify'],
    ['mocha -r a --config b t', { mochaOptions: { config: 'c', spec: ['s'] } }, 'mocha -r a --config=c s'],
    ['mocha', { commandRunner: { command: 'make check' } }, 'make check'],
  ])('for the script %j and the options %j is: %s', async (script, config, line) => {
    expect((await commandFor(script, config)).line).toBe(line);
  });

  it('has the flags for Node', async () => {
    const { env } = await commandFor('mocha', { testRunnerNodeArgs: ['--import', './a b.js'] });
    expect(env.NODE_OPTIONS).toMatch(/--import "\.\/a b\.js"$/);
  });

  it('must be named where nothing tells it', async () => {
    await expect(commandFor(undefined, { testRunner: 'mine' })).rejects.toThrow('--command');
  });
});
