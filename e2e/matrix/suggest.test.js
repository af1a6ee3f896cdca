import { expect, it } from 'vitest';
import { expectTruePatch, shop } from '../suggest-support.js';
import { project } from '../support.js';

const esm = (names) => `export { ${names} };`;
const cjs = (names) => `module.exports = { ${names} };`;
const body = (check) =>
  `{\n  const cart = new Cart();\n  cart.add('ABC', 20);\n  ${check.replace('$', 'await cart.total()')};\n}`;
const IMPORT = "import { Cart } from '../src/cart.js';";
const REQUIRE = "const { Cart } = require('../src/cart.js');";
const EXPECT = `test('adds', async () => ${body('expect($).toBe(25)')});\n`;

it.each([
  ['jest', 'jest', cjs, 'test/cart.test.js', `${REQUIRE}\n${EXPECT}`, 'expect(await cart.total()).toBe(50)'],
  [
    'jest, loading in a hook',
    'jest',
    cjs,
    'test/cart.test.js',
    `let shop;\nbeforeEach(() => {\n  shop = require('../src/cart.js');\n});\n${EXPECT.replace('Cart', 'shop.Cart')}`,
    "const shop2 = require('../src/cart.js')",
  ],
  [
    'vitest, TypeScript',
    'vitest run',
    esm,
    'test/cart.test.ts',
    `import { expect, test } from 'vitest';\n${IMPORT}\n${EXPECT}`,
    'toThrow(',
  ],
  [
    'bun',
    'bun test',
    esm,
    'test/cart.test.ts',
    `import { expect, test } from 'bun:test';\n${IMPORT}\n${EXPECT}`,
    'toBe(50)',
  ],
  [
    'jasmine',
    'jasmine test/cart.spec.js',
    cjs,
    'test/cart.spec.js',
    `${REQUIRE}\n${EXPECT.replace('test', 'it')}`,
    'toThrowError(',
  ],
  [
    'node:test',
    'node --test',
    esm,
    'test/cart.test.js',
    `import assert from 'node:assert/strict';\nimport test from 'node:test';\n${IMPORT}\ntest('adds', async () => ${body('assert.equal($, 25)')});\n`,
    'assert.throws(',
  ],
  [
    'ava',
    'ava',
    esm,
    'test/cart.js',
    `import test from 'ava';\n${IMPORT}\ntest('adds', async (t) => ${body('t.is($, 25)')});\n`,
    't.is(await cart.total(), 50)',
  ],
  [
    'mocha, chai',
    'mocha',
    esm,
    'test/cart.js',
    `import { expect } from 'chai';\n${IMPORT}\nit('adds', async () => ${body('expect($).to.equal(25)')});\n`,
    '.to.throw(',
  ],
])('suggests tests for %s', async (_, command, exported, file, tests, expected) => {
  const user = project({
    'package.json': { type: exported === esm ? 'module' : 'commonjs', scripts: { test: command } },
    'src/cart.js': shop(exported),
    [file]: tests,
  });
  const { patch, left } = await expectTruePatch(user, command);
  expect(patch).toContain(expected);
  expect(left, patch).toBe(0);
});
