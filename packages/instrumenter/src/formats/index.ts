// Finds the code in a file, by the file's kind.
import type { SourceFile } from '@faultline/api';
import type { Region } from '../syntax/parse.js';
import type { InstrumentOptions } from '../types.js';
import { componentScripts, type Layout, vueLayout } from './component.js';

export type { Layout };

export function languageOf(fileName: string): string {
  return fileName.slice(fileName.lastIndexOf('.') + 1).toLowerCase();
}

/** The scripts of a component, or the whole of any other file. */
export function scriptRegions(name: string, content: string): Region[] {
  const language = languageOf(name);
  if (language === 'vue' || language === 'svelte') return componentScripts(content);
  if (/\.d\.([\w-]+\.)?[cm]?ts$/.test(name)) return [];
  return [{ start: content.startsWith('\uFEFF') ? 1 : 0, end: content.length, language, kind: 'program' }];
}

export async function layoutOf({ name, content }: SourceFile, { loadModule }: InstrumentOptions): Promise<Layout> {
  switch (languageOf(name)) {
    case 'vue':
      return vueLayout(content);
    case 'svelte':
      return (await import('./svelte.js')).svelteLayout(content, loadModule);
    case 'html':
    case 'htm':
      return (await import('./html.js')).htmlLayout(content);
    default:
      return { regions: scriptRegions(name, content) };
  }
}
