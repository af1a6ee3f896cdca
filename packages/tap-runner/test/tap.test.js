import { runInline } from '@faultline/test-helpers';
import { expect, it } from 'vitest';
import { mutantsOf, onlySwitches, statusByName, switches } from '../../../e2e/switches.js';

const head = "const on = require('../switches.cjs'), say = console.log;\n";
const run = (names, files, more) =>
  runInline(
    { 'package.json': {}, 'switches.cjs': switches(names), ...files },
    { ...onlySwitches, testRunner: 'tap', ...more },
  );

it('judges a file by its TAP and its exit code, and ends it at the first failure', async () => {
  const expected = {
    notOk: 'Killed',
    plan: 'Killed',
    bailOut: 'Killed',
    subtest: 'Killed',
    exitCode: 'Killed',
    thenHangs: 'Killed',
    todo: 'Survived',
    elsewhere: 'NoCoverage',
  };
  const files = {
    'unit/a.js': `${head}
      say('TAP version 14');
      say(on.notOk() ? 'ok 1' : 'not ok 1 - adds');
      say(on.todo() ? 'ok 2' : 'not ok 2 # TODO');
      say(on.subtest() ? 'ok 3' : '# Subtest: outer\\n    not ok 1 - inner\\n    1..1\\nnot ok 3 - outer');
      if (!on.bailOut()) say('Bail out! No database');
      if (!on.thenHangs()) say('not ok 4\\n# next'), setInterval(() => {}, 1000);
      else say('ok 4 - ' + 'long '.repeat(50_000));
      say(on.plan() ? '1..4' : '1..5');
      process.exitCode = on.exitCode() ? 0 : 1;`,
    'test/b.js': `${head} on.elsewhere();`,
  };
  const tap = { testFiles: ['unit/*.js'], nodeArgs: ['--test-reporter=tap', '-r', '{{hookFile}}', '{{testFile}}'] };
  const report = await run(Object.keys(expected), files, { tap });
  expect(statusByName(report)).toEqual(expected);
  const reasons = mutantsOf(report).map(({ statusReason }) => statusReason);
  expect(reasons.slice(0, 4)).toEqual([
    'not ok: adds',
    expect.stringContaining('incorrect number of tests'),
    'Bail out! No database',
    expect.stringContaining('inner'),
  ]);
});

it('runs only the files that reach a mutant, and makes node:test print TAP', async () => {
  const report = await run(['a', 'b'], {
    'tests/a.js': `${head} require('node:test')('a', (t) => t.assert.ok(on.a()));`,
    'lib/b.spec.cjs': `${head} on.b(); say('1..1\\nok');`,
    'tests/data.json': '{',
  });
  const fileOf = (id) => Object.keys(report.testFiles).find((file) => report.testFiles[file].tests[0].id === id);
  expect(mutantsOf(report).map(({ status, coveredBy }) => [status, coveredBy.map(fileOf)])).toEqual([
    ['Killed', ['tests/a.js']],
    ['Survived', ['lib/b.spec.cjs']],
  ]);
});
