import { describe, expect, it } from 'vitest';
import { commands } from '../src/cli/commands.js';
import { readInvocation } from '../src/cli/dispatch.js';
import { shellLine } from '@faultline/plugin-kit/script';
import { oneLine, printable } from '../src/support/text.js';
import { nearest } from '../src/support/suggest.js';
import { faultline, folderWith } from './command-support.js';

const configOf = async (line) => (await readInvocation('run', line.split(' '))).config;

describe('flags', () => {
  it.each([
    ['--testRunner jest', { testRunner: 'jest' }],
    ['--test-runner=jest', { testRunner: 'jest' }],
    ['--timeout-ms 1e3 --timeoutFactor .5', { timeoutMS: 1000, timeoutFactor: 0.5 }],
    ['--since 1234567', { since: '1234567' }],
    ['--buildCommand true', { buildCommand: 'true' }],
    ['-c 2', { concurrency: 2 }],
    ['-c50%', { concurrency: '50%' }],
    ['-c=3 -b make -t a.js', { concurrency: 3, buildCommand: 'make', testFiles: ['a.js'] }],
    ['-m src/*.{js,ts},!src/a.js,, -m b.js:1-2', { mutate: ['src/*.{js,ts}', '!src/a.js', 'b.js:1-2'] }],
    ['--mutate [id].js', { mutate: ['[id].js'] }],
    ['--mutate ["a,b"]', { mutate: ['a,b'] }],
    ['--reporters=', { reporters: [] }],
    ['--force my.json', { force: true, configFile: 'my.json' }],
    ['--force false --resume=true', { force: false, resume: true }],
    ['--no-allow-console-colors', { allowConsoleColors: false }],
    ['--cleanTempDir always', { cleanTempDir: 'always' }],
    ['--cleanTempDir my.json', { cleanTempDir: true, configFile: 'my.json' }],
    ['--disableTypeChecks src/** --testScript false', { disableTypeChecks: 'src/**', testScript: false }],
    ['--thresholds.break null --thresholds.low 5', { thresholds: { break: null, low: 5 } }],
    ['--thresholds {"high":90}', { thresholds: { high: 90 } }],
    ['--ignoreRules logging --ignoreRules {"callee":"a"}', { ignoreRules: ['logging', { callee: 'a' }] }],
    ['--testRunnerNodeArgs --a=1,2,--b', { testRunnerNodeArgs: ['--a=1,2', '--b'] }],
    ['--mocha-options.spec a,b --mochaOptions.no-config', { mochaOptions: { spec: ['a', 'b'], 'no-config': true } }],
    ['--llm.headers.x-id 7 --llm.body.seed 7', { llm: { headers: { 'x-id': '7' }, body: { seed: 7 } } }],
    ['--config a.json', { configFile: 'a.json' }],
    ['-- -odd.json', { configFile: '-odd.json' }],
  ])('reads %s', async (line, config) => {
    expect(await configOf(line)).toEqual(config);
  });

  it.each([
    ['--mutat a', 'There is no flag --mutat. Did you mean --mutate?\nRun "faultline run --help" for the flags.'],
    ['--level basic', 'Did you mean --mutator.level?'],
    ['--thresholds.brake 1', 'Did you mean --thresholds.break?'],
    ['--mochaOptions.spek a', 'Did you mean --mochaOptions.spec?'],
    ['-z', 'There is no flag -z.\n'],
    ['--no-mutate', 'There is no flag --no-mutate.'],
    ['--since --force', '--since needs a value. If that starts with a dash, write --since=VALUE.'],
    ['--mutate a.js b.js c.js', 'takes one config file, but got "b.js" and "c.js". Put globs in quotes'],
  ])('refuses %s', async (line, message) => {
    await expect(configOf(line)).rejects.toMatchObject({ exitCode: 2, message: expect.stringContaining(message) });
  });

  it("keeps a command's own flags and operand apart from the options", async () => {
    expect(await readInvocation('show', ['1f', 'my.json', '--report', 'r.json', '--force'])).toEqual({
      config: { configFile: 'my.json', force: true },
      flags: { report: 'r.json' },
      operands: ['1f'],
    });
    await expect(readInvocation('show', [])).rejects.toThrow('The id must follow: faultline show <id>');
  });

  it('knows the flags of a plugin that the config file names', async () => {
    const root = folderWith({
      'my.json': { plugins: ['./p.mjs'] },
      'p.mjs': 'export const faultlineOptionsSchema = { properties: { loudness: { type: "integer" } } };',
    });
    const { config } = await readInvocation('run', ['--root', root, '--loudness', '11', 'my.json']);
    expect(config).toEqual({ root, loudness: 11, configFile: 'my.json' });
  });
});

