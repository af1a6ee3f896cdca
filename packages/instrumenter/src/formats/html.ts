// The inline scripts of a page.
import { type DefaultTreeAdapterTypes as Html, parse } from 'parse5';
import type { Region } from '../syntax/parse.js';
import type { Layout } from './component.js';

const LANGUAGES: [type: RegExp, language: string][] = [
  [/^((text|application)\/(x-)?(javascript|ecmascript)|(text\/)?(babel|jsx?)|module|)$/, 'js'],
  [/^((text|application)\/)?(typescript|ts)$/, 'ts'],
  [/^(text\/)?tsx$/, 'tsx'],
];

function regionsIn(node: Html.Node): Region[] {
  if (!('childNodes' in node)) return [];
  if (node.nodeName !== 'script') return ('content' in node ? node.content : node).childNodes.flatMap(regionsIn);
  const attribute = (name: string): string | undefined => node.attrs.find((found) => found.name === name)?.value;
  const type = (attribute('lang') ?? attribute('type') ?? '').trim().toLowerCase();
  const language = LANGUAGES.find(([pattern]) => pattern.test(type))?.[1];
  const place = node.childNodes[0]?.sourceCodeLocation;
  if (!language || !place || attribute('src') !== undefined) return [];
  return [{ start: place.startOffset, end: place.endOffset, language, kind: 'program' }];
}

export function htmlLayout(text: string): Layout {
  return { regions: regionsIn(parse(text, { sourceCodeLocationInfo: true })).sort((a, b) => a.start - b.start) };
}
