import path from 'node:path';
import { describe, expect, it } from 'vitest';
// Under Vitest, an `import()` in source goes through Vite; only the built file shows what Node makes of a script.
import { readConfigFile as readWithNode } from '../dist/options/config-file.js';
import { readConfigFile } from '../src/options/config-file.js';
import { gather } from '../src/options/gather.js';
import { folderWith, write } from './command-support.js';

const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');

describe.each([
  ['source', readConfigFile],
  ['build', readWithNode],
])('a config file, read by the %s,', (_, readConfig) => {
  const valuesOf = (name, content) => readConfig(path.join(folderWith({ [name]: content }), name));

  it.each([
    ['plain JSON', 'c.json', '{"since":"é"}'],
    ['comments, a trailing comma and CRLF', 'c.json', '// a\r\n{ /* b */ "since": "é",\r\n}\r\n'],
    ['a byte-order mark', 'c.json', '\uFEFF{"since":"é"}'],
    ['UTF-16', 'c.json', utf16('{"since":"é"}')],
    ['big-endian UTF-16', 'c.json', utf16('{"since":"é"}').swap16()],
    ['Latin-1 in a comment', 'c.json', Buffer.from('{"since":"\\u00e9"} // é', 'latin1')],
    ['an ES module', 'c.mjs', 'export default { since: await "é" };'],
    ['CommonJS', 'c.cjs', 'module.exports = { since: "é" };'],
    ['compiled CommonJS', 'c.cjs', 'exports.__esModule = true; exports.default = { since: "é" };'],
    ['the other module system', 'c.cjs', 'export default { since: "é" };'],
    ['TypeScript', 'c.ts', 'enum E { A = "é" }\nexport default { since: E.A } satisfies object;'],
    ['a script in UTF-16', 'c.js', utf16('export default { since: "é" };')],
    ['a function', 'c.mjs', 'export default async () => ({ since: "é" });'],
    ['calls of set', 'c.cjs', 'module.exports = (c) => { c.set({ since: "a" }); c.set({ since: "é" }); };'],
  ])('may be %s', async (_, name, content) => {
    expect(await valuesOf(name, content)).toEqual({ since: 'é' });
  });

  it.each([
    ['c.json', '', /c\.json is empty/],
    ['c.json', '{\n  "a" 1 }', /c\.json:2:7 is not valid JSON/],
    ['c.json', Buffer.from('{"//":"é","mutate":["é"]}', 'latin1'), /not in UTF-8, so a character in "mutate"/],
    ['c.json', '[]', /c\.json must hold an object of options/],
    ['c.mjs', 'const config = {};', /c\.mjs must hold an object of options/],
    ['c.mjs', '\nthrow new Error("no");', /^Cannot load .*c\.mjs:2: no\nMend the file/],
    ['c.ts', 'export default {', /^Cannot load .*c\.ts/],
  ])('is refused as %s with %j', async (name, content, message) => {
    await expect(valuesOf(name, content)).rejects.toMatchObject({
      exitCode: 2,
      message: expect.stringMatching(message),
    });
  });

  it.each(['c.mjs', 'c.cjs'])('is evaluated anew each time as %s', async (name) => {
    const root = folderWith();
    for (const since of ['a', 'b']) {
      write(root, { [name]: `${name === 'c.mjs' ? 'export default' : 'module.exports ='} { since: "${since}" };` });
      expect(await readConfig(path.join(root, name))).toEqual({ since });
    }
  });
});

it('says so when the named config file is not there', async () => {
  await expect(gather({ root: folderWith(), configFile: 'x.json' })).rejects.toThrow(/no config file at .*x\.json/);
});

it.each([
  [['faultline.config.json', 'stryker.conf.json'], false],
  [['faultline.config.ts'], false],
  [['stryker.conf.json', 'stryker.config.json'], true],
  [['stryker.config.mjs'], true],
  [['.stryker.conf.cjs'], true],
  [['.stryker.config.js'], true],
])('takes the first of %j', async (names, forStryker) => {
  const root = folderWith(
    Object.fromEntries(names.map((name) => [name, name.endsWith('json') ? '{}' : 'export default {};'])),
  );
  expect(await gather({ root })).toMatchObject({ configFile: path.join(root, names[0]), forStryker });
});

it('knows a StrykerJS config of any name by its schema', async () => {
  const root = folderWith({
    'ci.json': { $schema: './node_modules/@stryker-mutator/core/schema/stryker-schema.json' },
  });
  expect((await gather({ root, configFile: 'ci.json' })).forStryker).toBe(true);
});
