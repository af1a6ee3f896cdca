import path from 'node:path';
import { expect, it } from 'vitest';
import { resolveOptions } from '../src/options/resolve.js';
import { planTests } from '../src/options/suites/plan-tests.js';
import { folderWith } from './command-support.js';

const detectRunner = (root) => planTests(root, {}).then(({ options, evidence }) => ({ options, evidence }));
const detect = (manifest, files) => detectRunner(folderWith({ 'package.json': manifest, ...files }));

it.each([
  ['vitest run', 'vitest'],
  ['cross-env CI=1 jest --ci', 'jest'],
  ['node --experimental-vm-modules node_modules/jest/bin/jest.js', 'jest'],
  ['node ./node_modules/.bin/_mocha', 'mocha'],
  ['node_modules\\.bin\\mocha', 'mocha'],
  ['npx mocha@11', 'mocha'],
  ['eslint --env jest . && nyc mocha', 'mocha'],
  ['echo jest; karma start', 'karma'],
  ['jasmine', 'jasmine'],
  ['node --import tsx --test', 'node-test'],
  ['tsx --test test/*.ts', 'node-test'],
  ['borp', 'node-test'],
  ['tape test/*.js | faucet', 'tap'],
  ['c8 ava', 'ava'],
  ['cucumber-js --tags @a', 'cucumber'],
  ['bun test --timeout 9', 'bun'],
  ['tap', 'tap'],
  ['node test/mocha.js', 'command'],
  ['jest-preview && node --test-only-my-way', 'command'],
  ['npm run test', 'command'],
])('tells from the script "%s" that the runner is %s', async (test, testRunner) => {
  expect((await detect({ scripts: { test } })).options).toEqual({ testRunner });
});

it.each([
  [{ test: 'npm run lint && npm run spec', lint: 'eslint .', spec: 'mocha' }, { testRunner: 'mocha' }],
  [{ test: 'run-s check:*', 'check:a': 'tsc --noEmit', 'check:b': 'jest' }, { testRunner: 'jest' }],
  [{ test: 'concurrently npm:go', go: 'jest' }, { testRunner: 'jest' }],
  [{ test: 'yarn jest' }, { testRunner: 'jest' }],
  [{ test: 'npm run jest', jest: 'vitest' }, { testRunner: 'vitest' }],
  [
    { 'test:e2e': 'karma', 'test:a': 'jest', 'test:unit': 'mocha' },
    { testRunner: 'mocha', testScript: 'test:unit' },
  ],
  [{ test: 'react-scripts test' }, { testRunner: 'jest', jest: { projectType: 'create-react-app' } }],
  [{ test: 'ts-mocha' }, { testRunner: 'mocha' }],
])('follows the scripts %j', async (scripts, options) => {
  expect((await detect({ scripts })).options).toEqual(options);
});

it.each([
  ['vitest.config.mts', 'vitest'],
  ['jest.config.json', 'jest'],
  ['karma.conf.js', 'karma'],
  ['.mocharc.yml', 'mocha'],
  ['spec/support/jasmine.mjs', 'jasmine'],
  ['.borp.yaml', 'node-test'],
  ['.taprc', 'tap'],
])('tells from %s that the runner is %s, whatever else is installed', async (evidence, testRunner) => {
  const detection = await detect({ devDependencies: { vitest: '*' } }, { [evidence]: '' });
  expect(detection).toEqual({ options: { testRunner }, evidence });
});

it.each([
  [{ jest: {} }, 'jest', '"jest" in package.json'],
  [{ mocha: {} }, 'mocha', '"mocha" in package.json'],
  [{ devDependencies: { mocha: '*', karma: '*' } }, 'karma', 'the dependencies'],
  [{ dependencies: { 'ts-jest': '*' } }, 'jest', 'the dependencies'],
  [{ devDependencies: { tape: '*', jasmine: '*' } }, 'jasmine', 'the dependencies'],
  [{ scripts: { test: 'mocha' }, jest: {} }, 'mocha', 'the "test" script'],
])('tells from %j that the runner is %s', async (manifest, testRunner, evidence) => {
  expect(await detect(manifest)).toEqual({ options: { testRunner }, evidence });
});

it("finds Node's own runner by what the tests import", async () => {
  const files = { 'test/a.js': '', 'src/b.test.ts': 'import test from "node:test";' };
  expect(await detect({}, files)).toEqual({ options: { testRunner: 'node-test' }, evidence: 'src/b.test.ts' });
});

it.each([
  [{ 'package.json': { workspaces: ['p/*'], devDependencies: { jest: '*' } } }],
  [{ 'package.json': { devDependencies: { jest: '*' } }, 'pnpm-workspace.yaml': '' }],
])('finds the framework of a workspace: %j', async (files) => {
  const root = path.join(folderWith({ ...files, 'p/a/package.json': {} }), 'p/a');
  expect((await detectRunner(root)).options).toEqual({ testRunner: 'jest' });
});

