import { runInline, verdictsOf } from '@faultline/test-helpers';
import { expect, it } from 'vitest';
import { configOf, vitestFeatures } from './features.js';

const SUM = {
  'src/sum.js': 'export function sum(a, b) { return a + b; }\n',
  'test/sum.test.js': `
    import { expect, it } from 'vitest';
    import { sum } from '../src/sum.js';
    it('adds nothing', () => expect(sum(1, 0)).toBe(1));`,
};
const SUM_VERDICTS = { '1:27 {}': 'Killed', '1:36 a - b': 'Survived' };
const run = (files, config) =>
  runInline({ ...SUM, ...files }, { testRunner: 'vitest', mutate: ['src/*.js'], concurrency: 1, ...config });

vitestFeatures(it);

it("gives StrykerJS's vitest section its meaning", async () => {
  const failing = "it('fails', () => expect.unreachable());";
  const files = {
    'vitest.config.js': "throw new Error('Not this config.');",
    'config/unit.js': configOf({ exclude: ['**/slow.test.js'] }),
    'test/slow.test.js': failing,
    'elsewhere/other.test.js': failing,
  };
  const report = await run(files, { vitest: { configFile: 'config/unit.js', dir: 'test', related: false } });
  expect(verdictsOf(report)).toEqual(SUM_VERDICTS);
});

it('runs cold trials, and says why, where modules cannot be reloaded', async () => {
  const experimental = { viteModuleRunner: false, nodeLoader: false };
  const report = await run({ 'vitest.config.js': configOf({ experimental }) });
  expect(verdictsOf(report)).toEqual(SUM_VERDICTS);
  expect(JSON.stringify(report.faultline.coldFiles)).toContain('viteModuleRunner');
});

it('lets unhandled rejections pass where the config does', async () => {
  const report = await run({
    'vitest.config.js': configOf({ dangerouslyIgnoreUnhandledErrors: true }),
    'test/sum.test.js': `${SUM['test/sum.test.js']}\nit('rejects', () => void Promise.reject(new Error('stray')));`,
  });
  expect(verdictsOf(report)).toEqual(SUM_VERDICTS);
});

it.each([
  [
    'a browser mode that has no provider',
    configOf({ browser: { enabled: true, instances: [{ browser: 'chromium' }] } }),
    /cannot start its browser.*provider/is,
  ],
  ['a config that throws', "throw new Error('No such plugin.');", /cannot load its config: No such plugin/],
])('refuses %s with a message', async (_, config, message) => {
  await expect(run({ 'vitest.config.js': config })).rejects.toMatchObject({
    exitCode: 2,
    message: expect.stringMatching(message),
  });
});
