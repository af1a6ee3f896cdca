import { expect, it } from 'vitest';
import { project } from './support.js';

const FILES = {
  'package.json': { type: 'module', scripts: { test: 'mocha' } },
  'src/a.js': 'export const a = 1 + 1;',
  'test/a.js': 'import "../src/a.js"; it("asserts nothing", () => {});',
};
const reporting = (body) => ({
  'p.js': `export const faultlinePlugins = [{ kind: 'Reporter', name: 'p', value: { onReportReady() { ${body} } } }];`,
  'faultline.config.json': { plugins: ['./p.js'], reporters: ['p'] },
});

it.each([
  [0, 'a score at the limit', {}, ['--thresholds.break', '0'], '1 test passed'],
  [1, 'a score below the limit', {}, ['--thresholds.break', '50'], 'is below "thresholds.break"'],
  [2, 'a bad option', { 'faultline.config.json': { timeoutMs: 1 } }, [], 'Did you mean "timeoutMS"?'],
  [3, 'a failing test', { 'test/b.js': 'it("is broken", () => Promise.reject(new Error("no")));' }, [], 'is broken'],
  [4, 'a fault', reporting('null.x;'), [], 'This is a fault in Faultline or a plugin.'],
  [4, 'a wait for nothing', reporting('return new Promise(() => {});'), [], 'with nothing left to wait for'],
])('exits with %d for %s', async (expected, _, files, args, message) => {
  const { code, stderr } = await project({ ...FILES, ...files }).cli('run', ...args);
  expect(stderr).toContain(message);
  expect(code).toBe(expected);
  if (expected < 3) expect(stderr).not.toMatch(/^\s+at /m);
});

it('goes on to its exit code when the reader of its output has left', async () => {
  const child = project(FILES).start(['run', '--thresholds.break', '50']);
  child.stdout.destroy();
  expect((await child.ended).code).toBe(1);
});
