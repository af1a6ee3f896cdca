import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createLog, wantsColour } from '../src/support/log.js';
import { catalogue } from '../src/plugins/catalogue.js';
import { setUp } from '../src/setup.js';
import { folderWith, printedBy, read, repository } from './command-support.js';

const exporting = (descriptors) => `export const faultlinePlugins = [${descriptors}];`;
const reporter = (name, mark = name) => exporting(`{ kind: 'Reporter', name: '${name}', value: { mark: '${mark}' } }`);
const installed = (name, text, manifest = { exports: { import: './p.mjs' } }) => ({
  [`node_modules/${name}/package.json`]: { name, ...manifest },
  [`node_modules/${name}/p.mjs`]: text,
});
const open = (files, config) => setUp({ root: folderWith(files), logLevel: 'off', reporters: [], ...config }, 'report');
const create = async (files, config, name = 'mine') => (await open(files, config)).plugins.create('Reporter', name);

describe('a plugin', () => {
  it.each([
    ['by its prefix', installed('faultline-plugin-a', reporter('mine')), []],
    ['by our scope', installed('@faultline/new-reporter', reporter('mine'), { exports: './p.mjs' }), []],
    [
      'by its prefix in a scope',
      {
        ...installed('@a/faultline-plugin-b', reporter('mine')),
        'package.json': { devDependencies: { '@a/faultline-plugin-b': '*' } },
      },
      [],
    ],
    ['by its package', installed('other', reporter('mine')), ['other']],
    ['by a pattern', installed('@a/b-plugin', reporter('mine')), ['@a/*-plugin']],
    ['by a path', { 'p/a.mjs': reporter('mine') }, ['./p/a.mjs']],
    ['by a bare path with backslashes', { 'p/a.mjs': reporter('mine') }, ['p\\a.mjs']],
    ['by its folder', installed('x', reporter('mine')), ['./node_modules/x']],
    ['in TypeScript', { 'a.ts': `${reporter('mine')} enum E {}` }, ['./a.ts']],
    ['in CommonJS', { 'a.js': reporter('mine').replace('export const ', 'module.exports.') }, ['./a']],
    ['in any case', { 'a.mjs': reporter('Mine', 'mine') }, ['./a.mjs']],
  ])('is found %s', async (_, files, plugins) => {
    expect(await create(files, { plugins })).toEqual({ mark: 'mine' });
  });

  it("of the project's wins over ours of the same name", async () => {
    expect(await create(installed('faultline-plugin-a', reporter('html')), {}, 'html')).toEqual({ mark: 'html' });
    const ours = installed('@faultline/html-reporter', reporter('html'), { exports: './p.mjs' });
    expect(await create(ours, {}, 'html')).toEqual({ mark: 'html' });
  });

  it('gets what it asks for, with the defaults of its schema, and is disposed even after another fails to be', async () => {
    const text = `
      class Mine { static inject = ['options', 'logger', 'getLogger']; constructor(...got) { this.got = got; } dispose() { this.gone = true; } }
      ${exporting(`{ kind: 'Reporter', name: 'mine', injectableClass: Mine, needs: ['coverage'] },
        { kind: 'Mutator', name: 'bad', factory: () => ({ dispose() { throw new Error('stuck'); } }) }`)}
      export const faultlineOptionsSchema = { properties: { size: { type: 'number', default: 3 } } };`;
    const { plugins, dispose } = await open({ 'p.mjs': text }, { plugins: ['./p.mjs'], logLevel: 'warn' });
    const mine = await plugins.create('Reporter', 'mine');
    await plugins.create('Mutator', 'bad');

    const [options, logger, getLogger] = mine.got;
    expect([options.size, logger.isWarnEnabled(), getLogger('x').isInfoEnabled()]).toEqual([3, true, false]);
    expect([await plugins.needs('Reporter', 'mine'), await plugins.needs('Mutator', 'bad')]).toEqual([
      ['coverage'],
      [],
    ]);
    expect(plugins.names('Mutator')).toEqual(['bad']);
    expect((await printedBy(dispose)).stderr).toContain('The plugin "bad" failed to clean up: stuck');
    expect(mine.gone).toBe(true);
  });

  it('with no schema may read any option, which is then only warned of', async () => {
    const config = { plugins: ['./p.mjs'], size: 3, logLevel: 'warn' };
    const { result, stderr } = await printedBy(() => open({ 'p.mjs': reporter('mine') }, config));
    expect(result.options.size).toBe(3);
    expect(stderr).toContain('"size" is not a known option.');
  });

  it.each([
    ['export const other = 1;', 'exports no "faultlinePlugins"'],
    ['export const faultlinePlugins = {};', 'must be an array of descriptors'],
    [exporting('null'), /^Plugin 1 of .*p\.mjs needs a "name"\.$/],
    [exporting('{ name: "mine", kind: "reporter" }'), 'needs a "kind", one of: TestRunner, Checker, Reporter'],
    [exporting('{ name: "mine", kind: "Reporter" }'), 'needs a "value", a "factory" or an "injectableClass"'],
    ['throw new Error("broken");', /^Cannot load the plugin .*p\.mjs: broken\nMend or remove/],
    ['import "@absent/thing/deep";', "It needs @absent/thing: add that to the project's dev dependencies."],
    [
      exporting('{ name: "mine", kind: "Reporter", factory() { throw new Error("no"); } }'),
      /^Cannot create the reporter "mine": no$/,
    ],
    [
      exporting('{ name: "mine", kind: "Reporter", factory: Object.assign(() => ({}), { inject: ["db"] }) }'),
      'It can ask for: options, getLogger, logger.',
    ],
    [
      exporting(
        '{ name: "mine", kind: "Reporter", factory() { throw Object.assign(new Error("Set x."), { name: "FaultlineError", exitCode: 2 }); } }',
      ),
      /^Set x\.$/,
    ],
  ])('is refused for: %s', async (text, message) => {
    await expect(create({ 'p.mjs': text }, { plugins: ['./p.mjs'] })).rejects.toMatchObject({
      exitCode: 2,
      message: typeof message === 'string' ? expect.stringContaining(message) : expect.stringMatching(message),
    });
  });

  it.each([
    [{ plugins: ['@a/absent'] }, 'Cannot find the plugin "@a/absent". Install it with: yarn add --dev @a/absent'],
    [{ plugins: ['absent.js'] }, 'Cannot find the plugin "absent.js". Paths start from'],
    [{ reporters: ['htm'] }, 'There is no reporter "htm". Did you mean "html"? There are: clear-text, progress'],
    [{ ignorers: ['x'] }, 'There is no ignorer "x".\nIf it comes from a plugin'],
    [
      { reporters: ['risk'] },
      'The reporter "risk" is not installed. Install it with: yarn add --dev @faultline/risk-reporter@latest',
    ],
  ])('that is missing gets advice: %j', async (config, message) => {
    const outdated = installed('@faultline/risk-reporter', '', { exports: './p.mjs' });
    await expect(open({ 'yarn.lock': '', ...outdated }, config)).rejects.toThrow(message);
  });
});

