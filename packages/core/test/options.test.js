import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { joinSchemas, override } from '../src/support/json-schema.js';
import { withForwardSlashes } from '../src/options/normalise.js';
import { cpuQuota, processorsAtHand } from '../src/support/processors.js';
import { installCommand } from '../src/support/manifest.js';
import { resolveOptions } from '../src/options/resolve.js';
import { findProblems } from '../src/options/validate.js';
import { folderWith } from './command-support.js';

const resolve = (config, files) => resolveOptions({ root: folderWith(files), testRunner: 'command', ...config }, 'run');
const optionsOf = async (config, files) => (await resolve(config, files)).options;

describe('options', () => {
  it('have defaults, also for the plugins in use and no others', async () => {
    const { root, clearTextReporter, ...options } = await optionsOf({});
    expect(clearTextReporter).toMatchObject({ reportMutants: true });
    expect(options).toMatchObject({
      mutator: { level: 'standard', excludedMutations: [], plugins: null },
      mutantSources: ['builtin'],
      coverageAnalysis: 'perTest',
      isolation: 'warm',
      disableTypeChecks: true,
      disableBail: false,
      cleanTempDir: true,
      allowConsoleColors: true,
      logLevel: 'info',
      fileLogLevel: 'off',
      timeoutMS: 5000,
      reporters: ['clear-text', 'progress', 'html', 'json'],
      thresholds: { high: 80, low: 60, break: null },
      incrementalFile: 'reports/faultline-incremental.json',
      commandRunner: { command: 'npm test' },
      testFiles: [],
    });
    for (const name of ['mutate', 'concurrency', 'mochaOptions']) expect(options).not.toHaveProperty(name);
  });

  it.each([
    [{ concurrency: '100%' }, { concurrency: processorsAtHand() }],
    [{ concurrency: '0%' }, { concurrency: 1 }],
    [{ thresholds: { low: 90 } }, { thresholds: { high: 90, low: 90 } }],
    [{ thresholds: { high: 50 } }, { thresholds: { high: 50, low: 50 } }],
    [{ reporters: ['json', 'json'] }, { reporters: ['json'] }],
    [{ plugins: ['a-*'], appendPlugins: ['b-*'] }, { plugins: ['a-*', 'b-*'] }],
    [{ mutantsFile: 'm.json' }, { mutantSources: ['mutants-file'] }],
    [{ mutantsFile: 'm.json', mutantSources: ['builtin'] }, { mutantSources: ['builtin', 'mutants-file'] }],
    [{ testFiles: ['test\\**\\*.js'] }, { testFiles: ['test/**/*.js'] }],
    [{ shard: '4/4', jest: { anything: 1 } }, { shard: '4/4' }],
    [
      { ignoreRules: ['logging', { code: /a/, test: Boolean }] },
      { ignoreRules: ['logging', { code: /a/, test: Boolean }] },
    ],
    [{ testRunner: undefined, commandRunner: { command: 'make' } }, { testRunner: 'command' }],
  ])('turn %j into %j', async (config, expected) => {
    expect(await optionsOf(config)).toMatchObject(expected);
  });

  it.each([
    [{ mutat: [] }, '"mutat" is not a known option. Did you mean "mutate"?\nRun "faultline run --help"'],
    [{ thresholds: { brake: 1 } }, '"thresholds.brake" is not a known option. Did you mean "break"?'],
    [{ 'thresholds.break': 1 }, 'Write it as one object within another.'],
    [{ commandRunner: { comand: 'x' } }, '"commandRunner.comand" is not a known option. Did you mean "command"?'],
    [{ isolation: 'cld' }, '"isolation" must be "warm" or "cold", but is "cld". Did you mean "cold"?'],
    [{ mutate: 'a.js' }, '"mutate" must be a list of strings, but is "a.js".'],
    [{ mutate: ['a.js', {}] }, '"mutate[1]" must be a string, but is an object.'],
    [{ concurrency: 0 }, 'must be a whole number of at least 1 or a string such as "50%", but is 0.'],
    [{ thresholds: { break: 101 } }, '"thresholds.break" must be a number from 0 to 100 or null, but is 101.'],
    [{ timeoutMS: NaN }, '"timeoutMS" must be a number of at least 0, but is NaN.'],
    [{ force: () => 1 }, '"force" must be true or false, but is a function.'],
    [{ thresholds: [] }, '"thresholds" must be an object, but is a list.'],
    [{ quarantine: [{ test: 'a' }] }, '"quarantine[0].reason" is missing.'],
    [{ quarantine: [{ test: 'a', reason: '' }] }, 'must be a string that is not empty'],
    [{ ignoreRules: [{ calee: 'a' }] }, '"ignoreRules[0].calee" is not a known option. Did you mean "callee"?'],
    [{ thresholds: { high: 1, low: 2 } }, '"thresholds.high" (1) must not be below "thresholds.low" (2).'],
    [{ shard: '0/2' }, 'shards count from 1'],
    [{ shard: '3/2' }, 'shards count from 1'],
    [{ maxScoreDrop: 0 }, '"maxScoreDrop" needs "history"'],
    [{ mutantSources: [] }, '"mutantSources" is empty.'],
    [{ root: '/no/such/folder' }, 'There is no folder at'],
  ])('refuse %j', async (config, message) => {
    await expect(resolve(config)).rejects.toMatchObject({ exitCode: 2, message: expect.stringContaining(message) });
  });

  it('warn of a mutator that does not exist, unless another source may have it', async () => {
    const config = {
      mutator: { excludedMutations: ['regex', 'StringLitteral'] },
      ignoreRules: ['logging', { code: 'a', mutators: ['Odd'] }],
    };
    expect((await resolve(config)).warnings).toEqual([
      'There is no mutator "StringLitteral", so naming it excludes nothing. Did you mean "StringLiteral"?',
      'There is no mutator "Odd", so naming it excludes nothing.',
    ]);
    expect((await resolve({ ...config, mutantsFile: 'm.json' })).warnings).toEqual([]);
  });

  it('name all that is wrong at once, and the file where it came from one', async () => {
    await expect(resolve({ force: 1 }, { 'faultline.config.json': { resume: 2 } })).rejects.toThrow(
      /^faultline\.config\.json: "resume" must .*\n"force" must /,
    );
  });

  it('are merged by section, with flags over the file, and comments left out', async () => {
    const file = { $schema: 'x', '//': 'x', a_comment: 'x', thresholds: { high: 99, low: 1 }, reporters: ['html'] };
    const options = await optionsOf({ thresholds: { low: 2 }, reporters: ['json'] }, { 'faultline.config.json': file });
    expect(options).toMatchObject({ thresholds: { high: 99, low: 2 }, reporters: ['json'] });
    expect(Object.values(options)).not.toContain('x');
  });

  it('take "root" in a config file from that file', async () => {
    const folder = folderWith({ 'ci/f.json': { root: '../app' }, 'app/package.json': {} });
    const { options } = await resolveOptions({ configFile: path.join(folder, 'ci/f.json') }, 'report');
    expect(options.root).toBe(path.join(folder, 'app'));
  });
});

