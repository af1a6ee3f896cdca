import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { readInvocation } from '../src/cli/dispatch.js';
import { resolveOptions } from '../src/options/resolve.js';
import { setUp } from '../src/setup.js';
import { faultline, folderWith } from './command-support.js';

const resolve = (config, files, given) =>
  resolveOptions({ root: folderWith({ 'stryker.conf.json': config, ...files }), ...given }, 'run');

describe('a StrykerJS config', () => {
  it("has StrykerJS's defaults for the runner and the files", async () => {
    const { options } = await resolve({}, { 'lib/a.js': '', '.mocharc.json': {} });
    expect(options.testRunner).toBe('command');
    expect(options.mutate[0]).toMatch(/^\{src,lib\}\/\*\*/);
  });

  it("may ask for the path of a plugin of StrykerJS's that is no longer installed", async () => {
    const root = folderWith({
      'stryker.conf.mjs':
        "export default { plugins: [import.meta.resolve('@stryker-mutator/jest-runner')], timeoutMS: 7 };",
    });
    const { options } = await setUp({ root }, 'report');
    expect(options).toMatchObject({
      plugins: [],
      timeoutMS: 7,
      mutate: expect.arrayContaining([expect.stringMatching(/^\{src,lib\}/)]),
    });
  });

  it("has StrykerJS's own plugins taken for ours", async () => {
    const plugins = ['@stryker-mutator/*', '@stryker-mutator/mocha-runner', 'file:///a/%40stryker-mutator/b/c.js'];
    const { options } = await resolve({
      plugins,
      appendPlugins: ['./node_modules/@stryker-mutator/x'],
      testRunner: 'mocha',
    });
    expect(options).toMatchObject({ plugins: [], testRunner: 'mocha' });
  });

  it('is only warned of an unknown option, unless it asks for silence or the option is a flag', async () => {
    expect((await resolve({ mutat: 1 })).warnings).toEqual([
      'stryker.conf.json: "mutat" is not a known option. Did you mean "mutate"?',
    ]);
    expect((await resolve({ mutat: 1, warnings: false })).warnings).toEqual([]);
    expect((await resolve({ mutat: 1, warnings: { unknownOptions: false } })).warnings).toEqual([]);
    await expect(resolve({}, {}, { mutat: 1 })).rejects.toThrow('"mutat" is not a known option');
  });

  it.each([
    [{ maxConcurrentTestRunners: 1 }, { concurrency: 1 }],
    [{ maxConcurrentTestRunners: 1, concurrency: 3 }, { concurrency: 3 }],
    [{ jest: { enableBail: false } }, { disableBail: true }],
    [{ htmlReporter: { baseDir: 'out' } }, { htmlReporter: { fileName: 'out/index.html' } }],
    [{ mochaOptions: { files: 'a.js' } }, { mochaOptions: { spec: ['a.js'] } }],
    [{ mutator: 'javascript' }, { mutator: { level: 'standard' } }],
    [{ incrementalFile: 'i.json' }, { incrementalFile: 'i.faultline.json' }],
    [
      { reporters: ['dots', 'progress-append-only', 'event-recorder'] },
      { eventReporter: { baseDir: expect.any(String) } },
    ],
    [
      { testRunner: 'cucumber', cucumber: { profile: 'ci', tags: ['@a'], features: ['f/a.feature'] } },
      { testRunner: 'cucumber', cucumber: { profile: 'ci', tags: ['@a'], features: ['f/a.feature'] } },
    ],
  ])('with %j gives %j', async (config, expected) => {
    expect(await resolve(config)).toMatchObject({ options: expected, warnings: [] });
  });

  it('may name the ignorer for Angular', async () => {
    const root = folderWith({
      'stryker.conf.json': { ignorers: ['angular'] },
      'src/a.ts': 'class A { size = input(1 + 1, { required: true }); }',
    });
    const { stdout } = await faultline('list', '--root', root);
    expect(stdout).toMatch(/1 \+ 1 → 1 - 1$/m);
    expect(stdout).toMatch(/true → false {2}\(ignored: Angular reads/);
  });

  it('may be joined by flags that only StrykerJS has', async () => {
    const { config } = await readInvocation('run', ['--inPlace', '-f', 'a,b']);
    expect((await resolve({}, {}, config)).notes).toEqual([
      expect.stringMatching(/^"inPlace" is not needed: the mirror/),
      expect.stringMatching(/^"files" is not needed: /),
    ]);
  });
});

describe('a StrykerJS plugin', () => {
  const location = { start: { line: 2, column: 3 }, end: { line: 2, column: 4 } };
  const fromZero = { start: { line: 1, column: 2 }, end: { line: 1, column: 3 } };
  const mutant = { id: 'm', fileName: 'a.js', location, mutatorName: 'M', replacement: 'x' };

  /** It notes each call of `methods` in `options.calls`. */
  async function create(kind, methods, body = '') {
    const root = folderWith({
      'a.js': 'f();',
      'p.mjs': `
        const factory = (options, files) => Object.fromEntries(${JSON.stringify(methods)}.map((name) =>
          [name, async (...args) => { options.calls.push([name, ...args]); ${body}; return [options.tempDirName, files]; }]));
        factory.inject = ['options', 'fileDescriptions', 'logger'];
        export const strykerPlugins = [{ kind: '${kind}', name: 'theirs', factory }];
        export const strykerValidationSchema = { properties: { calls: { type: 'array', default: [] } } };`,
    });
    const { plugins, options } = await setUp({ root, plugins: ['./p.mjs'], mutate: ['a.js'] }, 'report');
    return { plugin: await plugins.create(kind, 'theirs'), calls: options.calls, fileName: path.join(root, 'a.js') };
  }

  it("that reports gets StrykerJS's events, each mutant once", async () => {
    const events = [
      'onDryRunCompleted',
      'onMutationTestingPlanReady',
      'onMutantTested',
      'onMutationTestReportReady',
      'wrapUp',
      'dispose',
    ];
    const { plugin, calls, fileName } = await create('Reporter', events);
    plugin.onBaselineReady({ tests: [{ id: 't', name: 'n', file: 'a.js', line: 3, durationMs: 4 }], durationMs: 10 });
    plugin.onPlanReady({ mutants: [{ mutant, expectedMs: 10 }] });
    plugin.onMutantTested({ ...mutant, status: 'Killed' });
    plugin.onMutantTested({ ...mutant, status: 'Survived' });
    await plugin.onReportReady('report', 'metrics');
    await plugin.wrapUp();
    await plugin.dispose();

    expect(calls.map(([name]) => name)).toEqual(events);
    const [dryRun, plan, result] = calls.map(([, event]) => event);
    expect(dryRun).toMatchObject({
      result: {
        status: 'complete',
        tests: [{ id: 't', status: 0, timeSpentMs: 4, fileName, startPosition: { line: 2 } }],
      },
      timing: { net: 4, overhead: 6 },
    });
    expect(plan.mutantPlans).toMatchObject([
      { plan: 'Run', netTime: 10, mutant: { id: 'm', fileName, location: fromZero }, runOptions: { timeout: 5015 } },
    ]);
    expect(result).toEqual({ ...mutant, fileName, status: 'Killed' });
    expect(calls[3]).toEqual(['onMutationTestReportReady', 'report', 'metrics']);
  });

  it('that fails in an event does so at the end', async () => {
    const { plugin } = await create('Reporter', ['onMutantTested'], 'throw new Error("late")');
    plugin.onMutantTested(mutant);
    await expect(plugin.wrapUp()).rejects.toThrow('late');
  });

  it("that checks gets StrykerJS's mutants and defaults", async () => {
    const { plugin, calls, fileName } = await create('Checker', ['init', 'group', 'check', 'dispose']);
    await plugin.init();
    await plugin.group([mutant]);
    expect(await plugin.check([mutant])).toEqual(['.stryker-tmp', { [fileName]: { mutate: true } }]);
    await plugin.dispose();
    const theirs = [{ ...mutant, fileName, location: fromZero }];
    expect(calls).toEqual([['init'], ['group', theirs], ['check', theirs], ['dispose']]);
    expect((await create('Checker', ['check'])).plugin).not.toHaveProperty('group');
  });

  it('that runs tests is refused, with a way out', async () => {
    await expect(create('TestRunner', [])).rejects.toThrow('Use --testRunner command');
  });
});
