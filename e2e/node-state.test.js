// Node's own modules outlive a reset, and Jest's sandboxes too.
import { runInline, verdictsOf } from '@faultline/test-helpers';
import { describe, expect, it } from 'vitest';

const PRELUDE = "const assert = require('assert');\nconst a = require('../src/a');\n";

function run(testRunner, source, tests, more) {
  return runInline(
    { 'package.json': {}, 'src/a.js': source, 'test/a.test.js': PRELUDE + tests, ...more },
    { testRunner, mutate: ['src/a.js'], mutator: { excludedMutations: ['ArrowFunction', 'BlockStatement'] } },
  );
}

const survivors = (report) =>
  Object.entries(verdictsOf(report)).flatMap(([mutant, status]) => (status === 'Survived' ? mutant : []));

it('puts back the members and settings that a test leaves changed', async () => {
  const tests = `const [dns, events, http, os, util] = ['dns', 'events', 'http', 'os', 'util'].map(require);
    it('finds them as Node made them', () => {
      assert.equal(a.two(3), 6);
      assert.deepEqual(
        [dns.getDefaultResultOrder(), events.defaultMaxListeners, http.globalAgent.maxSockets, os.EOL === 'x'],
        ['verbatim', 10, Infinity, false],
      );
      assert.deepEqual([util.inspect.defaultOptions.depth, performance.getEntriesByType('mark')], [2, []]);
      assert.ok(process.platform !== 'x' && process.umask() !== 0o123 && process.stdout.columns !== 7);
    });
    it('changes them', () => {
      dns.setDefaultResultOrder('ipv4first');
      events.defaultMaxListeners = http.globalAgent.maxSockets = process.stdout.columns = 7;
      util.inspect.defaultOptions.depth = 0;
      for (const [owner, key] of [[os, 'EOL'], [process, 'platform']]) Object.defineProperty(owner, key, { value: 'x' });
      process.umask(0o123);
      performance.mark('x');
    });`;
  const report = await run('mocha', 'exports.two = (n) => n * 2;', tests);

  expect([verdictsOf(report), report.faultline.trials.cold]).toMatchObject([{ '1:22 n / 2': 'Killed' }, 0]);
});

describe('under Jest', () => {
  const ONCE = 'exports.get = (store) => (store.kept = store.kept || String(2 * 3));';

  it('keeps the patch that each file’s copy of a dependency makes', async () => {
    const tests =
      "const seen = require('spy');\nit('is seen', () => { a.ask(); assert.deepEqual(seen.splice(0), [6]); });";
    const spy = "const seen = (module.exports = []);\nrequire('os').loadavg = (n) => seen.push(n);";
    const others = Object.fromEntries(['b', 'c'].map((name) => [`test/${name}.test.js`, PRELUDE + tests]));
    const report = await run(
      'jest',
      "const os = require('os');\nexports.ask = () => os.loadavg(2 * 3, 4 + 5);",
      tests,
      {
        'test/node_modules/spy/index.js': spy,
        ...others,
      },
    );

    expect([survivors(report), report.faultline.trials.cold]).toEqual([['2:39 4 - 5'], 0]);
  });

  it.each([
    ['a dependency', "require('store')"],
    ['Node', "require('zlib')"],
  ])('forgets a result that is kept in %s', async (_, store) => {
    const tests = `it('gets', () => assert.equal(a.get(${store}), '6'));`;
    const report = await run('jest', ONCE, tests, { 'test/node_modules/store/index.js': '' });

    expect([verdictsOf(report)['1:61 2 / 3'], report.faultline.trials.cold]).toEqual(['Killed', 0]);
  });

  it('sees that a mutant leaves out what an earlier trial has set up in Node', async () => {
    const source = "const stream = require('stream');\nexports.add = (isWanted) => { if (isWanted) stream.six = 6; };";
    const report = await run(
      'jest',
      source,
      "it('adds', () => { a.add(true); assert.equal(require('stream').six, 6); });",
    );

    expect(verdictsOf(report)).toMatchObject({ '2:35 false': 'Killed', '2:35 true': 'Survived' });
  });

  it('does not take a test for flaky that passes once in each process', async () => {
    const tests = `const channels = require('diagnostics_channel');
      it('is first', () => {
        assert.ok(!channels.hasSubscribers('x'));
        channels.subscribe('x', () => {});
        assert.equal(a.two(3), 6);
      });`;
    const report = await run('jest', 'exports.two = (n) => n * 2;', tests);

    expect([verdictsOf(report), report.faultline.flakyTests]).toMatchObject([{ '1:22 n / 2': 'Killed' }, []]);
  });
});