describe('the command line', () => {
  it.each([[[]], [['--help']], [['help']]])('lists every command for %j', async (args) => {
    const { code, stdout } = await faultline(...args);
    expect(code).toBe(0);
    for (const name of Object.keys(commands)) expect(stdout).toMatch(new RegExp(`^  ${name} \\S.* [A-Z]`, 'm'));
  });

  it('describes the options of core and of the plugins', async () => {
    const { stdout } = await faultline('run', '-h');
    expect(stdout).toMatch(/^Usage: faultline run \[config\] \[flags\]\n/);
    expect(stdout).toMatch(/^Mutants:\n {2}-m, --mutate <list> +Globs of/m);
    expect(stdout).toMatch(/^ {2}--isolation <warm\|cold> +cold runs every trial in a new process\. Default: warm$/m);
    expect(stdout).toMatch(/^ {2}--dryRunOnly +Stop after the baseline\.$/m);
    expect(stdout).toMatch(/^ {2}--thresholds\.break <n> /m);
    expect(stdout).toMatch(/^Plugins:[^]*--mochaOptions\.grep <text>/m);
    expect(Math.max(...stdout.split('\n').map((line) => line.length))).toBeLessThanOrEqual(110);
  });

  it("describes a command's own flags", async () => {
    expect((await faultline('help', 'show')).stdout).toMatch(
      /^Usage: faultline show <id> [^]*--report <text>[^]*also takes/,
    );
  });

  it('prints the version', async () => {
    expect((await faultline('--version')).stdout).toMatch(/^\d+\.\d+\.\d+\S*\n$/);
  });

  it.each([
    ['lsit', 'There is no command "lsit". Did you mean "list"? There are: run, init, '],
    ['--mutate', 'The command comes first'],
    ['constructor', 'There is no command "constructor". There are'],
    ['runServer', 'starts with "faultline serve stdio"'],
  ])('refuses the command %s', async (name, message) => {
    expect(await faultline(name)).toMatchObject({ code: 2, message: expect.stringContaining(message) });
  });
});

it.each([
  ['mutaet', 'mutate'],
  ['TEST_RUNNER', 'testRunner'],
  ['runner', 'testRunner'],
  ['time', 'timeoutMS'],
  ['tim', undefined],
  ['colour', undefined],
])('takes %s for %s', (typed, meant) => {
  expect(nearest(typed, ['mutator', 'mutate', 'testRunner', 'timeoutMS'])).toBe(meant);
});

it('quotes words for each shell', () => {
  const words = ['--a=./b', `it's "$x"`, ''];
  expect(shellLine(words, 'linux')).toBe(`--a=./b 'it'\\''s "$x"' ''`);
  expect(shellLine(words, 'win32')).toBe(`--a=./b "it's ""$x""" ""`);
});

it("lets no control character of the user's reach the terminal", () => {
  expect(printable('a\x1b[2J\tb\r\nc\rd')).toBe('a\uFFFD[2J\tb\r\nc\uFFFDd');
  expect([oneLine('a \n  b', 3), oneLine('abcd', 3)]).toEqual(['a b', 'ab…']);
});