it('says what to do when nothing tells, but only to a command that runs tests', async () => {
  const root = folderWith({
    'package.json': { scripts: { test: 'echo "Error: no test specified" && exit 1' } },
    'node_modules/x/test/a.js': 'require("node:test")',
  });
  await expect(resolveOptions({ root }, 'run')).rejects.toThrow(
    '--testRunner (vitest, jest, karma, mocha, jasmine, node-test, ava, tap, cucumber, bun)',
  );
  expect((await resolveOptions({ root }, 'report')).notes).toEqual([]);
});

it('says which runner it has chosen, and why', async () => {
  const { notes } = await resolveOptions({ root: folderWith({ '.mocharc.json': {} }) }, 'run');
  expect(notes).toEqual(['Using the mocha runner, going by .mocharc.json.']);
});

it.each([
  ['karma', { testRunner: 'karma', karma: { projectType: 'angular-cli' } }],
  ['other', { testRunner: 'command' }],
])('starts "ng test" with %s installed as %j', async (name, options) => {
  expect((await detect({ scripts: { test: 'ng test' }, devDependencies: { [name]: '*' } })).options).toEqual(options);
});

it.each([
  ['vitest.config.mts vitest.workspace.json vitest.config.js', 'vitest'],
  ['jest.config.cjs jest.config.json jest.config.ts', 'jest'],
  ['karma.conf.js karma.config.mts', 'karma'],
  ['.mocharc.js .mocharc.cjs .mocharc.json .mocharc.jsonc .mocharc.yml .mocharc.yaml', 'mocha'],
  ['spec/support/jasmine.json spec/support/jasmine.js spec/support/jasmine.mjs', 'jasmine'],
  ['.borp.yml .borp.yaml', 'node-test'],
  ['.taprc', 'tap'],
  ['ava.config.js ava.config.cjs', 'ava'],
  ['cucumber.js cucumber.yaml', 'cucumber'],
])('takes each of %s for a sign of %s, but not a file with a longer name', async (names, testRunner) => {
  for (const name of names.split(' ')) {
    expect(await detect({}, { [name]: '' })).toEqual({ options: { testRunner }, evidence: name });
    await expect(detect({}, { [`${name}.bak`]: '', [`old${name}`]: '' })).rejects.toThrow('Cannot tell');
  }
});

it.each([
  ...Object.entries({ vitest: 'vitest', jest: 'jest', 'jest-cli': 'jest', 'ts-jest': 'jest', karma: 'karma' }),
  ...Object.entries({ mocha: 'mocha', jasmine: 'jasmine', borp: 'node-test', tap: 'tap', tape: 'tap', ava: 'ava' }),
])('takes the dependency %s for a sign of %s', async (name, testRunner) => {
  expect(await detect({ devDependencies: { [name]: '*' } })).toEqual({
    options: { testRunner },
    evidence: 'the dependencies',
  });
});

it.each([
  ['jest', 'jest'],
  ['mocha', 'mocha'],
  ['ava', 'ava'],
])('takes the field %s for a sign of %s', async (field, testRunner) => {
  expect(await detect({ [field]: {} })).toEqual({ options: { testRunner }, evidence: `"${field}" in package.json` });
});

it.each([
  [{ test: 'react-scripts  test' }, { testRunner: 'jest', jest: { projectType: 'create-react-app' } }],
  [{ test: 'ts-mocha' }, { testRunner: 'mocha' }],
  [{ test: 'react-scripts build' }, { testRunner: 'command' }],
  [{ test: 'node a.js --test-only' }, { testRunner: 'command' }],
  [{ test: 'eslint &&  echo jest || b prettier && "mocha"' }, { testRunner: 'mocha' }],
  [{ test: 'npm-run-all lint check:**', 'check:a:b': 'tape', 'recheck:a': 'jest' }, { testRunner: 'tap' }],
  [{ test: 'concurrently "npm:go"', go: 'npm test && node --run it', it: 'tape' }, { testRunner: 'tap' }],
  [
    { 'test:watch': 'jest', 'test:ui': 'jest', latest: 'jest', testing: 'jest', tests: 'tape' },
    { testRunner: 'tap', testScript: 'tests' },
  ],
  [
    { 'test:all': 'jest', 'test:unit': 'tape', spec: 'mocha' },
    { testRunner: 'tap', testScript: 'test:unit' },
  ],
])('reads the scripts %j as %j', async (scripts, options) => {
  expect((await detect({ scripts })).options).toEqual(options);
});

it.each([
  [{}, { testRunner: 'vitest' }],
  [{ runner: 'karma' }, { testRunner: 'karma', karma: { projectType: 'angular-cli' } }],
])("goes by the options %j of Angular's unit-test builder, whatever is installed", async (options, expected) => {
  const manifest = { scripts: { test: 'ng test' }, devDependencies: { karma: '*', vitest: '*' } };
  const workspace = { projects: { app: { architect: { test: { builder: '@angular/build:unit-test', options } } } } };
  expect((await detect(manifest, { 'angular.json': workspace })).options).toEqual(expected);
});
