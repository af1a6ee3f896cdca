// Components are compiled by their real compilers and rendered on the server.
import { createRequire } from 'node:module';
import { compileScript, parse } from '@vue/compiler-sfc';
import { transformWithEsbuild } from 'vite';
import { describe, expect, it } from 'vitest';
import { brief, changes, countsOf, instrumented, lineCount, run, Switchboard, writtenIn } from './support.js';

const require = createRequire(import.meta.url);
const board = new Switchboard();

async function load(code, modules) {
  const module = { exports: {} };
  const compiled = await transformWithEsbuild(code, 'a.ts', { format: 'cjs', tsconfigRaw: {} });
  new Function('module', 'require', '__faultline__', compiled.code)(module, modules, board);
  return module.exports.default;
}

/** With no mutant on it renders as the original does, and with one on as the written-in mutant does. */
async function expectTrueSwitches(file, compile) {
  const outcome = (render) =>
    Promise.resolve()
      .then(render)
      .catch(({ name }) => name);
  expect(file.skipped).toBeUndefined();
  expect(lineCount(file.instrumented)).toBe(lineCount(file.content));
  const [original, switched] = [await (await compile(file.content))(), await compile(file.instrumented)];
  board.set();
  expect(await switched()).toBe(original);
  const outcomes = new Set();
  for (const mutant of file.mutants.filter((candidate) => candidate.switch)) {
    const expected = await outcome(await compile(writtenIn(file, mutant)));
    board.set({ mutant: mutant.switch });
    expect(await outcome(switched), mutant.replacement).toBe(expected);
    outcomes.add(expected);
  }
  expect(outcomes.size).toBeGreaterThan(2);
}

describe('a Vue component', () => {
  const compile = async (text) => {
    const { descriptor } = parse(text);
    const { content } = compileScript(descriptor, { id: 'a', inlineTemplate: true, genDefaultAs: 'component' });
    return async () => {
      const component = await load(`${content}\nexport default component`, require);
      const app = require('vue').createSSRApp({ template: descriptor.template.content, ...component });
      app.config.warnHandler = () => {};
      return require('vue/server-renderer').renderToString(app);
    };
  };

  it.each([
    `<template><template v-if="size">{{ label }} {{ next }} {{ model }}</template></template>
<script setup lang="ts">
import { computed } from 'vue'
const { size = 1 + 1 } = defineProps<{ size?: number }>()
const model = defineModel({ default: 'm' })
defineEmits(['done'])
defineOptions({ name: 'Card' })
const label = 'size ' + size
const next = computed(() => size + 1)
defineExpose({ next })
</script>
<style>p { color: red }</style>`,
    `<script setup>
const FALLBACK = 'none'
const props = defineProps({ name: { default: FALLBACK } })
const text = [props.name.toUpperCase(), 2 * 3]
</script>
<template>{{ text }}</template>`,
    `<template>{{ total }}</template><script>export default { data: () => ({ total: 2 * 3 + 1 }) }</script>`,
    `<!-- <script>broken(</script> -->
<script>export const base = 2 * 3; export default { inheritAttrs: false };</script>
<script setup>const sum = base + await Promise.resolve(1 + 1)</script>
<template>{{ sum }}</template>`,
  ])('compiles with its macros, and switches truly: %#', async (text) => {
    await expectTrueSwitches(
      await instrumented(text, { name: 'a.vue', coverage: true, disableTypeChecks: true }),
      compile,
    );
  });

  it('has the mutants of its macros written in', async () => {
    const text = '<script setup>const a = "b", c = d; const e = "f"; defineEmits([a])</script>';
    expect(await changes(text, { name: 'a.vue' }, (mutant) => !mutant.switch)).toEqual(['"b" → ""', '[a] → []']);
    expect((await instrumented(text, { name: 'a.vue' })).loadSite).toBeUndefined();
  });

  it.each([
    ['<script setup lang="ts">a</script>', '<script lang="ts">@0;</script><script setup lang="ts">a</script>'],
    [
      "<script lang='tsx' generic='A extends B<C>'>a as B</script>",
      "<script lang='tsx' generic='A extends B<C>'>@0;a as B</script>",
    ],
    ['<script lang=typescript>a!</script>', '<script lang=typescript>@0;a!</script>'],
    ['<template><script>a</script></template><script src="b"></script>'],
    ['<template src="a" /><script>a</script>', '<template src="a" /><script>@0;a</script>'],
    ['<script>a'],
  ])('%j tells when it loads', async (text, expected = text) => {
    expect(brief(await instrumented(text, { name: 'a.vue' }))).toBe(expected);
  });
});

