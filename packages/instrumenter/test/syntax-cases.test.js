// Each case's `probe()` must give the same result, on plain Node, before and after instrumenting.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { transformWithEsbuild } from 'vite';
import { beforeAll, expect, it } from 'vitest';
import { instrumented, lineCount, withOwnBoard } from './support.js';

const CASES = path.join(import.meta.dirname, 'fixtures/syntax-cases');
const names = fs.readdirSync(CASES);
const VARIANTS = {
  standard: { disableTypeChecks: true },
  counted: { mutator: { level: 'advanced' }, coverage: true },
};
const PROBE_ALL = `
  import fs from 'node:fs';
  import { inspect } from 'node:util';
  import { Switchboard } from ${JSON.stringify(new URL('../../runtime/dist/switchboard.js', import.meta.url))};
  globalThis.ownBoard = new Switchboard();
  const results = {};
  for (const file of fs.readdirSync('.')) {
    const result = await import('./' + file).then(({ probe }) => probe()).catch((error) => 'threw ' + error.stack);
    results[file.replace(/\\.[cm]js$/, '')] = inspect(result, { depth: null });
  }
  console.log(JSON.stringify(results));`;

const files = {};
let results;

beforeAll(async () => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'faultline-cases-'));
  const write = async (name, variant, text) => {
    const isPlain = /\.[cm]js$/.test(name);
    const code = isPlain ? text : (await transformWithEsbuild(text, name, { target: 'es2022', tsconfigRaw: {} })).code;
    fs.writeFileSync(path.join(folder, `${name}-${variant}${name.endsWith('.cjs') ? '.cjs' : '.mjs'}`), code);
  };
  for (const name of names) {
    const content = fs.readFileSync(path.join(CASES, name), 'utf8');
    await write(name, 'original', content);
    for (const [variant, options] of Object.entries(VARIANTS)) {
      files[`${name}-${variant}`] = await instrumented(content, { name, ...options });
      await write(name, variant, withOwnBoard(files[`${name}-${variant}`].instrumented));
    }
  }
  results = JSON.parse(
    execFileSync(process.execPath, ['--no-warnings', '--input-type=module', '-e', PROBE_ALL], { cwd: folder }),
  );
  return () => fs.rmSync(folder, { recursive: true });
});

it.each(names)('%s behaves as before, line for line', (name) => {
  expect(results[`${name}-original`]).not.toContain('threw');
  for (const variant of Object.keys(VARIANTS)) {
    const file = files[`${name}-${variant}`];
    expect(file.mutants.some((mutant) => mutant.switch)).toBe(true);
    expect(lineCount(file.instrumented)).toBe(lineCount(file.content));
    expect(results[`${name}-${variant}`]).toBe(results[`${name}-original`]);
  }
});
