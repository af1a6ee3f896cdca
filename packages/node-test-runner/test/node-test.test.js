import { spawnSync } from 'node:child_process';
import { createProject, runInline } from '@faultline/test-helpers';
import { expect, it, onTestFinished } from 'vitest';
import { onlySwitches, statusByName, switches } from '../../../e2e/switches.js';

const config = { ...onlySwitches, testRunner: 'node-test' };
const major = parseInt(process.versions.node);
const head = `const { after, afterEach, before, beforeEach, describe, it, mock, test } = require('node:test');
  const assert = require('node:assert'), on = require('../switches.cjs');\n`;
const checking = (name) => `${head} test('${name}', () => assert.ok(on.${name}()));`;

const run = (names, files, more) =>
  runInline({ 'package.json': {}, 'switches.cjs': switches(names), ...files }, { ...config, ...more });

/** The rules differ from one Node to the next, so the running one is asked for each verdict. */
it('detects just the mutants that fail `node --test`, warm', async () => {
  const tests = {
    'test/tests.js': `${head}
      test('plans', (t) => { t.plan(1); if (on.plan()) t.assert.ok(true); });
      test('calls back', (t, done) => setImmediate(done, on.callback() ? undefined : new Error()));
      test('nests', async (t) => { await t.test('inner', (t) => t.test('innermost', () => assert.ok(on.subtest()))); });
      test('awaits', async (t) => { const inner = t.test('slow', (t, done) => setTimeout(done, 2)); if (on.unawaited()) await inner; });
      test('is to do', { todo: true }, () => assert.ok(on.todo()));
      test('is to do within', { todo: true }, (t) => t.test('inner', () => assert.ok(on.todoChild())));
      test('skips itself', (t) => { if (!on.skipThenFail()) { t.skip(); throw new Error(); } });
      test.skip('is skipped', () => assert.ok(on.skipped()));
      test.only('is not alone without the flag', () => assert.ok(on.only()));
      test('throws elsewhere', (t, done) => setImmediate(() => { assert.ok(on.uncaught()); done(); }));
      test('is the main module', () => assert.ok(require.main === module && process.argv[1] === __filename && on.main()));`,
    'test/hooks.js': `${head}
      let ready;
      before(async () => { ready = await on.before(); });
      after(() => assert.ok(on.after()));
      describe('suite', () => {
        afterEach(() => assert.ok(on.afterEach()));
        after(() => assert.ok(on.suiteAfter()));
        it('is ready', () => assert.ok(ready));
      });
      describe('body', () => { assert.ok(on.suiteBody()); it('passes', () => {}); });
      describe('at once', { concurrency: true }, () => {
        it('waits', async () => { await new Promise(setImmediate); assert.ok(on.concurrent()); });
        it('does not', () => {});
      });
      require('tidy');
      test('tidies', () => { globalThis.untidy = !on.dependencyHook(); });`,
    'test/mocks.js': `${head}
      const path = require('node:path');
      test('starts unmocked', () => assert.ok(!path.toNamespacedPath.mock && Date.now() > 1e12));
      test('mocks a method', (t) => { t.mock.method(Math, 'random', () => on.method()); assert.ok(Math.random()); });
      test('leaves mocks behind', () => {
        mock.method(path, 'toNamespacedPath');
        mock.timers.enable({ apis: ['setTimeout', 'Date'] });
        const ring = mock.fn(on.timers);
        setTimeout(ring, 60_000);
        mock.timers.tick(60_000);
        assert.equal(ring.mock.calls[0].result, true);
      });`,
    'test/endings.js': `${head}
      test('throws later', () => void setTimeout(() => assert.ok(on.lateThrow()), 20));
      test('rejects', () => { if (!on.rejection()) Promise.reject(new Error()); });
      test('sets the exit code', () => { if (!on.exitCode()) process.exitCode = 3; });
      process.on('exit', () => { if (!on.exitListener()) process.exitCode = 1; });
      after(() => on.endlessAfter() || new Promise(() => {}));`,
    'test/late.js': `${head} require('node:fs').promises.stat('.').then(() => test('comes late', () => assert.ok(on.late())));`,
    'test/script.js': "require('node:assert').ok(require('../switches.cjs').script());",
    'test/module.mjs': `import assert from 'node:assert'; import test from 'node:test'; import on from '../switches.cjs';
      await test('first', () => {});
      test('after an await', () => assert.ok(on.module()));`,
  };
  if (major > 20) {
    tests['test/snapshot.js'] = `${head} test('matches', (t) => t.assert.snapshot(on.snapshot()));`;
    tests['test/snapshot.js.snapshot'] = 'exports[`matches 1`] = `\ntrue\n`;\n';
  }
  const cases = Object.entries(tests).flatMap(([file, text]) =>
    (text.match(/(?<=(\bon|cjs'\))\.)\w+/g) ?? []).map((name) => ({ name, file })),
  );
  const names = cases.map(({ name }) => name);
  const project = createProject({
    ...tests,
    'package.json': {},
    'switches.cjs': switches(names),
    'test/node_modules/tidy/index.js':
      "require('node:test').afterEach(() => { if (globalThis.untidy) throw new Error(); });",
  });
  onTestFinished(project.remove);
  const report = await project.run(config);

  const detected = Object.entries(statusByName(report)).filter(([, status]) => !/Survived|NoCoverage/.test(status));
  const failing = cases.filter(({ name, file }) => {
    project.write({ 'switches.cjs': switches(names, name) });
    return spawnSync(process.execPath, ['--test', file], { cwd: project.root }).status !== 0;
  });
  expect(Object.fromEntries(detected)).toEqual(Object.fromEntries(failing.map(({ name }) => [name, 'Killed'])));
  expect(failing.length).toBeGreaterThan(15);
  // Fewer tests run than were planned where one skips itself, or where Node 22 lets a suite's body throw.
  const short = ['test/tests.js', ...(major === 22 ? ['test/hooks.js'] : [])];
  expect(report.faultline.coldFiles.filter(({ file, trials }) => !short.includes(file) || trials > 1)).toEqual([]);
});

it('gives a verdict where a mutant hangs a test, or ends its process', async () => {
  const report = await run(['pending', 'limit', 'server', 'exit', 'cleanExit', 'exiting'], {
    'test/a.js': `${head}
      test('settles', () => on.pending() || new Promise(() => {}));
      test('is in time', { timeout: 60_000 }, () => on.limit() || new Promise(() => {}));
      test('closes', (t, done) => { const server = require('node:net').createServer().listen(0, '127.0.0.1', () => on.server() ? server.close(done) : done()); });
      test('stays', () => { if (!on.exit()) process.exit(2); if (!on.cleanExit()) process.exit(0); });`,
    'test/b.js': `${checking('exiting')} setInterval(() => {}, 1000); after(() => { setTimeout(() => process.exit(), 5); });`,
  });
  expect(statusByName(report)).toEqual({
    pending: 'Timeout',
    limit: 'Timeout',
    server: 'Timeout',
    exit: 'Killed',
    cleanExit: 'Survived',
    exiting: 'Killed',
  });
});

it('finds test files as Node does, and names tests by their suites and lines', async () => {
  const at = (path) => checking('a').replace('../', '../'.repeat(path.split('/').length - 1) || './');
  const found = ['lib/a.test.js', 'lib/a_test.cjs', 'test-a.js', 'test/deep/a.js'];
  const report = await run(['a'], {
    ...Object.fromEntries(found.map((path) => [path, at(path)])),
    'test-a.js': `${at('test-a.js')}\ndescribe('outer', () => it('inner', () => {}));`,
    'lib/a.spec.js': 'throw new Error();',
    'lib/node_modules/b/test.js': 'throw new Error();',
  });
  expect(Object.keys(report.testFiles).sort()).toEqual(found);
  expect(report.testFiles['test-a.js'].tests[1]).toMatchObject({
    name: 'outer inner',
    location: { start: { line: 4 } },
  });
});

it("obeys the test script's flags, paths and environment, and reloads its set-up files", async () => {
  const script = 'MODE=x node --import tsx --import ./set-up.mjs --test --test-only --test-reporter spec unit/*.ts';
  const report = await run(['setUp', 'typed', 'left'], {
    'package.json': { scripts: { test: script } },
    'set-up.mjs': "import on from './switches.cjs'; globalThis.ready = on.setUp();",
    'unit/a.ts': `import assert from 'node:assert'; import { test } from 'node:test'; import on from '../switches.cjs';
      enum Mode { Wanted = 'x' }
      test.only('runs', (): void => assert.ok(ready && on.typed() && process.env.MODE === Mode.Wanted));
      test('is left out', () => assert.ok(on.left()));`,
    'test/broken.js': 'throw new Error();',
  });
  expect(statusByName(report)).toEqual({ setUp: 'Killed', typed: 'Killed', left: 'NoCoverage' });
  expect(report.faultline.trials.cold).toBe(0);
});

it.runIf(process.features.typescript)('runs TypeScript by stripping its types, warm', async () => {
  const report = await runInline(
    {
      'src/sum.ts': 'export const sum = (a: number, b: number): number => a + b;',
      'test/sum.ts': `import test from 'node:test'; import { sum } from '../src/sum.ts';
        test('adds', (t): void => t.assert.equal(sum(1, 2), 3));`,
    },
    { testRunner: 'node-test', concurrency: 1 },
  );
  expect(report.files['src/sum.ts'].mutants.map(({ status }) => status)).toEqual(['Killed', 'Killed']);
  expect(report.faultline.trials.cold).toBe(0);
});

it('starts `node --test` for each trial where modules are mocked', async () => {
  const report = await run(['a', 'b'], {
    'package.json': { scripts: { test: 'node --experimental-test-module-mocks --test' } },
    'test/[a].js': `${head} test('mocks', (t) => {
      t.mock.module('node:os', { namedExports: { a: on.a() } });
      assert.ok(require('node:os').a, String(on.b()));
    });`,
  });
  expect(statusByName(report)).toEqual({ a: 'Killed', b: 'Survived' });
  expect(report.faultline.coldFiles[0].reason).toMatch(/module-mocks/);
});

it('limits a whole file by --test-timeout, where Node does', async () => {
  const waits = `${head} for (const name of 'abcd') test(name, (t, done) => setTimeout(done, on.quick() ? 0 : 600));`;
  const manifest = { scripts: { test: 'node --test --test-timeout=2000' } };
  const report = await run(['quick'], { 'package.json': manifest, 'test/a.js': waits }, { concurrency: 1 });
  expect(statusByName(report)).toEqual({ quick: major < 24 ? 'Killed' : 'Survived' });
});

it('takes flags from node.config.json', async () => {
  const report = await run(['kept'], {
    'package.json': { scripts: { test: 'node --experimental-default-config-file --test' } },
    'node.config.json': { nodeOptions: { require: ['./up.js'], 'test-name-pattern': ['kept'] } },
    'up.js': 'globalThis.isUp = true;',
    'test/a.js': `${head} test('kept', () => assert.ok(isUp && on.kept())); test('dropped', () => assert.fail());`,
  });
  expect([statusByName(report), report.faultline.coldFiles]).toEqual([{ kept: 'Killed' }, []]);
});
