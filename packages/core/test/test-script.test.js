import fs from 'node:fs';
import path from 'node:path';
import { testScript } from '@faultline/plugin-kit';
import { resolveStep } from '@faultline/plugin-kit/script';
import { describe, expect, it } from 'vitest';
import { planTests } from '../src/options/suites/plan-tests.js';
import { folderWith } from './command-support.js';

const projectOf = (scripts, files) =>
  folderWith({ 'package.json': { scripts: typeof scripts === 'string' ? { test: scripts } : scripts }, ...files });
const wordsOf = ({ words }) => words.map(({ value }) => value).join(' ');
const suitesOf = ({ plan }) =>
  plan.suites.map(({ runner, folder, step }) => `${runner} in ${folder}${step ? `: ${wordsOf(step)}` : ''}`);

describe('what the framework gets', () => {
  const WRAPPER = `const [file, , ...command] = process.argv.slice(2);
    const env = { ...process.env, FROM_FILE: require('fs').readFileSync(file, 'utf8') };
    require('child_process').spawnSync(command[0], [...command.slice(1), '--added'], { env, stdio: 'inherit' });`;
  const files = { 't/a.js': '', 't/b c.js': '', vars: 'read', 'wrap.cjs': WRAPPER, 'app/package.json': {} };

  async function commandOf(scripts, more) {
    const root = projectOf(scripts, { ...files, ...more });
    const [{ step }] = (await planTests(root, {})).plan.suites;
    const command = resolveStep(step, root, { PATH: process.env.PATH, OUTER: 'o' });
    return JSON.parse(JSON.stringify(command).replaceAll(root, '<root>'));
  }

  it.each([
    ['A=1 B="x y" mocha -g "a && b"', ['mocha', '-g', 'a && b'], { A: '1', B: 'x y' }],
    ['export A=1; cross-env B=2 npx --no-install mocha', ['mocha'], { A: '1', B: '2' }],
    ['(export A=1; eslint .) && mocha', ['mocha'], {}],
    ['A=1; NODE_PATH=$PWD/src B=${NONE:-$A$OUTER} mocha', ['mocha'], { NODE_PATH: '<root>/src', B: '1o' }],
    ['mocha t/*.js "t/*.ts" > log 2>&1 | cat', ['mocha', 't/a.js', 't/b c.js', 't/*.ts'], {}],
    ['mocha $(echo a b)', ['mocha', 'a', 'b'], {}],
    ['cd t && mocha a*', ['mocha', 'a.js'], {}],
    ['c8 --reporter lcov mocha --exit', ['mocha', '--exit'], {}],
    ['nyc -r text --require tsx mocha a', ['mocha', '--require=tsx', 'a'], {}],
    [{ test: 'A=1 npm run unit -- -b', unit: 'B=$A mocha a' }, ['mocha', 'a', '-b'], { A: '1', B: '1' }],
    [{ test: 'nyc yarn unit -b', unit: 'mocha' }, ['mocha', '-b'], {}],
  ])('from %j is %j with %j', async (scripts, words, env) => {
    expect(await commandOf(scripts)).toEqual({ words, env });
  });

  it('is learnt from a wrapper that nobody knows, by a stand-in', async () => {
    const root = projectOf('wrap vars -- mocha a', {
      ...files,
      'node_modules/.bin/wrap': `#!/usr/bin/env node\n${WRAPPER}`,
    });
    fs.chmodSync(path.join(root, 'node_modules/.bin/wrap'), 0o755);
    const [{ step }] = (await planTests(root, {})).plan.suites;
    expect(resolveStep(step, root, process.env)).toEqual({
      words: ['mocha', 'a', '--added'],
      env: { FROM_FILE: 'read' },
    });
  });

  it('is learnt likewise from a wrapper that is a file of the project', async () => {
    expect(await commandOf('node wrap.cjs vars -- mocha')).toEqual({
      words: ['mocha', '--added'],
      env: { FROM_FILE: 'read' },
    });
  });

  it('is what the text says if the wrapper does not start it', async () => {
    const command = await commandOf('A=1 not-installed mocha a');
    expect(command).toEqual({
      words: ['mocha', 'a'],
      env: { A: '1' },
      failure: expect.stringContaining('not-installed'),
    });
  });

  it("has what nyc's config loads", async () => {
    expect((await commandOf('nyc mocha', { '.nycrc': { require: ['tsx'] } })).words).toEqual([
      'mocha',
      '--require=tsx',
    ]);
  });

  it('is told to a runner that core does not know, whether or not there is a config file', () => {
    const root = projectOf(
      `eslint . && A=1 NODE_OPTIONS='--import "./a b.js"' node --expose-gc node_modules/.bin/mine t/a*`,
      files,
    );
    expect(testScript({ root, configFile: 'faultline.config.json' }, 'mine')).toMatchObject({
      args: ['t/a.js'],
      nodeArgs: ['--import', './a b.js', '--expose-gc'],
      env: { A: '1' },
    });
  });
});

