import { runInline, runnerConformance } from '@faultline/test-helpers';
import { describe, expect, it } from 'vitest';
import { killersOf } from '../support.js';
import { installed } from './support.js';

describe.each(['1.3.5', '1'])('Bun %s', (bun) => {
  const options = { dependenciesFrom: installed({ bun }) };
  const run = async (tests, files) => {
    const all = {
      'src/a.js': 'export const double = (n) =>\n  n * 2;\n',
      'a.test.js': `import { double } from './src/a.js'; ${tests}`,
      ...files,
    };
    return killersOf(await runInline(all, { testRunner: 'bun', mutate: ['src/a.js:2-2'], concurrency: 1 }, options))[
      'n / 2'
    ];
  };

  runnerConformance(it, {
    config: { testRunner: 'bun' },
    adaptTest: (text) => `import { afterAll as after, beforeAll as before, describe, it } from 'bun:test'; ${text}`,
    ...options,
  });

  it.each([
    ['throws as the file loads', "if (double(1) !== 2) throw new Error('early'); test('a', () => {});", 'Killed'],
    ['ends the process with code 0', "test('a', () => { if (double(1) !== 2) process.exit(0); });", 'Survived'],
    ['ends the process with code 1', "test('a', () => { if (double(1) !== 2) process.exit(1); });", 'Killed'],
    [
      'fails one of two tests that overlap',
      "test.concurrent('a', () => Bun.sleep(1)); test.concurrent('b', async () => { await Bun.sleep(1); expect(double(1)).toBe(2); });",
      'Killed',
    ],
    [
      'is reached only in a process with an environment of its own',
      `const code = "import { double } from './src/a.js'; console.write(double(2) + '')";
       test('a', () => expect(String(Bun.spawnSync([process.execPath, '-e', code], { env: {} }).stdout)).toBe('4'));`,
      'Killed',
    ],
  ])('gives the verdict of a plain run to a mutant that %s', async (_, tests, status) => {
    expect(await run(tests)).toMatchObject({ status });
  });

  it.each([
    ['loop for long', 'count(2e8)', 'Survived'],
    ['recurse for long', 'fib(38)', 'Survived'],
    ['loop for ever', 'count(Infinity)', 'Timeout'],
  ])('judges a mutant that makes the code %s', async (_, call, status) => {
    const source = `export const double = (n) =>
      n * 2;
      export function count(to) { let sum = 0; for (let i = 0; i < to; i++) sum ^= i; return sum; }
      export function fib(n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }`;
    const tests = `import { count, fib } from './src/a.js'; test('a', () => void (double(1) === 2 || ${call}), 600_000);`;
    expect(await run(tests, { 'src/a.js': source })).toMatchObject({ status });
  });

  it('runs a mutant against only the files that use its source', async () => {
    const files = {
      'src/a.js': 'export const double = (n) =>\n  n * 2;\n',
      'a.test.js': "import { double } from './src/a.js'; test('a', () => expect(double(1)).toBeTruthy());",
      'b.test.js': "test('b', () => {}); test('c', () => {});",
    };
    const report = await runInline(files, { testRunner: 'bun', mutate: ['src/a.js:2-2'], concurrency: 1 }, options);
    expect(report.files['src/a.js'].mutants).toMatchObject([{ status: 'Survived', testsCompleted: 1 }]);
  });

  it('says what is wrong with a config', async () => {
    const failing = run('', { 'bunfig.toml': '[test' });
    await expect(failing).rejects.toMatchObject({ exitCode: 2, message: expect.stringContaining('bunfig.toml') });
  });
});
