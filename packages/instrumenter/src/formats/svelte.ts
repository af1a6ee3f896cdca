// The scripts and template expressions of a Svelte 4 or 5 component, found with the project's own compiler.
import type { Region } from '../syntax/parse.js';
import type { Span } from '../syntax/tree.js';
import type { InstrumentOptions } from '../types.js';
import { type Block, componentLayout, findBlocks, isComponentScript, type Layout } from './component.js';

interface TemplateNode extends Span {
  type: string;
  [key: string]: unknown;
}

interface Compiler {
  VERSION: string;
  parse(text: string): { html: TemplateNode; instance?: Span; module?: Span };
}

/** Where the template's nodes keep code. */
const CODE_KEYS = new Set(['expression', 'key', 'tag']);
/** Where they keep patterns and names. */
const SKIPPED_KEYS = new Set(['context', 'parameters', 'identifiers', 'error']);
const SKIPPED_NODES = new Set(['Let', 'SnippetBlock', 'DebugTag', 'AttributeShorthand', 'Options']);
const REFERENCES = new Set(['Binding', 'RenderTag']);

/** Scripts and styles may be in a language that only a preprocessor reads. */
function blankOut(text: string, blocks: Block[]): string {
  return blocks.reduce(
    (rest, { start, end }) => rest.slice(0, start) + rest.slice(start, end).replace(/[^\n]/g, ' ') + rest.slice(end),
    text,
  );
}

function isNode(value: unknown): value is TemplateNode {
  return typeof (value as TemplateNode | null)?.type === 'string';
}

function collect(node: TemplateNode, language: string, layout: Required<Omit<Layout, 'loader'>>): void {
  const children = (node.children ?? []) as TemplateNode[];
  for (const { type, start, end, data } of children) {
    if (type !== 'Comment') continue;
    const next = children.find((sibling) => sibling.start >= end && !/^(Text|Comment)$/.test(sibling.type));
    layout.comments.push({ start, end, value: String(data), next });
  }
  for (const [key, value] of Object.entries(node)) {
    if (SKIPPED_KEYS.has(key) || (node.type === 'Options' && key === 'attributes')) continue;
    if (!CODE_KEYS.has(key) || !isNode(value)) {
      for (const inner of [value].flat()) if (isNode(inner)) collect(inner, language, layout);
    } else if (!SKIPPED_NODES.has(node.type)) {
      const { start, end, type } = node.type === 'ConstTag' ? (value.right as TemplateNode) : value;
      // The two functions of `bind:value={get, set}` must stay a bare pair.
      const kind: Region['kind'] = REFERENCES.has(node.type) ? 'reference' : 'expression';
      if (type !== 'Identifier') layout.regions.push({ start, end, language, kind, perInstance: true });
    }
  }
}

export async function svelteLayout(text: string, loadModule: InstrumentOptions['loadModule']): Promise<Layout> {
  const loaded = (await loadModule?.('svelte/compiler').catch(() => undefined)) as
    (Compiler & { default?: Compiler }) | undefined;
  if (!loaded) throw new Error('Reading it needs the package "svelte". Install that in the project.');
  const compiler = loaded.default ?? loaded;
  const blocks = findBlocks(text);
  // Svelte drops a byte-order mark before it counts offsets.
  const { html, instance, module } = compiler.parse(blankOut(text, blocks).replace(/^\uFEFF/, ' '));
  const scripts = blocks.filter(
    (block) => isComponentScript(block) && [instance?.start, module?.start].includes(block.tagStart),
  );
  const opening = parseInt(compiler.VERSION) >= 5 ? '<script module' : '<script context="module"';
  const isModule = ({ tagStart }: Block): boolean => tagStart === module?.start;
  const layout = { ...componentLayout(scripts, isModule, opening, text.startsWith('\uFEFF') ? 1 : 0), comments: [] };
  collect(html, layout.regions.find(({ language }) => language === 'ts')?.language ?? 'js', layout);
  layout.regions.sort((a, b) => a.start - b.start);
  return layout;
}