describe('the suites', () => {
  it.each([
    [{ test: 'npm run a && npm run b', a: 'mocha a', b: 'jest b' }, {}, ['mocha in .: mocha a', 'jest in .: jest b']],
    [
      { test: 'run-p "t:* -- -x"', 't:a': 'mocha', 't:b': 'jest', 't:b:c': 'jasmine' },
      {},
      ['mocha in .: mocha -x', 'jest in .: jest -x'],
    ],
    [
      { pretest: 'mocha a', test: 'mocha b', posttest: 'mocha c' },
      {},
      ['mocha in .: mocha a', 'mocha in .: mocha b', 'mocha in .: mocha c'],
    ],
    ['mocha && mocha', {}, ['mocha in .: mocha']],
    ['mocha || jest', {}, ['mocha in .: mocha']],
    ['cd app && jest', {}, ['jest in app: jest']],
    ['mocha && node test/smoke.js && cypress run', {}, ['mocha in .: mocha', 'command in .: node test/smoke.js']],
    ['mocha a && stryker run && mocha verify', {}, ['mocha in .: mocha a']],
    ['faultline run && mocha verify', { testRunner: 'mocha' }, ['mocha in .']],
    ['mocha a && jest', { testRunner: 'jest' }, ['jest in .: jest']],
    ['mocha a && mocha b && jest', { mochaOptions: { spec: ['c'] } }, ['mocha in .: mocha a', 'jest in .: jest']],
    ['mocha a && mocha b', { mochaOptions: { require: ['c'] } }, ['mocha in .: mocha a', 'mocha in .: mocha b']],
  ])('of %j with the options %j are %j', async (scripts, given, suites) => {
    expect(suitesOf(await planTests(projectOf(scripts), given))).toEqual(suites);
  });

  it("are, with StrykerJS's config, no command that switches off Mocha's own", async () => {
    const root = projectOf('mocha --no-config verify.js');
    const planned = await planTests(root, { testRunner: 'mocha' }, true);
    expect([suitesOf(planned), planned.notes]).toEqual([['mocha in .'], ['Tests that are not run: mocha.']]);
    const asked = await planTests(root, { testRunner: 'mocha', testScript: 'test' }, true);
    expect(suitesOf(asked)).toEqual(['mocha in .: mocha --no-config verify.js']);
  });

  it('are logged with all that is left out, but with no value of a flag or a variable', async () => {
    const scripts = {
      pretest: 'rimraf dist && tsc',
      test: 'eslint . && tsc --noEmit && mocha a && jest && KEY=secret codecov -t secret && playwright test',
      'test:e2e': 'cypress run',
      'test:watch': 'jest --watch',
    };
    expect((await planTests(projectOf(scripts), {})).notes).toEqual([
      'Running 2 suites, going by the "test" script: mocha a, jest.',
      'Running first, in the mirror: rimraf dist, tsc.',
      'Steps that are left out: eslint ., tsc, codecov.',
      'Tests that are not run: playwright test.',
      'Test scripts that are not run: test:e2e.',
    ]);
  });

  it.each([
    ['npm run build && mocha', {}, 'rollup -c'],
    ['npm run build && mocha', { buildCommand: '' }, undefined],
    ['rimraf coverage && mocha', {}, undefined],
    ['npm ci && mocha && npm run build', {}, undefined],
    ['serve & mocha', {}, undefined],
    ['concurrently serve mocha', {}, undefined],
  ])('of %j with %j are prepared by %j', async (test, given, buildCommand) => {
    expect((await planTests(projectOf({ test, build: 'rollup -c' }), given)).options.buildCommand).toBe(buildCommand);
  });

  it('cannot come from a script that is not there', async () => {
    await expect(planTests(projectOf('mocha'), { testScript: 'tset' })).rejects.toThrow('"testScript" is "tset"');
  });
});