describe('the catalogue', () => {
  it('lists every plugin package', () => {
    const folders = fs.readdirSync(path.join(repository, 'packages'));
    expect(catalogue.map((entry) => path.basename(entry.package)).sort()).toEqual(
      folders.filter((name) => /-(runner|checker|reporter|mutator|proposer|executor)$/.test(name)).sort(),
    );
  });
});

describe('the log', () => {
  const settings = { logLevel: 'warn', fileLogLevel: 'off', allowConsoleColors: false };

  it('has a level for the terminal and another for its file, apart from any other log', async () => {
    const [root, other] = [folderWith(), folderWith()];
    const log = createLog({ ...settings, root, fileLogLevel: 'debug' })('part');
    const quiet = createLog({ ...settings, root: other, logLevel: 'off' })('part');
    const { stderr } = await printedBy(() => {
      log.warn('%d left', 3);
      quiet.fatal('unseen');
      log.debug('detail');
      log.trace('unseen');
    });
    expect(stderr).toMatch(/^\d\d:\d\d:\d\d WARN 3 left\r?\n$/);
    expect(read(root, 'faultline.log')).toMatch(/^\S+ WARN part 3 left\r?\n\S+ DEBUG part detail\r?\n$/);
    expect([log.isDebugEnabled(), log.isTraceEnabled(), fs.readdirSync(other)]).toEqual([true, false, []]);
  });

  it('goes on without a file that cannot be written, and says so once', async () => {
    const log = createLog({ ...settings, root: folderWith({ 'faultline.log/x': '' }), fileLogLevel: 'info' })();
    const { stderr } = await printedBy(() => [log.info('a'), log.info('b')]);
    expect(stderr).toMatch(/^The run goes on without its log file: .*\n$/);
  });

  it.each([
    [{}, true, true, true],
    [{}, true, false, false],
    [{ FORCE_COLOR: '1' }, false, true, false],
    [{ FORCE_COLOR: '1' }, true, false, true],
    [{ FORCE_COLOR: '0' }, true, true, false],
    [{ NO_COLOR: '1' }, true, true, false],
    [{ TERM: 'dumb' }, true, true, false],
  ])('with %j, colours allowed %s and a terminal %s, is coloured: %s', (env, allowConsoleColors, isTTY, expected) => {
    onTestFinished(() => vi.unstubAllEnvs());
    for (const name of ['FORCE_COLOR', 'NO_COLOR', 'TERM']) vi.stubEnv(name, env[name]);
    expect(wantsColour({ allowConsoleColors }, { isTTY })).toBe(expected);
  });
});