describe.each([
  ['svelte4', 'ssr', (component) => component.render().html],
  ['svelte', 'server', async (component) => (await import('svelte/server')).render(component).body],
])('a component of %s', (svelte, generate, render) => {
  const options = { name: 'a.svelte', loadModule: (name) => import(name.replace('svelte', svelte)) };
  const compile = async (text) => {
    const compiler = await options.loadModule('svelte/compiler');
    const { code } = compiler.compile(text, { generate }).js;
    const names = [...code.matchAll(/(?:from|import) ["'](svelte[^"']*)/g)].map(([, name]) => name);
    const loaded = Object.fromEntries(
      await Promise.all(names.map(async (name) => [name, await options.loadModule(name)])),
    );
    return async () => render(await load(code, (name) => loaded[name]));
  };

  it('compiles, and switches truly in its script and its template', async () => {
    const text = `<script>
  export let count = 1 + 1;
  const items = [{ id: 1 }];
  $: double = count * 2;
</script>
<svelte:head><script>1 + 1</script></svelte:head>
<p title="n {count - 1}" class:big={!count} on:click={() => count++} {...{ lang: count }}>{(double + 1)} {String(count)}</p>
{#each items.slice(1) as { id = 1 + 1 } (id * 2)}{id}{:else}none{/each}
{#if count}{@const half = count / 2}{@html half}{/if}
<input bind:value={items[1 - 1].id} {count} />
<style>p { color: red }</style>`;
    const file = await instrumented(text, { ...options, coverage: true, disableTypeChecks: true });
    expect(file.mutants.map(({ replacement }) => replacement)).toEqual(
      expect.arrayContaining([
        'count + 1',
        'count',
        'count--',
        '{}',
        'double - 1',
        'void 0',
        'items',
        'id / 2',
        'count * 2',
      ]),
    );
    await expectTrueSwitches(file, compile);
  });

  if (svelte === 'svelte')
    it('compiles with runes, snippets and types', async () => {
      const text = `<script module lang="ts">const base: number = 2 * 3;</script>
<script lang="ts">
  let { step = 1 + 1, value = $bindable('v') } = $props();
  class Counter { now = $state(base - 1); next = $derived.by(() => this.now + step); }
  const counter = new Counter();
  $effect(Object);
</script>
{#snippet row(n: number)}{(n as number) + 1}{/snippet}
{@render row?.(counter.next * 2)}
<input bind:value={() => value, (next) => (value = next)} />`;
      await expectTrueSwitches(
        await instrumented(text, { ...options, coverage: true, disableTypeChecks: true }),
        compile,
      );
    });

  it('writes in the mutants that take a trigger from a reactive statement', async () => {
    const text = '<script>let a, b; $: if (a.c > 1) b++; a = !b;</script>';
    expect(await changes(text, options, (mutant) => !mutant.switch)).toEqual(['a.c > 1 → true', 'a.c > 1 → false']);
  });

  it('heeds comments in its markup, and keeps those of a script to that script', async () => {
    const text = `<script>// Stryker disable all\nlet x = "a";</script>{"b"}
<!-- Stryker disable next-line all -->\n<p>{"c"}\n{"d"}</p><div><!-- faultline disable once --> <p>\n{"e"}</p>{"f"}</div>`;
    expect(await changes(text, options, (mutant) => mutant.ignoreReason)).toEqual(['"a" → ""', '"c" → ""', '"e" → ""']);
  });

  it.each([
    ['{#each a as { b = !c }, i (!d)}{/each}', ['!d → d']],
    ['{#await !a then { b = !c }}{:catch { d = !e }}{/await}', ['!a → a']],
    ['<svelte:element this={!a} />', ['!a → a']],
    ['<svelte:options immutable={true} />', []],
    ['<A let:b={{ c }} {d} />{@debug e}', []],
    ['{#if a}{@const { b = !c } = !d}{/if}', ['!d → d']],
    ['<input bind:value={a().b} />{c()}', ['a() → (void 0)', 'c() → void 0']],
    ['<script src="a">!a</script>{!b}', ['!b → b']],
    ['{!a}<script>x = !b;</script>{!c}', ['!a → a', '!b → b', '!c → c']],
  ])('has in %j the mutants %j', async (text, expected) => {
    expect(await changes(text, options)).toEqual(expected);
  });

  it('gives a rule the paths of its template', async () => {
    const ignoreRules = [{ test: (path) => path.parentPath?.isCallExpression() }];
    const ignored = await changes('{f(!a)}{!b}', { ...options, ignoreRules }, (mutant) => mutant.ignoreReason);
    expect(ignored).toEqual(['!a → a']);
  });

  it('tells when it loads by its module script, where it has one', async () => {
    const text = (tick) => `<script>a</script><script context="module">${tick}b</script>`;
    expect(brief(await instrumented(text(''), options))).toBe(text('@0;'));
  });

  it('tells when it loads, also with no script', async () => {
    const tag = svelte === 'svelte' ? '<script module>' : '<script context="module">';
    expect(brief(await instrumented('\uFEFF{!a}', options))).toBe(`\uFEFF${tag}@0;</script>{(@1 ? a : !a)}`);
  });
});

it('skips a Svelte component, saying why, where Svelte is missing or rejects it', async () => {
  const reasonWith = async (loadModule) => (await instrumented('\n{#if}', { name: 'a.svelte', loadModule })).skipped;
  expect(await reasonWith(() => import(String('svelte-is-missing')))).toContain('needs the package "svelte"');
  expect(await reasonWith((name) => import(name))).toMatch(/^It does not parse at 2:5/);
});

describe('a page', () => {
  it('has the mutants of its inline scripts', async () => {
    const page = `<!doctype html><!-- <script>"a"</script> --><script src="b">x = "b"</script><script></script>
<SCRIPT>x = "c"</SCRIPT><script type="application/json">["d"]</script><p onclick="x = 'e'">"f"</p>
<template><script type=" Module ">x = "g"</script></template><script type="text/typescript">x = <A>"h"</script>
<script type="text/tsx">x = <a b={"i" as C} /></script><script type="text/babel">x = "j"</script>`;
    const strings = await changes(page, { name: 'a.HTM' });
    expect(strings.map((change) => change[1]).join('')).toBe('cghij');
  });

  it.each([
    ['type="application/x-javascript"', 1],
    ['type="text/ecmascript"', 1],
    ['type="jsx"', 1],
    ['lang="ts" type="other"', 1],
    ['lang="tsx"', 1],
    ['type="modules"', 0],
    ['type="x-module"', 0],
    ['type="text/tsv"', 0],
    ['type="fonts"', 0],
    ['type="tsx2"', 0],
    ['type="x-tsx"', 0],
  ])('has in a script with %s %d mutants', async (attributes, count) => {
    expect(await changes(`<script ${attributes}>x = !a</script>`, { name: 'a.html' })).toHaveLength(count);
  });

  it('keeps its other scripts when one does not parse', async () => {
    const file = await instrumented('<script>x = {{ y }}</script>\r\n<script>6 * 3</script>', { name: 'a.html' });
    const script = file.instrumented.split('script>')[3].slice(0, -2);
    expect(file.warnings).toMatchObject([{ message: expect.stringMatching(/no mutants. It does not parse at 1:14/) }]);
    expect(run(script, { mutant: file.mutants[0].switch }).value).toBe(2);
    expect(countsOf(script)(file.loadSite)).toBe(1);
  });
});