describe('the suites of a workspace', () => {
  const [A, B] = ['jest in p/a: jest', 'mocha in p/b: mocha t'];
  const workspace = (test) =>
    folderWith({
      'package.json': { workspaces: ['p/*'], scripts: { test }, devDependencies: { vitest: '*' } },
      'p/a/package.json': { name: '@x/a', scripts: { test: 'jest' }, dependencies: { b: '*' } },
      'p/b/package.json': { name: 'b', scripts: { test: 'eslint . && mocha t' } },
      'p/c/package.json': { name: 'c', scripts: { test: 'echo "Error: no test specified" && exit 1' } },
      'p/d/package.json': { name: 'd' },
    });

  it.each([
    ...[undefined, 'npm test --workspaces --if-present', 'npm run -ws test', 'pnpm -r test', 'pnpm run -r test'],
    ...['yarn workspaces run test', 'yarn workspaces foreach -Apt run test', 'lerna run test --stream'],
    ...['turbo run lint test', 'nx run-many -t test', 'nx affected:test', 'pnpm --filter "@x/a..." test'],
  ])('are those of all packages for the script %j', async (test) => {
    expect(suitesOf(await planTests(workspace(test), {}))).toEqual([B, A]);
  });

  it.each([
    ...['npm test -w @x/a', 'npm --prefix p/a test', 'pnpm --filter ./p/a test', 'pnpm -r --filter !b test'],
    ...['yarn workspace @x/a test', 'lerna run test --ignore b', 'turbo test --filter=@x/*', 'nx run a:test'],
  ])('are those of one package for the script %j', async (test) => {
    expect(suitesOf(await planTests(workspace(test), {}))).toEqual([A]);
  });

  it('are those of the packages that hold any of "testFiles"', async () => {
    expect(suitesOf(await planTests(workspace(), { testFiles: ['p/a/*'] }))).toEqual([A]);
  });

  it("are Nx's targets", async () => {
    const root = folderWith({
      ...{ 'package.json': {}, 'nx.json': {}, 'libs/c/project.json': {}, 'libs/c/vitest.config.ts': '' },
      'libs/a/project.json': {
        targets: { test: { executor: '@nx/jest:jest', options: { jestConfig: '{projectRoot}/j.js' } } },
      },
      'libs/b/project.json': { targets: { test: { command: 'mocha', options: { cwd: 'libs/b' } } } },
    });
    expect(suitesOf(await planTests(root, {}))).toEqual([
      'jest in .: jest --config libs/a/j.js',
      'mocha in libs/b: mocha',
      'vitest in libs/c: vitest run',
    ]);
  });

  it("are Nx's targets from its defaults, from package.json and from Vite's config, chosen by tag", async () => {
    const root = folderWith({
      'package.json': { workspaces: ['libs/*'], scripts: { test: 'nx run-many -t test -p b,tag:scope:*' } },
      'nx.json': { targetDefaults: { test: { executor: '@nx/jest:jest' } } },
      'libs/a/project.json': { tags: ['scope:api'], targets: { test: {} } },
      'libs/b/package.json': { name: '@x/b', nx: { targets: { test: { executor: '@acme/tools:check' } } } },
      'libs/c/project.json': { tags: ['scope:web'] },
      'libs/c/vite.config.ts': 'export default { test: {} };',
      'libs/d/project.json': { tags: ['scope:web'] },
      'libs/d/vite.config.ts': 'export default {};',
      'libs/e/project.json': { targets: { test: {} } },
    });
    expect(suitesOf(await planTests(root, {}))).toEqual([
      'jest in .: jest --config libs/a',
      'command in .: nx run-many -t test -p libs/b --skip-nx-cache',
      'vitest in libs/c: vitest run',
    ]);
  });

  it.each([
    ['p/a/package.json', {}],
    ['turbo.json', {}],
    ['nx.json', {}],
    ['p/a/project.json', { 'nx.json': {} }],
  ])('are not guessed at when %s is damaged', async (name, more) => {
    const root = folderWith({
      'package.json': { workspaces: ['p/*'] },
      'p/a/package.json': { scripts: { test: 'mocha' } },
      'p/b/package.json': { scripts: { test: 'mocha' } },
      ...{ ...more, [name]: '{\n<<<<<<< HEAD\n}' },
    });
    await expect(planTests(root, {})).rejects.toThrow(`${path.join(root, name)}:2:1 is not valid JSON`);
  });

  describe('come after the tasks that they depend on', () => {
    const scripts = { build: 'make', generate: 'gen', test: 'mocha' };
    const preparationFor = async (test, files) => {
      const root = folderWith({
        'package.json': { workspaces: ['p/*'], scripts: { test } },
        'p/app/package.json': { name: 'app', scripts, dependencies: { plain: '*' } },
        'p/plain/package.json': { name: 'plain', dependencies: { lib: '*' } },
        'p/lib/package.json': { name: 'lib', scripts },
        ...files,
      });
      const { preparation, suites } = (await planTests(root, {})).plan;
      expect(suites.map(({ folder }) => folder)).toContain('p/app');
      return preparation.map(({ folder, script }) => `${folder} ${script}`);
    };
    const tasks = { test: { dependsOn: ['^build'] }, build: { dependsOn: ['^build', 'lib#generate'] } };
    const turbo = { 'turbo.json': { tasks } };
    const built = ['p/lib generate', 'p/lib build'];

    it.each([
      ['turbo run test', turbo, built],
      [undefined, turbo, built],
      ['turbo test --filter=app', { 'turbo.json': { pipeline: tasks } }, built],
      ['turbo run build test', turbo, [...built, 'p/app build']],
      ['turbo run test --only', turbo, []],
      ['npm test --workspaces --if-present', turbo, []],
      [
        'turbo test',
        { ...turbo, 'p/app/turbo.json': { tasks: { test: { dependsOn: ['generate'] } } } },
        ['p/app generate'],
      ],
      ['turbo test', { 'turbo.json': { tasks: { ...tasks, 'app#test': {} } } }, []],
      [
        'nx test app',
        { 'nx.json': { targetDefaults: { test: { dependsOn: ['lib:generate', 'build'] } } } },
        ['p/lib generate', 'p/app build'],
      ],
      [
        'lerna run test',
        { 'nx.json': { targetDefaults: { test: { dependsOn: [{ target: 'build', projects: ['lib'] }] } } } },
        ['p/lib build'],
      ],
    ])('for %j with %j', async (test, files, expected) => {
      expect(await preparationFor(test, files)).toEqual(expected);
    });
  });
});
