import { verdictsOf } from '@faultline/test-helpers';
import { expect, it } from 'vitest';
import { knowing, startModel } from '../packages/llm-mutator/test/support.js';
import { project } from './support.js';

const FILES = {
  'package.json': { type: 'module', scripts: { test: 'mocha' } },
  'src/stats.js': `export function spread(values, floor) {
  let top = floor;
  for (let i = 0; i < values.length; i++) top = Math.max(top, values[i]);
  return top - floor;
}
export function neverRun(secret) {
  if (secret) return 1;
}
`,
  'test/stats.js': `import assert from 'node:assert';
    import { spread } from '../src/stats.js';
    it('spreads', () => assert.equal(spread([2, 5], 1), 4));`,
};

const SUBSTITUTES = {
  'Math.max': ['Math.hypot', 'Math.min', 'Math.max', 'process.exit', 'maximum'],
  'top, values[i]': ['floor, values[i]'],
  'let i = 0': ['let i = 1'],
  'let i = 0; i < values.length; i++': ['let i = 0; i < values.length; i += 2'],
  'i++': ['i--)', 'i'],
};

const statuses = (report) => Object.values(verdictsOf(report)).sort();

it("tests a model's mutants, and gets the same true verdicts offline from the recording and from its list", async () => {
  const model = await startModel(knowing(SUBSTITUTES));
  const user = project(FILES);
  const env = { FAULTLINE_LLM_ENDPOINT: model.endpoint, FAULTLINE_LLM_API_KEY: 'sk-not-for-logs' };
  const live = await user.start(['run', '--mutantSources', 'llm', '--llm.model', 'm', '--logLevel', 'trace'], { env })
    .ended;
  await model.stop();

  expect(live.code, live.stderr).toBe(0);
  const report = user.report();
  expect(verdictsOf(report)).toEqual({
    '3:8 let i = 1': 'Survived',
    '3:8 let i = 0; i < values.length; i += 2': 'Killed',
    '3:38 i': 'Timeout',
    '3:49 Math.hypot': 'Killed',
    '3:49 Math.max(floor, values[i])': 'Survived',
  });
  expect(report.files['src/stats.js'].mutants.map(({ description }) => description)).toContain(
    'Uses Math.hypot instead.',
  );
  expect(live.stderr).toContain('Dropped 1 invalid, 1 identical, 1 duplicate, 1 out of scope, 1 unsafe.');
  expect(model.requests.map(({ prompt }) => prompt).join()).not.toContain('secret');
  expect(live.stdout + live.stderr + JSON.stringify(report)).not.toContain('sk-not-for-logs');

  await user.cli(
    'run',
    '--mutantsFile',
    'reports/llm/recording/mutants.json',
    '--jsonReporter.fileName',
    'reports/file.json',
  );
  expect(statuses(user.report('reports/file.json'))).toEqual(statuses(report));

  await user.cli(
    'run',
    '--mutantSources=llm',
    '--llm.replay=reports/llm/recording',
    '--jsonReporter.fileName=reports/replay.json',
  );
  expect(verdictsOf(user.report('reports/replay.json'))).toEqual(verdictsOf(report));
  expect(await user.cli('audit', '--timeoutMS', '1000')).toMatchObject({
    code: 0,
    stdout: 'Checked 5 verdicts: all agree.\n',
  });
});

it('only generates for list, beside the built-in mutants', async () => {
  const { endpoint } = await startModel(knowing(SUBSTITUTES));
  const user = project({ ...FILES, 'test/stats.js': 'throw new Error("No test may run.");' });
  const { code, stdout } = await user.cli(
    'list',
    '--mutantSources=builtin,llm',
    '--llm.model=m',
    `--llm.endpoint=${endpoint}`,
  );

  expect(code).toBe(0);
  expect(stdout).toMatch(/LanguageModel {2}let i = 0 → let i = 1$/m);
  expect(stdout.match(/Math\.min/g)).toHaveLength(1);
  expect(stdout).toMatch(/MethodExpression .*Math\.min/);
});
