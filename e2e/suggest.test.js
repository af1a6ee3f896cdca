import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { completion, startModel } from '../packages/llm-mutator/test/support.js';
import { expectTruePatch, killsIn, shop } from './suggest-support.js';
import { project } from './support.js';

const MOCHA = { 'package.json': { type: 'module', scripts: { test: 'mocha' } } };
const FEE = {
  ...MOCHA,
  'src/fee.js': 'export const fee = (amount) => (amount < 50 ? 5 : 0);\n',
  'test/fee.js': `import assert from 'node:assert';
import { fee } from '../src/fee.js';

it('charges for small orders', () => assert.deepEqual([fee(20), fee(80)], [5, 0]));
`,
};

/** Runs in this process, which is quicker. */
async function withReport(files) {
  const user = project(files);
  await user.run({ reporters: ['json'] });
  return user;
}

it('prints a patch in the style of the test file, which git applies and a new run bears out', async () => {
  const tests = `'use strict'\nconst { Cart } = require("../src/cart")\n
describe("a cart", function () {
\tit("has a total", async function () {
\t\tconst cart = new Cart()
\t\tcart.add("ABC", 20)
\t\tif ((await cart.total()) !== 25) throw new Error("wrong")
\t})
})`.replaceAll('\n', '\r\n');
  const user = project({
    'package.json': { scripts: { test: 'mocha' } },
    'src/cart.js': shop((names) => `module.exports = { ${names} };`),
    'test/cart.js': tests,
  });
  const { patch, left } = await expectTruePatch(user, 'mocha');

  expect(left, patch).toBe(0);
  const text = user.read('test/cart.js');
  expect(text.startsWith(`'use strict'\r\nconst assert = require("node:assert")\r\nconst { Cart }`), text).toBe(true);
  expect(text).toContain('\tassert.strictEqual(await cart.total(), 50)\r\n');
  expect(text).not.toMatch(/[^\r]\n|;\r/);
});

