import { expect, it } from 'vitest';
import { withoutTypeChecks } from '../src/index.js';
import { brief, instrumented } from './support.js';

it.each([
  ['a.ts', '\nf();', '// @ts-nocheck \nf();'],
  ['a.ts', '// note\r\nf();', '// @ts-nocheck // note\r\nf();'],
  ['a.ts', '#!/bin/x\n\nf();', '#!/bin/x\n// @ts-nocheck \nf();'],
  ['a.ts', '\uFEFF\nf();', '\uFEFF// @ts-nocheck \nf();'],
  ['a.ts', '\n/** @jest-environment jsdom */\nf();', '\n/** @jest-environment jsdom */// @ts-nocheck \nf();'],
  ['a.js', '// @ts-check\nf();', '// @ts-nocheck\nf();'],
  ['a.ts', '// @ts-nocheck\n\nf();', '// @ts-nocheck\n\nf();'],
  ['a.ts', '/// <reference lib="a" />\nf();\ng();', '/// <reference lib="a" />\n// @ts-nocheck\nf(); g();'],
  ['a.tsx', '// @jsx h\nf()\ng()', '// @jsx h\n// @ts-nocheck\nf(); g()'],
  ['a.js', 'import a from "a"\nf();', '// @ts-nocheck\nimport a from "a"; f();'],
  ['a.js', 'export * from "a";\n[f];', '// @ts-nocheck\nexport * from "a"; [f];'],
  ['a.js', 'import {\n  a } from "a";', '// @ts-nocheck\nimport {   a } from "a";'],
  ['a.cjs', 'const a = require("a");\nf();', '// @ts-nocheck\nconst a = require("a"); f();'],
  ['a.js', '"use strict";\nf();', '// @ts-nocheck\n"use strict"; f();'],
  ['a.js', 'const a = require("a")\n.b;', 'const a = require("a")\n.b;'],
  ['a.js', 'import a from "a"\nwith { type: "json" };', 'import a from "a"\nwith { type: "json" };'],
  ['a.js', 'f();\ng();', 'f();\ng();'],
  ['a.ts', 'f(`\n`) // note\ng()', '// @ts-nocheck\nf(`\n`);  g()'],
  ['a.ts', 'interface A { b: 1\n c: 2 }', '// @ts-nocheck\ninterface A { b: 1;  c: 2 }'],
  ['a.ts', 'f(\n  a)', '// @ts-nocheck\nf(   a)'],
  ['a.ts', 'f()', '// @ts-nocheck\nf()'],
  ['a.ts', '// nothing\n', '// nothing\n'],
  ['a.d.ts', '\nf();', '\nf();'],
  ['a.json', '\n{}', '\n{}'],
  [
    'a.vue',
    '<script>\nf();</script><script setup>\ng();</script>',
    '<script>// @ts-nocheck \nf();</script><script setup>// @ts-nocheck \ng();</script>',
  ],
  ['a.svelte', '<script lang="ts">f();</script>', '<script lang="ts">f();</script>'],
  ['a.ts', '#!/bin/x\r\nf(\na)', '#!/bin/x\r\n// @ts-nocheck\nf( a)'],
  ['a.ts', '#!/bin/x', '#!/bin/x'],
  ['a.ts', '///@ts-check\nf();', '///@ts-nocheck\nf();'],
  ['a.ts', '  ///  @ts-nocheck\nf();', '  ///  @ts-nocheck\nf();'],
  ['a.ts', '// not // @ts-nocheck\nf();', '// not // @ts-nocheck\n// @ts-nocheck\nf(); '],
  ['a.ts', '\n/* a\n */ f(\n)', '\n/* a\n */ // @ts-nocheck\nf( )'],
  ['a.ts', '// see a.b/c\nf();', '// @ts-nocheck // see a.b/c\nf();'],
  ['a.js', 'import a from "a"\n\nf();', '// @ts-nocheck\nimport a from "a"; \nf();'],
  ['a.js', 'import a from "a"\n[b];', 'import a from "a"\n[b];'],
  ['a.js', 'import "a";  \n[b];', '// @ts-nocheck\nimport "a"; [b];'],
  ['a.js', 'export { a } from"a"\nb', '// @ts-nocheck\nexport { a } from"a"; b'],
  ['a.js', 'import a, {\nb } from "a";', '// @ts-nocheck\nimport a, { b } from "a";'],
  ['a.js', 'x; import {\nb } from "a";', 'x; import {\nb } from "a";'],
  ['a.js', 'f(); "a";\nb', 'f(); "a";\nb'],
  ['a.ts', 'x = [ // a\nb]', '// @ts-nocheck\nx = [  b]'],
  ['a.ts', 'x = `(\n`\nb', '// @ts-nocheck\nx = `(\n`; b'],
  ['a.ts', 'x = "a\\\nb"\nc', '// @ts-nocheck\nx = "a\\\nb"; c'],
  ['a.tsx', 'x = <a>(\n</a>\nb', '// @ts-nocheck\nx = <a>(\n</a>; b'],
  ['a.ts', 'x = a /* b */\n+ c\nd', '// @ts-nocheck\nx = a /* b */ + c\nd'],
  ['a.ts', 'a; b\nc', '// @ts-nocheck\na; b; c'],
  ['a.ts', 'a; // b\nc // d\n', '// @ts-nocheck\na;  c // d\n'],
  ['a.ts', 'a b\nc', '// @ts-nocheck\na b\nc'],
  ['a.vue', '<script lang="ts">f()\ng()</script>', '<script lang="ts">// @ts-nocheck\nf(); g()</script>'],
])('marks %s, %j, as %j', (name, content, expected) => {
  expect(withoutTypeChecks({ name, content })).toBe(expected);
});

it('marks instrumented code unless asked not to', async () => {
  const code = 'import a from "a";\nx = a;';
  expect(brief(await instrumented(code, { disableTypeChecks: undefined }))).toBe(
    '// @ts-nocheck\n@0;import a from "a"; x = a;',
  );
  expect(brief(await instrumented(code, { disableTypeChecks: false }))).toBe(`@0;${code}`);
});
