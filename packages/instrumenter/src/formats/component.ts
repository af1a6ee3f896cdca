// The top-level blocks of a single-file component, which Vue and Svelte write alike.
import type { Region } from '../syntax/parse.js';
import type { Span } from '../syntax/tree.js';

export interface Layout {
  regions: Region[];
  /** For a component with no script that runs when it loads: where to add one, and its opening tag. */
  loader?: { offset: number; tag: string };
  /** Comments outside the regions, without their delimiters. */
  comments?: MarkupComment[];
}

export interface MarkupComment extends Span {
  value: string;
  /** The element, block or tag that follows it. */
  next?: Span;
}

export interface Block extends Span {
  name: string;
  attributes: Map<string, string>;
  /** The offset of the opening tag. */
  tagStart: number;
  isNested: boolean;
}

const TAG = /<!--[^]*?-->|<(\/?)(script|style|template|svelte:head)(?=[\s/>])((?:"[^"]*"|'[^']*'|[^"'>])*)>/g;
const ATTRIBUTE = /([^\s=/]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+)))?/g;
const LANGUAGES: Record<string, string> = { typescript: 'ts', javascript: 'js' };

/** Every `<script>` and `<style>`, with the span of its content. */
export function findBlocks(text: string): Block[] {
  const blocks: Block[] = [];
  const tags = new RegExp(TAG);
  let depth = 0;
  for (let match = tags.exec(text); match; match = tags.exec(text)) {
    const [, slash, name, rest] = match;
    if (!name || rest!.endsWith('/')) continue;
    if (name !== 'script' && name !== 'style') depth = Math.max(0, depth + (slash ? -1 : 1));
    else if (!slash) {
      const [start, end] = [tags.lastIndex, text.indexOf(`</${name}`, tags.lastIndex)];
      if (end < 0) continue;
      const pairs = [...rest!.matchAll(ATTRIBUTE)].map(([, key, a, b, c]) => [key!, a ?? b ?? c ?? ''] as const);
      blocks.push({ name, attributes: new Map(pairs), tagStart: match.index, start, end, isNested: depth > 0 });
      tags.lastIndex = end;
    }
  }
  return blocks;
}

export function isComponentScript({ name, isNested, attributes }: Block): boolean {
  return name === 'script' && !isNested && !attributes.has('src');
}

function regionOf({ start, end, attributes }: Block): Region {
  const lang = attributes.get('lang') ?? 'js';
  return { start, end, language: LANGUAGES[lang] ?? lang, kind: 'program' };
}

export function componentScripts(text: string): Region[] {
  return findBlocks(text).filter(isComponentScript).map(regionOf);
}

/** `opening` is the tag, less its language and its end, of a script that runs when the file loads. Markup begins at `start`. */
export function componentLayout(
  scripts: Block[],
  runsOnLoad: (script: Block) => boolean,
  opening: string,
  start = 0,
): Layout {
  const regions = scripts.map((script) => ({ ...regionOf(script), perInstance: !runsOnLoad(script) }));
  if (scripts.some(runsOnLoad)) return { regions };
  const lang = scripts[0]?.attributes.get('lang');
  return {
    regions,
    loader: { offset: scripts[0]?.tagStart ?? start, tag: `${opening}${lang ? ` lang="${lang}"` : ''}>` },
  };
}

export function vueLayout(text: string): Layout {
  const scripts = findBlocks(text).filter(isComponentScript);
  if (scripts.length === 0) return { regions: [] };
  return componentLayout(scripts, ({ attributes }) => !attributes.has('setup'), '<script');
}