it('lets no made-up input or mutant touch a file, and shows no secret', async () => {
  const outside = fs.mkdtempSync(path.join(os.tmpdir(), 'faultline-outside-'));
  onTestFinished(() => fs.rmSync(outside, { recursive: true }));
  const kept = path.join(outside, 'kept');
  fs.writeFileSync(kept, '');
  const user = await withReport({
    ...MOCHA,
    'src/a.js': `import { rmSync } from 'node:fs';
export function tidy(count) {
  // faultline disable next-line
  if (count === 7) rmSync(${JSON.stringify(kept)});
  while (count < 0);
  return count > 7;
}
export const year = (skip) => new Date().getFullYear() + skip;
export const signed = (token) => token.length === 12 && token + 1;
`,
    'test/a.js': `import { signed, tidy, year } from '../src/a.js';
it('runs', () => void [tidy(1), year(1), signed('a'), signed(process.env.SHOP_TOKEN ?? '')]);\n`,
  });
  const args = ['suggest', '--logLevel', 'trace', '--replayProposer.tries', '50'];
  const { code, stdout, stderr } = await user.start(args, { env: { SHOP_TOKEN: 'sk-0123-4567' } }).ended;

  expect(code, stderr).toBe(0);
  expect(stdout).toContain('assert.strictEqual(tidy(1), false)');
  expect(stdout).not.toMatch(/^\+.*(tidy\((7|-)|year\(\d)/m);
  expect(stdout + stderr).not.toContain('sk-0123');
  expect(fs.readdirSync(outside)).toEqual(['kept']);
});

it('keeps only what it has verified of what a proposer gives, and changes files only with --apply', async () => {
  const codes = {
    wrong: 'assert.equal(fee(50), 5)',
    blind: 'assert.equal(fee(51), 0)',
    peeks: "assert.ok(!String(fee).includes('<='))",
    'peeks too': "assert.ok(String(fee).includes('< 50'))",
    unsteady: 'assert.equal(fee(50), globalThis.hasRun ? 0 : 1)',
    broken: 'assert.equal(fee(50), 0',
    good: 'assert.equal(fee(50), 0)',
  };
  const user = await withReport({
    ...FEE,
    'test/fee.js': `${FEE['test/fee.js']}describe('later', () => it('runs', () => {}));\n`,
    'given.js': `const propose = async ({ survivors, check }) => {
      const mutantIds = survivors.map(({ id }) => id);
      const tests = Object.entries(${JSON.stringify(codes)}).map(([name, body]) =>
        ({ file: 'test/fee.js', name, code: "it('" + name + "', () => { " + body + ' });', mutantIds }));
      const checks = await check(tests);
      console.error(JSON.stringify(checks.map(({ problem }) => problem?.slice(0, 23))));
    };
    export const faultlinePlugins = [{ kind: 'Proposer', name: 'given', value: { propose } }];`,
  });
  const before = user.read('test/fee.js');
  const { code, stdout, stderr } = await user.cli(
    'suggest',
    '--apply',
    '--plugins',
    './given.js',
    '--proposers',
    'given',
  );

  expect({ code, stdout }, stderr).toEqual({ code: 0, stdout: '' });
  const [fails, passes] = ['It fails with no mutant', 'It does not fail with t'];
  expect(JSON.parse(/^\[.*/m.exec(stderr)[0])).toEqual([
    fails,
    passes,
    fails,
    passes,
    fails,
    'With it, the file fails',
    null,
  ]);
  expect(user.read('test/fee.js')).toBe(`${before}\nit('good', () => { assert.equal(fee(50), 0) });\n`);
  expect(await user.cli('suggest', 'nope')).toMatchObject({ code: 2, stderr: expect.stringContaining('"nope"') });
});

it('adds no test to a file that fails as it is, and says so', async () => {
  const user = await withReport(FEE);
  user.write({ 'test/fee.js': `${FEE['test/fee.js']}it('is broken', () => assert.fail('since then'));\n` });
  expect(await user.cli('suggest')).toMatchObject({
    code: 0,
    stdout: '',
    stderr: expect.stringMatching(/test\/fee.js, which fails as it is: .*since then/),
  });
});

it('tells a model what went wrong, and gets the same patch from the recording', async () => {
  const reply = (value) =>
    `Here:\n\`\`\`js\nimport assert from 'node:assert';\nit('is free from 50', () => assert.equal(fee(50), ${value}));\n\`\`\`\n`;
  const model = await startModel(({ prompt }) => completion(reply(prompt.includes('turned down') ? 0 : 5)));
  const user = await withReport(FEE);
  const env = { FAULTLINE_LLM_ENDPOINT: model.endpoint, FAULTLINE_LLM_API_KEY: 'sk-not-for-logs' };
  const flags = ['suggest', '--proposers', 'llm', '--llm.model', 'm', '--llm.requestsPerMinute', '0'];
  const live = await user.start([...flags, '--logLevel', 'trace'], { env }).ended;
  const broke = await user.start([...flags, '--llm.cache', 'false', '--llm.tokenBudget', '10'], { env }).ended;
  await model.stop();

  expect(killsIn(live.stdout), live.stderr).toHaveLength(1);
  expect(live.stdout.match(/^\+.+/gm).slice(1)).toEqual(["+it('is free from 50', () => assert.equal(fee(50), 0));"]);
  const [first, second, ...more] = model.requests.map(({ prompt }) => prompt);
  for (const part of ['amount < 50 ? 5 : 0', 'amount <= 50', 'charges for small orders']) expect(first).toContain(part);
  expect(second).toMatch(/It fails with no mutant: .*0 == 5/);
  expect(more).toEqual([]);
  expect(live.stderr + user.read('reports/llm/recording/suggestions.json')).not.toContain('sk-not-for-logs');
  expect(broke).toMatchObject({
    code: 0,
    stdout: '',
    stderr: expect.stringContaining('budget did not cover 1 request'),
  });
  expect(await user.cli(...flags, '--llm.replay', 'reports/llm/recording')).toMatchObject({
    code: 0,
    stdout: live.stdout,
  });
  expect(user.read('test/fee.js')).toBe(FEE['test/fee.js']);
});
