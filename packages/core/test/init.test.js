import fs from 'node:fs';
import path from 'node:path';
import { PassThrough } from 'node:stream';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { dialogue } from '../src/commands/init/dialogue.js';
import { faultline, folderWith, printedBy, read } from './command-support.js';

const $schema = './node_modules/@faultline/core/schema/faultline-schema.json';
const projectWith = (files) => folderWith({ 'package.json': { scripts: { test: 'mocha' } }, ...files });
const init = (root, ...args) => faultline('init', '--root', root, '--yes', '--no-install', ...args);
const written = (root) => JSON.parse(read(root, 'faultline.config.json'));

describe('init', () => {
  it("writes what it detects and what it is given, and names the project's own install command", async () => {
    const root = projectWith({ 'pnpm-lock.yaml': '' });
    const { code, stdout } = await init(root, '--reporters', 'json,sarif');
    expect(code).toBe(0);
    expect(written(root)).toEqual({ $schema, testRunner: 'mocha', reporters: ['json', 'sarif'] });
    expect(stdout).toContain('Detected mocha, going by the "test" script.\nWrote faultline.config.json for the mocha');
    expect(stdout).toMatch(/with: pnpm add --save-dev \S+core \S+mocha-runner \S+sarif-reporter\nStart a run/);
  });

  it('takes the runner that it is told, and finds the schema and the packages of a workspace', async () => {
    const top = folderWith({
      [$schema]: {},
      'node_modules/@faultline/core/package.json': {},
      'node_modules/@faultline/jest-runner/package.json': {},
      'app/package.json': {},
    });
    const { stdout } = await init(path.join(top, 'app'), '--testRunner', 'jest');
    expect(written(path.join(top, 'app'))).toEqual({ $schema: `.${$schema}`, testRunner: 'jest' });
    expect(stdout).not.toContain('Install');
  });

  it('adds the runner with the package manager', async () => {
    const root = projectWith();
    onTestFinished(() => vi.unstubAllEnvs());
    const settings = { offline: 'true', ignore_scripts: 'true', loglevel: 'silent' };
    for (const [name, value] of Object.entries(settings)) vi.stubEnv(`npm_config_${name}`, value);
    expect((await faultline('init', '-y', '--root', root)).code).toBe(0);
    const { devDependencies } = JSON.parse(read(root, 'package.json'));
    expect(Object.keys(devDependencies)).toEqual(['@faultline/core', '@faultline/mocha-runner']);
    expect(JSON.parse(read(root, written(root).$schema)).properties).toHaveProperty('mochaOptions');
  });

  it('keeps the config when the package manager fails', async () => {
    const root = projectWith();
    onTestFinished(() => vi.unstubAllEnvs());
    vi.stubEnv('PATH', root);
    expect((await faultline('init', '-y', '--root', root)).message).toMatch(/^The config is written, but npm failed/);
  });

  it('replaces a config only when forced, and keeps a copy', async () => {
    const root = projectWith({ 'faultline.config.js': '// mine' });
    expect((await init(root)).message).toContain('faultline.config.js is already there');
    await init(root, '--force');
    expect(fs.readdirSync(root)).toEqual(['faultline.config.js.bak', 'faultline.config.json', 'package.json']);
    expect(written(root)).not.toHaveProperty('force');
  });

  it.each([
    [{}, [], 'There is no package.json'],
    [{ 'package.json': {} }, [], 'Cannot tell how the tests'],
    [{ 'package.json': {} }, ['--isolation', 'hot'], '"isolation" must be'],
  ])('writes nothing for %j and %j', async (files, args, message) => {
    const root = folderWith(files);
    expect(await init(root, ...args)).toMatchObject({ code: 2, message: expect.stringContaining(message) });
    expect(fs.readdirSync(root)).toEqual(Object.keys(files));
  });

  it('converts a StrykerJS config, with the defaults that it relied on', async () => {
    const theirs = {
      $schema: 'x',
      _comment: 'x',
      plugins: ['@stryker-mutator/*'],
      inPlace: true,
      timeoutMS: 9,
      stale: 1,
    };
    const root = projectWith({ 'stryker.conf.json': theirs, 'src/a.js': '' });
    const { stdout } = await init(root);
    expect(written(root)).toEqual({ $schema, timeoutMS: 9, testRunner: 'command', mutate: expect.any(Array) });
    expect(stdout).toContain('Converted stryker.conf.json, which is left as it is.\n"inPlace" is not needed');
    expect(stdout).toContain('Left out "stale"');
    expect((await faultline('list', '--root', root)).code).toBe(0);
  });

  it.each(['since: process.version', 'ignoreRules: [{ code: /a/ }]'])(
    'leaves in use a StrykerJS config with %s',
    async (member) => {
      const root = projectWith({ 'stryker.config.mjs': `export default { testRunner: "jest", ${member} };` });
      expect((await init(root)).stdout).toMatch(/^stryker\.config\.mjs computes its options[^]*jest-runner/);
      expect(fs.readdirSync(root)).toEqual(['package.json', 'stryker.config.mjs']);
    },
  );
});

describe('a question', () => {
  function answered(typed, ask) {
    const input = new PassThrough().end(typed);
    return printedBy(() => ask(dialogue(input, new AbortController().signal)));
  }

  it.each([
    ['\n', 'mocha'],
    ['', 'mocha'],
    [' JEST\n', 'jest'],
    ['j\nx\nja\n', 'jasmine'],
  ])('that gets %j has the answer %s', async (typed, answer) => {
    const { result, stdout } = await answered(typed, (user) =>
      user.choose('Which?', ['jest', 'jasmine', 'mocha'], 'mocha'),
    );
    expect(result).toBe(answer);
    expect(stdout).toMatch(/^(Which\? \(jest, jasmine, mocha\) \[mocha\] )+$/);
  });

  it('takes yes or no', async () => {
    expect((await answered('n\n', (user) => user.confirm('Go?', true))).result).toBe(false);
    expect((await answered('y\n', (user) => user.confirm('Go?', false))).result).toBe(true);
  });
});
