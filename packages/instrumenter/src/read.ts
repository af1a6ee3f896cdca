// Parses the code of a file, or says why the file has to be left alone.
import { messageOf, SourceText } from '@faultline/plugin-kit';
import type { SourceFile } from '@faultline/api';
import { languageOf, type Layout, layoutOf } from './formats/index.js';
import { type BabelError, parseRegion, type Script } from './syntax/parse.js';
import { locate } from './syntax/text.js';
import { MAX_DEPTH, type Span } from './syntax/tree.js';
import type { InstrumentOptions, InstrumentWarning } from './types.js';

const MAX_LENGTH = 5_000_000;

export interface ParsedFile extends SourceFile, Omit<Layout, 'regions'> {
  source: SourceText;
  /** In order of place. None where there is nothing to run. */
  scripts: Script[];
  warnings: InstrumentWarning[];
}

export function warn({ source, warnings }: ParsedFile, span: Span, message: string): void {
  warnings.push({ message, location: locate(source, span) });
}

/** `file:line:column`, for a message. */
export function placeIn({ name, source }: ParsedFile, { start }: Span): string {
  const { line, column } = source.positionOf(start);
  return `${name}:${line}:${column}`;
}

/** A string is the reason to skip the file. */
export async function readFile(file: SourceFile, options: InstrumentOptions): Promise<ParsedFile | string> {
  if (file.content.length > MAX_LENGTH) {
    return `It has more than ${MAX_LENGTH.toLocaleString('en')} characters. If it is generated, leave it out of "mutate".`;
  }
  const source = new SourceText(file.content);
  const settings = { plugins: options.mutator?.plugins, attachComment: needsBabelPaths(options) };
  try {
    const { regions, ...layout } = await layoutOf(file, options);
    const parsed: ParsedFile = { ...file, ...layout, source, scripts: [], warnings: [] };
    for (const region of regions) {
      try {
        const script = parseRegion(source, region, settings);
        // An empty script of a component may still be the place to see it load.
        if (regions.length > 1 || script.root.children.length > 0 || script.kind !== 'program')
          parsed.scripts.push(script);
      } catch (error) {
        // The scripts of a page stand alone, and a server's template may be in one of them.
        if (regions.length === 1 || !languageOf(file.name).startsWith('htm')) throw error;
        warn(parsed, region, `This script has no mutants. ${explain(source, error)}`);
      }
    }
    return parsed;
  } catch (error) {
    return explain(source, error);
  }
}

function needsBabelPaths({ ignorers = [], mutators = {}, ignoreRules = [] }: InstrumentOptions): boolean {
  const hasTest = ignoreRules.some((rule) => typeof rule !== 'string' && rule.test);
  return ignorers.length > 0 || Object.keys(mutators).length > 0 || hasTest;
}

function explain(source: SourceText, error: unknown): string {
  if (error instanceof RangeError) {
    return `Its code is nested too deeply: the limit is ${MAX_DEPTH} levels, or what the parser's stack holds. If it is generated, leave it out of "mutate".`;
  }
  // Svelte 5 gives a `position`.
  const { pos, position } = error as BabelError & { position?: number[] };
  const offset = pos ?? position?.[0];
  if (offset === undefined) return messageOf(error);
  const { line, column } = source.positionOf(offset);
  const cause = messageOf(error).replace(/\.?( \(\d+:\d+\))?(\n[^]*)?$/, '');
  return `It does not parse at ${line}:${column}: ${cause}. If the syntax is right, name its Babel parser plugin in "mutator.plugins".`;
}