describe("a plugin's schema", () => {
  const messageFor = (schema, value, name = 'x') =>
    findProblems({ [name]: value }, joinSchemas([{ properties: { [name]: schema } }]))[0]?.message;

  it.each([
    [{ type: 'number', exclusiveMinimum: 0 }, 0, 'a number above 0'],
    [{ type: 'integer', maximum: 3 }, 4, 'a whole number of at most 3'],
    [{ type: 'array', minItems: 2 }, [1], 'a list of at least 2'],
    [{ type: 'string', pattern: '^a' }, 'b', 'a string that matches ^a'],
    [{ oneOf: [{ enum: [1, 2] }, { type: 'null' }] }, 3, '1, 2 or null'],
    [{ not: {} }, 1, 'what its schema allows'],
  ])('%j is put into words', (schema, value, words) => {
    expect(messageFor(schema, value)).toContain(`"x" must be ${words}, but is`);
  });

  it('never has a secret quoted', () => {
    expect(messageFor({ type: 'number' }, 'hunter2', 'apiKey')).toBe(
      '"apiKey" must be a number, but is another string.',
    );
  });

  it('may use references, even round in a circle', () => {
    const tree = { properties: { size: { $ref: '#/definitions/size' }, child: { $ref: '#/definitions/tree' } } };
    const schema = joinSchemas([{ definitions: { tree, size: { type: 'number' } }, properties: { a: tree } }]);
    const problems = findProblems({ a: { child: { size: 'big', child: { size: 'any' } } } }, schema);
    expect(problems.map(({ message }) => message)).toEqual(['"a.child.size" must be a number, but is "big".']);
  });

  it('copes with a value that holds itself', () => {
    const value = {};
    value.self = [value];
    expect(messageFor({ type: 'object' }, value)).toBeUndefined();
  });
});

it('takes no prototype from a config', () => {
  expect(override({}, JSON.parse('{ "__proto__": { "force": true } }')).force).toBeUndefined();
});

it('keeps the backslashes that escape brackets in a glob', () => {
  expect(withForwardSlashes('app\\x/\\[id\\].js')).toBe('app/x/\\[id\\].js');
  expect(withForwardSlashes('app\\[id].js')).toBe('app/[id].js');
});

it.each([
  [{}, Infinity],
  [{ 'proc/self/cgroup': '0::/\n', 'sys/fs/cgroup/cpu.max': 'max 100000\n' }, Infinity],
  [
    { 'proc/self/cgroup': '0::/a/b\n', 'sys/fs/cgroup/a/cpu.max': '150 100\n', 'sys/fs/cgroup/a/b/cpu.max': '400 100' },
    1.5,
  ],
  [{ 'proc/self/cgroup': '0::/a\n', 'sys/fs/cgroup/a/cpu.max': '400 100' }, 4],
  [
    {
      'proc/self/cgroup': '5:memory:/\n14:cpu,cpuacct:/docker\n',
      'sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us': '300\n',
      'sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us': '100\n',
    },
    3,
  ],
])('finds the CPU quota in %j', (files, quota) => {
  expect(cpuQuota(folderWith(files))).toBe(quota);
});

it.each([
  [{}, 'npm install --save-dev x'],
  [{ 'yarn.lock': '' }, 'yarn add --dev x'],
  [{ 'yarn.lock': '', 'app/package-lock.json': '' }, 'npm install --save-dev x'],
  [{ 'bun.lock': '' }, 'bun add --dev x'],
  [{ 'app/yarn.lock': '', 'app/package.json': { packageManager: 'pnpm@10.0.0' } }, 'pnpm add --save-dev x'],
  [{ 'app/pnpm-workspace.yaml': '' }, 'pnpm add --save-dev --workspace-root x'],
])('installs in a project with %j by: %s', async (files, line) => {
  expect((await installCommand(path.join(folderWith(files), 'app'), ['x'])).join(' ')).toBe(line);
});
