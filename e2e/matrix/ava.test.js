import { runInline, runnerConformance, stateConformance } from '@faultline/test-helpers';
import { describe, expect, it } from 'vitest';
import { killersOf } from '../support.js';
import { conformance } from './ava-support.js';
import { installed, nodeMajor } from './support.js';

const HEAD = "import test from 'ava'; import { double } from './src/a.js';";

stateConformance(it, conformance);

describe.each(['4', '7', ...(nodeMajor >= 22 ? ['8'] : [])])('AVA %s', (ava) => {
  const options = { dependenciesFrom: installed({ ava }) };
  const run = async (tests, files) => {
    const all = {
      'src/a.js': 'export function double(n) {\n  return n * 2;\n}\n',
      'test.js': `${HEAD} ${tests}`,
      ...files,
    };
    return killersOf(await runInline(all, { testRunner: 'ava', mutate: ['src/a.js:2-2'], concurrency: 1 }, options))[
      'n / 2'
    ];
  };
  const onlyIfMutated = (code) => `test('a', async (t) => { t.pass(); if (double(1) !== 2) { ${code} } });`;

  runnerConformance(it, { ...conformance, ...options });

  it.each([
    ['rejects a promise that nobody handles', onlyIfMutated("Promise.reject(new Error('lost'));"), 'Killed'],
    [
      'rejects one that is handled later',
      onlyIfMutated('const p = Promise.reject(1); await new Promise(setImmediate); p.catch(() => {});'),
      'Survived',
    ],
    [
      'throws in a timer after the tests',
      onlyIfMutated("setTimeout(() => { throw new Error('late'); }, 50);"),
      ava < 6 ? 'Survived' : 'Killed',
    ],
    ['ends the process with code 0', onlyIfMutated('process.exit(0);'), 'Killed'],
    ['sets an exit code', onlyIfMutated('process.exitCode = 3;'), 'Killed'],
    ['waits for ever', onlyIfMutated('await new Promise(() => {});'), 'Timeout'],
    ['leaves an interval running', onlyIfMutated('setInterval(() => {}, 10);'), ava < 6 ? 'Survived' : 'Timeout'],
    ['leaves a test without assertions', "test('a', (t) => { if (double(1) === 2) t.pass(); });", 'Killed'],
    ['passes a test that should fail', "test.failing('a', (t) => t.is(double(2), 1));", 'Killed'],
    ['fails a hook', "test.afterEach((t) => t.is(double(1), 2)); test('a', (t) => t.pass());", 'Killed'],
  ])('gives the verdict of a plain run to a mutant that %s', async (_, tests, status) => {
    expect(await run(tests)).toMatchObject({ status });
  });

  it("follows AVA's config and the test script", async () => {
    const tests = `test('chosen', (t) => t.is(double(globalThis.size), Number(process.env.TWICE)));
      test('left out', (t) => t.fail());`;
    const config = {
      require: ['./set-up.cjs'],
      environmentVariables: { TWICE: '4' },
      nodeArguments: ['--expose-gc'],
      workerThreads: false,
    };
    const files = {
      'package.json': { type: 'module', scripts: { test: 'ava --match chosen' }, ava: config },
      'set-up.cjs': 'gc(); globalThis.size = 2;',
    };
    expect(await run(tests, files)).toMatchObject({ killedBy: ['chosen'] });
  });

  it('runs a file that needs a shared worker through AVA itself', async () => {
    const tests = `import { registerSharedWorker } from 'ava/plugin';
      await registerSharedWorker({ filename: new URL('./shared.js', import.meta.url), supportedProtocols: ['ava-4'] }).available;
      test('a', (t) => t.is(double(2), 4));`;
    const files = { 'shared.js': "export default ({ negotiateProtocol }) => negotiateProtocol(['ava-4']).ready();" };
    expect(await run(tests, files)).toMatchObject({ killedBy: ['test.js'] });
  });

  it('says what is wrong with a config', async () => {
    const failing = run('', { 'ava.config.js': 'export default { concurrency: -1 };' });
    await expect(failing).rejects.toMatchObject({ exitCode: 2, message: expect.stringContaining('--concurrency') });
  });
});
